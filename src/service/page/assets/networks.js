// The beliefs of each live network, with evidence that can be entered.

/** @import {Network, View} from "./types.js" */
import { bar } from "./chart.js";
import { facts, html, select } from "./dom.js";
import { amount, words } from "./units.js";

/** @param {View} view */
export function networksPanel(view) {
  const { networks } = view.snapshot;
  if (networks.length === 0) return [html("p", { class: "faint" }, "The settings run no network.")];
  return networks.map((network) =>
    html("div", { "data-key": network.name },
      html("h2", {}, words(network.name)),
      html("div", {}, network.conflict && html("p", { class: "conflict warning" }, `Stale: ${network.conflict}.`)),
      ...Object.entries(network.decisions).map(([name, { best, expected_utilities }]) =>
        html("div", {},
          html("h3", {}, `${words(name)}: ${best ?? "no choice"} is best`),
          facts(Object.entries(expected_utilities).map(([choice, utility]) => [choice, utility !== null && amount(utility)])))),
      ...Object.keys(network.marginals).map((node) => beliefs(network, node, view))));
}

/** @param {Network} network @param {string} node @param {View} view */
function beliefs(network, node, view) {
  const [states, evidence] = [network.marginals[node], network.evidence[node]];
  const entered = evidence?.entered ? (evidence.state ?? "") : "";
  const unset = evidence && !entered ? (evidence.entered ? "likelihood" : "from the feeds") : "no evidence";
  const options = Object.keys(states).map((state) => /** @type {[string, string]} */ ([state, state]));
  const enter = (/** @type {string} */ state) => view.send("in/evidence", { network: network.name, node, state: state || null });
  return html("div", {},
    html("p", { class: "node" }, words(node), select(`${network.name} ${node}`, `Evidence on ${node}`, [["", unset], ...options], entered, enter)),
    ...Object.entries(states).map(([state, share]) => bar(state, share, `${amount(share * 100)} %`)));
}
