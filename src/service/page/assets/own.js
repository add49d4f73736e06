// Own heading, course and speed, above the plot.

/** @import {View} from "./types.js" */
import { byId, html, show } from "./dom.js";
import { bearing, speed } from "./units.js";

/** Below this, a course over the ground is only the noise of the fixes. */
const LEAST_WAY_MPS = 0.1;

/** @param {View} view */
export function drawOwnMotion({ snapshot: { picture } }) {
  // An old course or speed must not pass for the present one.
  const own = picture.own?.quality === "good" ? picture.own : null;
  const heading = picture.own?.heading_deg ?? null;
  const readings = {
    HDG: heading !== null && bearing(heading),
    COG: own && own.course_deg !== null && own.speed_mps >= LEAST_WAY_MPS && bearing(own.course_deg),
    SOG: own && speed(own.speed_mps),
  };
  show(byId("own"), ...Object.entries(readings).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value || "–"))));
}
