// Every ship and iceberg as a plotter gives it: range, bearing and closest approach, whether it is a threat or not.

/** @import {Contact, Picture, Target, Threat} from "./types.js" */
import { RADIANS, offset } from "./sheet.js";

/** Slower than this relative to own unit, a target has no closest approach worth the name. */
const LEAST_CLOSING_MPS = 0.05;

/** The threats come first, in their order, and then the rest by range. @param {Picture} picture @param {Threat[]} threats */
export function contactsOf(picture, threats) {
  const turns = new Map(threats.map(({ id }, turn) => [id, turn]));
  const contact = (/** @type {Target} */ target, /** @type {Contact["kind"]} */ kind) =>
    contactOf(target, kind, threats[turns.get(target.id) ?? -1], picture);
  const turn = (/** @type {Contact} */ { id }) => turns.get(id) ?? turns.size;
  return [...picture.ships.map((ship) => contact(ship, "ship")), ...picture.icebergs.map((iceberg) => contact(iceberg, "iceberg"))]
    .sort((a, b) => turn(a) - turn(b) || (a.range_m ?? 0) - (b.range_m ?? 0));
}

/** @param {Target} target @param {Contact["kind"]} kind @param {Threat | undefined} threat @param {Picture} picture @returns {Contact} */
function contactOf(target, kind, threat, { own, time }) {
  const known = { ...target, name: threat?.name ?? target.name ?? target.id, kind, threat };
  if (!own) return { ...known, range_m: null, bearing_deg: null, approach: null };
  const { north, east } = offset(own, target);
  return {
    ...known,
    range_m: Math.hypot(north, east),
    bearing_deg: (Math.atan2(east, north) / RADIANS + 360) % 360,
    // The engine's own figure goes first, so that the list agrees with the advice.
    approach: threat ? assessedApproach(threat) : straightApproach({ north, east }, relativeVelocity(target, own), time),
  };
}

/** @param {Threat} threat */
function assessedApproach({ cpa_m, tcpa_s, time }) {
  return cpa_m === null || tcpa_s === null || tcpa_s <= 0 ? null : { metres: cpa_m, time: Date.parse(time) + tcpa_s * 1000 };
}

/** If both hold their course and speed. @param {{north: number, east: number}} place @param {?{north: number, east: number}} velocity @param {string} time */
function straightApproach(place, velocity, time) {
  if (!velocity) return null;
  const speed = Math.hypot(velocity.north, velocity.east);
  const seconds = -(place.north * velocity.north + place.east * velocity.east) / speed ** 2;
  if (speed < LEAST_CLOSING_MPS || seconds <= 0) return null;
  return { metres: Math.abs(place.north * velocity.east - place.east * velocity.north) / speed, time: Date.parse(time) + seconds * 1000 };
}

/** @typedef {{speed_mps: ?number, course_deg: ?number}} Motion */

/** Metres a second north and east, or null if the target's motion is unknown. @param {Motion} target @param {?Motion} own */
export function relativeVelocity(target, own) {
  if (target.speed_mps === null) return null;
  const along = (/** @type {(radians: number) => number} */ axis, /** @type {?Motion} */ motion) =>
    motion && motion.course_deg !== null ? (motion.speed_mps ?? 0) * axis(motion.course_deg * RADIANS) : 0;
  return { north: along(Math.cos, target) - along(Math.cos, own), east: along(Math.sin, target) - along(Math.sin, own) };
}
