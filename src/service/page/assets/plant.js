// The plant: what is left, what the next failure would do, and each part, whose state can be reported by hand.

/** @import {Part, Plant, View} from "./types.js" */
/** @import {Child} from "./dom.js" */
import { bar } from "./chart.js";
import { facts, html, select } from "./dom.js";
import { chance, prose, words } from "./units.js";

const STATES = ["ok", "degraded", "failed"];
/** @type {Record<string, string>} */
const TONES = { whole: "calm", reduced: "caution", lost: "warning", overwhelmed: "warning", degraded: "caution", failed: "warning" };

/** @param {View} view @returns {Child[]} */
export function plantPanel({ snapshot: { plant }, send }) {
  if (!plant) return [html("p", { class: "faint" }, "This site has no model of its plant.")];
  const groups = [...new Set(plant.parts.map(({ group }) => group))];
  const row = (/** @type {Part} */ part) => partRow(part, plant, (state) => send("in/plant", { [part.name]: state || null }));
  return [
    html("div", { class: `cause ${TONES[plant.redundancy]}` }, html("p", {}, prose(plant.text))),
    force("Thrust left", plant.thrust_left_n, plant),
    force("Weather takes", plant.weather_load_n, plant),
    facts([
      ["Loses position in 10 min", odds(plant.p_loss)],
      ["Disconnection works", plant.disconnection_works !== null && (plant.disconnection_works > 0 ? chance(plant.disconnection_works) : "No")],
    ]),
    ...groups.map((group) =>
      html("div", { "data-key": group },
        html("h3", {}, words(group)),
        ...plant.parts.filter((part) => part.group === group).map(row))),
  ];
}

/** As a share of the sound plant's thrust. @param {string} label @param {?number} newtons @param {Plant} plant */
function force(label, newtons, { full_thrust_n }) {
  const share = (newtons ?? 0) / full_thrust_n;
  return bar(label, Math.min(share, 1), newtons === null ? "unknown" : `${(share * 100).toFixed(0)} %`);
}

/** A sound plant's chance is far below what per cent can show. @param {number} probability */
function odds(probability) {
  if (probability <= 0) return "none";
  return probability < 0.001 ? `1 in ${Number((1 / probability).toPrecision(2)).toLocaleString("en")}` : chance(probability);
}

/** @param {Part} part @param {Plant} plant @param {(state: string) => void} report */
function partRow({ name, state, source, by_hand, repair_gain }, { critical, best_repair }, report) {
  const options = STATES.map((each) => /** @type {[string, string]} */ ([each, each]));
  // The first option is what the sensors say, and choosing it withdraws a report by hand.
  const sensed = by_hand ? "withdraw" : state ? `${state} (${source ?? "feed"})` : "unknown";
  const gain = repair_gain !== null && repair_gain >= 0.01 && `${(repair_gain * 100).toFixed(0)}\u00a0% of the risk`;
  const notes = [
    critical.includes(name) && "Its failure loses position",
    name === best_repair ? `Repair first${gain ? `: removes ${gain}` : ""}` : gain && `Repair removes ${gain}`,
    by_hand && `Reported by ${source}`,
  ];
  return html("div", { class: `part ${TONES[state ?? ""] ?? "calm"}`, "data-key": name },
    html("p", {}, html("strong", {}, name), html("small", {}, notes.filter(Boolean).join(". "))),
    select(`plant ${name} ${sensed}`, `State of ${name}`, [["", sensed], ...options], by_hand ? (state ?? "") : "", report));
}
