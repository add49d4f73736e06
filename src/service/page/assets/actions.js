// The buttons that report what was done about the chosen threat.

/** @import {View} from "./types.js" */
import { button, html } from "./dom.js";
import { words } from "./units.js";

/** @param {View} view */
export function actionPanel(view) {
  const threat = view.chosen;
  if (!threat || threat.advice.options.length === 0) return [];
  const report = (/** @type {string} */ action, /** @type {?string} */ reported, /** @type {string} */ status) =>
    button(`${threat.id} ${action} ${status}`, words(status), () => view.send("in/action", { threat: threat.id, action, status }),
      { "aria-pressed": status === reported, "aria-label": `${action} ${status}` });
  const rows = threat.advice.options.map(({ action, status }) =>
    html("tr", {},
      html("th", {}, action === threat.advice.action ? html("strong", {}, words(action)) : words(action)),
      html("td", { class: "buttons" }, ...["started", "failed", "succeeded"].map((each) => report(action, status, each)))));
  return [html("h3", {}, `Report an action: ${threat.name}`), html("table", { class: "actions" }, ...rows)];
}
