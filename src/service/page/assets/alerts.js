// The alert list: for each, an order, one short line, and its commands.

/** @import {Situation, View} from "./types.js" */
import { button, byId, html, show } from "./dom.js";
import { awaitsAcknowledgement, orderKey, orderOf, rank, titleOf } from "./situations.js";
import { bearing, clock, distance, prose, speed, words } from "./units.js";

const SHELVE_FOR = "30min";

let floodOpen = false;
let firstId = "";

/** @param {View} view */
export function drawAlerts(view) {
  const { situations } = view;
  const isFolded = (/** @type {Situation} */ situation) => situation.alert.group !== null && situation !== view.lead;
  const grouped = situations.filter(isFolded);
  const toggle = () => (floodOpen = !floodOpen);
  byId("alerts-title").textContent = situations.length > 0 ? `Alerts (${situations.length})` : "Alerts";
  show(byId("alerts"),
    situations.length === 0 && html("p", { class: "faint" }, "None."),
    ...situations.filter((situation) => !isFolded(situation)).map((situation) => card(situation, view)),
    grouped.length > 0 && button("flood", `${floodOpen ? "Hide" : "Show"} ${grouped.length} in the flood`, toggle,
      { "aria-expanded": floodOpen }),
    ...(floodOpen ? grouped.map((situation) => card(situation, view)) : []));
  if (firstId !== (situations[0]?.alert.id ?? "")) byId("alerts").scrollTop = 0;
  firstId = situations[0]?.alert.id ?? "";
}

/** Each button has its own column, so that none slides into the place of one that has gone. @param {Situation} situation @param {View} view */
function card(situation, view) {
  const { alert } = situation;
  const { id, priority, state } = alert;
  const command = (/** @type {string} */ label, /** @type {string} */ verb, more = {}) =>
    button(`${verb} ${orderKey(alert)}`, label, () => view.command(alert, verb, more), { class: verb === "ack" && "main" });
  const shelvable = rank(priority) < rank("alarm") && state !== "rectified";
  const answered = state === "shelved" && alert.until ? `Until ${clock(alert.until)}` : priority !== "caution" && words(state);
  return html("article", { class: `alert ${priority} ${state}${id === view.chosenId ? " chosen" : ""}`, "data-key": id },
    html("p", { class: "title" }, html("span", { class: "priority" }, priority), html("span", {}, titleOf(situation))),
    html("p", { class: "order" }, state === "rectified" ? "It is over." : prose(orderOf(situation))),
    html("p", { class: "line faint" }, prose(shortLine(situation, view))),
    html("p", { class: "commands" },
      awaitsAcknowledgement(alert) ? command("Acknowledge", "ack") : html("span", { class: "faint" }, answered),
      state === "shelved" ? command("Unshelve", "unshelve") : shelvable ? command("Shelve", "shelve", { for: SHELVE_FOR }) : html("span", {}),
      button(`why ${id}`, "Why", () => view.explain(id))));
}

/** @param {Situation} situation @param {View} view */
function shortLine({ alert, threat }, { contacts }) {
  if (alert.state === "rectified") return `From ${clock(alert.raised)} to ${clock(alert.changed)}`;
  const { range_m = null, bearing_deg = null, approach = null } = { ...threat, ...contacts.find(({ id }) => id === alert.id) };
  if (range_m === null) return `Since ${clock(alert.raised)}`;
  const place = `${distance(range_m)}, ${bearing(bearing_deg ?? 0)}`;
  if (threat?.kind === "position") return `Offset ${place}${typeof threat.speed_mps === "number" ? ` · ${speed(threat.speed_mps)}` : ""}`;
  return approach ? `${place} · CPA ${distance(approach.metres)} at ${clock(approach.time)}` : place;
}
