// The alert list, in order of priority, with its commands.

/** @import {Alert, View} from "./types.js" */
import { button, byId, html, show } from "./dom.js";
import { clock, prose, words } from "./units.js";

const SHELVE_FOR = "30min";

/** @param {string} priority */
export const rank = (priority) => ["caution", "warning", "alarm", "emergency"].indexOf(priority);

let floodOpen = false;

/** @param {View} view */
export function drawAlerts(view) {
  const standing = (/** @type {Alert} */ alert) => Number(alert.state !== "rectified" && alert.state !== "shelved");
  const turn = (/** @type {Alert} */ alert) => view.threats.findIndex(({ id }) => id === alert.id) >>> 0;
  const alerts = view.snapshot.alerts.toSorted((a, b) =>
    standing(b) - standing(a) || rank(b.priority) - rank(a.priority) || turn(a) - turn(b) || b.raised.localeCompare(a.raised));
  const grouped = alerts.filter((alert) => alert.group);
  const toggle = () => (floodOpen = !floodOpen);
  byId("alerts-title").textContent = alerts.length > 0 ? `Alerts (${alerts.length})` : "Alerts";
  show(byId("alerts"),
    alerts.length === 0 && html("p", { class: "faint" }, "None."),
    ...alerts.filter((alert) => !alert.group).map((alert) => card(alert, view)),
    grouped.length > 0 && button("flood", `${floodOpen ? "Hide" : "Show"} ${grouped.length} in the flood`, toggle,
      { "aria-expanded": floodOpen }),
    ...(floodOpen ? grouped.map((alert) => card(alert, view)) : []));
}

/** @param {Alert} alert @param {View} view */
function card(alert, view) {
  const { id, revision, priority, state } = alert;
  // The key holds the revision, so a command always names the very text that was on the screen.
  const command = (/** @type {string} */ label, /** @type {string} */ command, more = {}) =>
    button(`${command} ${id} ${revision}`, label, () => view.send("cmd", { command, alert: id, revision, ...more }),
      { class: command === "ack" && "main" });
  const answerable = priority !== "caution" && state !== "acknowledged" && state !== "shelved";
  const shelvable = rank(priority) < rank("alarm") && state !== "shelved" && state !== "rectified";
  const standing = priority === "caution" && state === "acknowledged" ? "" : `${words(state)} · `;
  const until = alert.until ? ` · until ${clock(alert.until, true)}` : "";
  return html("article", { class: `alert ${priority} ${state}${id === view.chosen?.id ? " chosen" : ""}`, "data-key": id },
    html("p", { class: "row" }, html("span", { class: "priority" }, priority), html("strong", {}, alert.title)),
    html("p", { class: "faint" }, `${standing}as at ${clock(alert.changed, true)}${until}`),
    html("p", {}, prose(state === "rectified" ? `Over. It was: ${alert.text}` : alert.text)),
    html("p", { class: "row" },
      answerable && command("Acknowledge", "ack"),
      state === "unacknowledged" && command("Silence", "silence"),
      shelvable && command("Shelve", "shelve", { for: SHELVE_FOR }),
      state === "shelved" && command("Unshelve", "unshelve"),
      view.threats.some((threat) => threat.id === id) && button(`why ${id}`, "Why", () => view.choose(id))));
}
