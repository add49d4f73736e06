// SI numbers in the bridge's units. Time left is rounded down, so that it is never overstated.

export const MILE_M = 1852;
/** The simulation of a loss of power stops here. */
const LONGEST_MARGIN_S = 600;

/** @param {number} value @param {number} [digits] */
const padded = (value, digits = 2) => String(Math.floor(value)).padStart(digits, "0");

/** @param {number} metres */
export const distance = (metres) => (metres < 1000 ? `${metres.toFixed(0)} m` : `${(metres / MILE_M).toFixed(1)} NM`);

/** @param {number} mps */
export const speed = (mps) => `${((mps * 3600) / MILE_M).toFixed(1)} kn`;

/** @param {number} degrees */
export const bearing = (degrees) => `${padded(Math.round(degrees) % 360, 3)}°`;

/** @param {number | string} time @param {boolean} [seconds] */
export const clock = (time, seconds = false) => new Date(time).toISOString().slice(11, seconds ? 19 : 16);

/** A deadline, written as the engine writes it. @param {string} time */
export const exactClock = (time) => clock(time, Date.parse(time) % 60_000 >= 1000);

/** @param {number} seconds */
export function duration(seconds) {
  const left = Math.max(seconds, 0);
  if (left < 120) return `${Math.floor(left)} s`;
  return left < 7200 ? `${Math.floor(left / 60)} min` : `${Math.floor(left / 360) / 10} h`;
}

/**
 * Digits and their units, for the large figures. The units are spelt out: `4:10` could be a clock time.
 * @param {number} seconds @returns {[string, string][]}
 */
export function countdown(seconds) {
  const left = Math.max(seconds, 0);
  if (left < 60) return [[padded(left, 1), "s"]];
  if (left < 3600) return [[padded(left / 60, 1), "min"], [padded(left % 60), "s"]];
  return [[padded(left / 3600, 1), "h"], [padded((left % 3600) / 60), "min"]];
}

/** @param {number} probability */
export function chance(probability) {
  if (probability < 1e-6) return "< 1 in 1,000,000";
  if (probability < 0.001) return `1 in ${Number((1 / probability).toPrecision(2)).toLocaleString("en")}`;
  return probability > 0.99 ? "> 99 %" : `${(probability * 100).toFixed(probability < 0.02 ? 1 : 0)} %`;
}

/** @param {number} value */
export const amount = (value) => Number(value.toPrecision(3)).toLocaleString("en");

/** Keeps each number on one line with its unit. @param {string} text */
export const prose = (text) => text.replace(/(\d) (?=%|(?:h|min|s|m|NM|kn|UTC)\b)/g, "$1\u00a0");

/** `call-vhf` as `Call VHF`. @param {string} name */
export const words = (name) => (name.charAt(0).toUpperCase() + name.slice(1)).replace(/[-_]/g, " ").replace(/\bvhf\b/i, "VHF");

/** @param {{kind: string, name: string}} threat */
export const threatName = ({ kind, name }) => (kind === "position" ? "Own position" : `${words(kind)} ${name}`);

/** The time to the red circle if all thrust ended now. @param {import("./types.js").Threat} position */
export function margin({ if_power_lost_s: left, weather_known }) {
  if (!left) return false;
  const text = (/** @type {number} */ seconds) => `${seconds >= LONGEST_MARGIN_S ? "over " : ""}${duration(seconds)}`;
  const band = left.p05 < LONGEST_MARGIN_S ? ` (${text(left.p05)} to ${text(left.p95)})` : "";
  return `${text(left.p50)}${band}${weather_known ? "" : "; weather unknown"}`;
}
