// The plan as a short timeline: what has been ordered, what is due, what follows, and the limit that it all must beat.

/** @import {Threat, View} from "./types.js" */
import { html } from "./dom.js";
import { chance, clock, distance, duration, exactClock, words } from "./units.js";

/** Earlier steps give way first, so that the timeline fits a phone. The Actions tab has them all. */
const MOST_STEPS = 4;
/** A forecast time further off than this is given in whole minutes. */
const EXACT_WITHIN_S = 180;

/** @param {Threat} threat @param {View} view */
export function stepsOf(threat, view) {
  const { plan, options, action: current } = threat.advice;
  const earlier = options
    .filter(({ action, advised, status }) => (advised || status) && !plan.some((step) => step.action === action))
    .map(({ action, status }) => step(status ? "reported" : "outstanding", words(action), status ?? "not reported"));
  const coming = plan.map(({ action, label, deadline }) => {
    const status = options.find((option) => option.action === action)?.status;
    const due = deadline ? timed(Date.parse(deadline) < view.now ? "due" : "by", exactClock(deadline)) : "now";
    return step(status ? "reported" : action === current ? "current" : "later", label, status ?? due);
  });
  const steps = [...earlier, ...coming].slice(-Math.max(MOST_STEPS, coming.length));
  return html("ol", { class: "steps", "aria-label": "Plan" }, ...steps, limitStep(threat, view));
}

/** @param {string} kind @param {string} label @param {Node | string} when */
const step = (kind, label, when) =>
  html("li", { class: kind, "aria-current": kind === "current" && "step" }, html("strong", {}, label), html("span", {}, when));

/** A crowded timeline on a phone drops the word. @param {string} word @param {string} time */
const timed = (word, time) => html("time", {}, html("span", { class: "word" }, `${word} `), time);

/** @param {Threat} threat @param {View} view */
function limitStep(threat, { snapshot, now }) {
  const limit = nextLimit(threat, snapshot.picture.site);
  if (limit.isPassed) return step("limit", limit.name, threat.alongside ? "now" : threat.kind === "position" ? "passed" : "entered");
  if (limit.in_s === undefined) return null;
  const time = Date.parse(threat.time) + limit.in_s * 1000;
  const seconds = (time - now) / 1000;
  // Beside a countdown it is a clock time, so that it cannot be taken for the time left to act.
  const when = threat.advice.deadline ? timed(limit.word, clock(time, seconds < EXACT_WITHIN_S)) : `in about ${duration(seconds)}`;
  return step("limit", limit.name, when);
}

/** @param {Threat} threat @param {View["snapshot"]["picture"]["site"]} site */
function nextLimit({ kind, range_m, alongside, time_available_s, time_to_riser_limit_s }, { circles, ship_zone_m, iceberg_zone_m }) {
  if (kind !== "position") {
    const zone = kind === "ship" ? ship_zone_m : iceberg_zone_m;
    return { name: `${distance(zone)} zone`, isPassed: (range_m ?? Infinity) <= zone, word: "about", in_s: time_available_s?.p50 };
  }
  if (alongside) return { name: "Contact", isPassed: alongside.clearance_m === 0, word: "about", in_s: time_available_s?.p50 };
  const offset = range_m ?? 0;
  if (!circles || offset < circles.red_m) return { name: "Red circle", isPassed: false, word: "about", in_s: time_available_s?.p50 };
  // The order gives the earliest likely time for the riser, and the timeline must not give another.
  return { name: "Riser limit", isPassed: offset >= circles.riser_limit_m, word: "from", in_s: time_to_riser_limit_s?.p05 };
}

/** The chance and the 5 to 95 % band of reaching the limit, in clock times. @param {Threat} threat */
export function limitBand({ p_limit, time_available_s: band, time }) {
  if (p_limit === null) return false;
  if (!band) return chance(p_limit);
  if (band.p95 < 1) return "now";
  const at = (/** @type {number} */ seconds) => clock(Date.parse(time) + seconds * 1000, band.p05 < EXACT_WITHIN_S);
  return `${chance(p_limit)}, ${at(band.p05)} to ${at(band.p95)}`;
}
