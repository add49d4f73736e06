// Small line charts and bars. Lines differ in their dashes as well as their colours.

import { html, svg } from "./dom.js";

/** @typedef {[number, number]} Point */
/** @typedef {{label: string, points: Point[]}} Series */
/** @typedef {{label: string, tick: (value: number) => string}} Axis */

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [420, 128, 60, 34, 9, 38];

/**
 * The upright axis is logarithmic: costs and chances both span several powers of ten.
 * @param {{series: Series[], x: Axis, y: Axis, floor: number, best?: Point}} chart
 */
export function lineChart({ series, x, y, floor, best }) {
  const points = [...series.flatMap((line) => line.points), ...(best ? [best] : [])];
  const level = (/** @type {number} */ value) => Math.log10(Math.max(value, floor));
  const [left, right] = [Math.min(...points.map(([at]) => at)), Math.max(...points.map(([at]) => at))];
  const low = Math.floor(Math.min(...points.map(([, value]) => level(value))) - 1e-9);
  const high = Math.ceil(Math.max(...points.map(([, value]) => level(value))));
  const across = (/** @type {number} */ at) => LEFT + ((WIDTH - LEFT - RIGHT) * (at - left)) / (right - left || 1);
  const bottom = Math.min(Math.max(low, Math.floor(level(floor))), high - 1);
  const up = (/** @type {number} */ power) => HEIGHT - BOTTOM - ((HEIGHT - BOTTOM - TOP) * (power - bottom)) / (high - bottom);
  const stride = Math.ceil((high - bottom) / 4);
  const powers = Array.from({ length: Math.floor((high - bottom) / stride) + 1 }, (_, index) => high - index * stride);
  const path = (/** @type {Point[]} */ line) => line.map(([at, value]) => `${across(at).toFixed(1)},${up(level(value)).toFixed(1)}`).join(" ");
  return html("div", {},
    svg("svg", { class: "chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${y.label} against ${x.label}` },
      ...powers.flatMap((power) => [
        svg("line", { class: "grid", x1: LEFT, x2: WIDTH - RIGHT, y1: up(power), y2: up(power) }),
        svg("text", { x: LEFT - 6, y: up(power) + 4, "text-anchor": "end" }, y.tick(10 ** power)),
      ]),
      ...[left, (left + right) / 2, right].map((at) => svg("text", { x: across(at), y: HEIGHT - 19, "text-anchor": "middle" }, x.tick(at))),
      svg("text", { x: (LEFT + WIDTH - RIGHT) / 2, y: HEIGHT - 4, "text-anchor": "middle" }, x.label),
      ...series.map((line, index) => svg("polyline", { class: `series pen${index % 6}`, points: path(line.points) })),
      best && svg("circle", { class: "series best", cx: across(best[0]), cy: up(level(best[1])), r: 6 })),
    html("p", { class: "key row" },
      ...series.map((line, index) => entry(line.label, svg("line", { class: `series pen${index % 6}`, x1: 0, x2: 28, y1: 7, y2: 7 }))),
      best && entry("Cheapest", svg("circle", { class: "series best", cx: 20, cy: 7, r: 5 }))));
}

/** @param {string} label @param {Element} sample */
const entry = (label, sample) => html("span", {}, svg("svg", {}, sample), label);

/** @param {string} label @param {number} share @param {string} text */
export const bar = (label, share, text) =>
  html("div", { class: "bar" },
    html("span", {}, label),
    svg("svg", {}, svg("rect", { width: `${(100 * share).toFixed(1)}%`, height: "100%" })),
    html("span", {}, text));
