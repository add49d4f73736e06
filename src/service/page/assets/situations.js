// Each alert with its threat, in the engine's order of urgency.

/** @import {Alert, Situation, Snapshot, Threat} from "./types.js" */
import { threatName, words } from "./units.js";

/** @param {string} priority */
export const rank = (priority) => ["caution", "warning", "alarm", "emergency"].indexOf(priority);

/**
 * What is newer than the status comes last, until the next status places it.
 * @template {{id: string}} T @param {T[]} items @param {string[]} ids
 */
export function inOrder(items, ids) {
  const turns = new Map(ids.map((id, turn) => [id, turn]));
  const turn = (/** @type {T} */ { id }) => turns.get(id) ?? turns.size;
  return items.toSorted((a, b) => turn(a) - turn(b));
}

/** @param {Snapshot} snapshot @returns {Situation[]} */
export function situationsOf({ status, alerts, threats }) {
  const byId = new Map(threats.map((threat) => [threat.id, threat]));
  return inOrder(alerts, status.alerts).map((alert) => ({ alert, threat: byId.get(alert.id) }));
}

/** The one for the headline. A caution on a feed or on the service is not enough for that. @param {Situation[]} situations */
export function leading(situations) {
  const standing = situations.filter(({ alert }) => alert.state !== "rectified" && (alert.priority !== "caution" || isThreat(alert)));
  // What is shelved gives way to any other warning, but is still no all clear.
  return standing.find(({ alert }) => alert.state !== "shelved" && alert.priority !== "caution") ?? standing.at(0);
}

/** @param {Alert} alert */
const isThreat = ({ subject }) => ["position", "ship", "iceberg"].includes(subject);

/** @param {Alert} alert */
export const awaitsAcknowledgement = ({ priority, state }) => priority !== "caution" && state !== "acknowledged" && state !== "shelved";

/** What an answer is given to. It stays the same while only the wording or the deadline changes. @param {Alert} alert */
export const orderKey = ({ id, priority, action, deadline_for, state }) => [id, priority, action, deadline_for, state === "rectified"].join(" ");

/** What to do, without the reason. @param {Situation} situation */
export const orderOf = ({ alert, threat }) => threat?.advice.text ?? alert.text.split(/(?<=\.) (?=[A-Z])/)[0];

/** @param {Situation} situation */
export function titleOf({ alert, threat }) {
  if (alert.subject !== "ship" && alert.subject !== "iceberg") return alert.title;
  if (!threat) return `${alert.title} (${alert.id})`;
  // The name matters more than "Collision risk", but not more than that she is lost.
  return threat.quality === "good" ? threatName(threat) : `${alert.title} ${threat.name}`;
}

/** @param {Threat | undefined} threat @param {string} action */
export const actionLabel = (threat, action) => threat?.advice.plan.find((step) => step.action === action)?.label ?? words(action);
