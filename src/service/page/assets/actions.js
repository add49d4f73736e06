// The buttons that report what was done about the chosen threat.

/** @import {View} from "./types.js" */
import { button, html } from "./dom.js";
import { actionLabel } from "./situations.js";
import { moveForm } from "./station.js";
import { threatName, words } from "./units.js";

const STATUSES = ["started", "failed", "succeeded"];
/** It averts nothing, so it is in no model and the engine only writes it in the journal. */
const PROTECT_PEOPLE = "protect-people";

/** What the engine has accepted from this page about protecting people, by threat. @type {Map<string, string>} */
const protection = new Map();

/** @param {View} view */
export function actionPanel({ chosen: threat, threats, lead, send, choose }) {
  for (const id of protection.keys()) if (!threats.some((each) => each.id === id && each.urgency)) protection.delete(id);
  const mostUrgent = lead?.threat;
  const offer = mostUrgent && mostUrgent !== threat &&
    button(`turn to ${mostUrgent.id}`, `Go to the most urgent: ${threatName(mostUrgent)}`, () => choose(mostUrgent.id), { class: "wide" });
  if (!threat) return [html("p", { class: "faint" }, "Choose a threat to report on."), offer];

  const report = async (/** @type {string} */ action, /** @type {string} */ status) => {
    const isAccepted = await send("in/action", { threat: threat.id, action, status });
    if (isAccepted && action === PROTECT_PEOPLE) protection.set(threat.id, status);
  };
  const options = [...threat.advice.options];
  if (!options.some(({ action }) => action === PROTECT_PEOPLE)) {
    options.push({ action: PROTECT_PEOPLE, status: protection.get(threat.id) ?? null, advised: threat.advice.action === PROTECT_PEOPLE, costs: [] });
  }
  const rows = options.map(({ action, status: reported, advised }) =>
    html("div", { class: "action" },
      html("p", {}, html("strong", {}, actionLabel(threat, action)), advised && !reported && html("span", { class: "tag" }, "Advised")),
      ...STATUSES.map((status) => button(`${threat.id} ${action} ${status}`, words(status), () => report(action, status),
        { "aria-pressed": status === reported, "aria-label": `${action} ${status}` }))));
  return [html("h2", {}, `Report on ${threatName(threat)}`), ...rows, offer, moveForm(threat, send)];
}
