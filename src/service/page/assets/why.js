// Why the chosen threat has the advice that it has.

/** @import {Sample, Threat, View} from "./types.js" */
/** @import {Point} from "./chart.js" */
import { bar, lineChart } from "./chart.js";
import { facts, html, select } from "./dom.js";
import { amount, bearing, chance, clock, distance, duration, fromNow, prose, threatName, words } from "./units.js";

/** @type {Record<string, string>} */
const END_STATES = { ok: "Recovers", disconnect: "Disconnects", damage: "Damage" };
const LEAST_CHANCE = 1e-4;

/** @param {View} view */
export function whyPanel(view) {
  const { chosen: threat, threats, now } = view;
  if (!threat) return [html("p", { class: "faint" }, "No threat is being assessed.")];
  const { range_m, bearing_deg, cpa_m, tcpa_s, p_accident } = threat;
  const isOwn = threat.kind === "position";
  return [
    html("p", { class: "subject row" },
      select("threat", "Threat", threats.map((each) => [each.id, threatName(each)]), threat.id, view.choose),
      range_m !== null && `${distance(range_m)}, ${bearing(bearing_deg ?? 0)}`),
    html("p", {}, prose(threat.advice.reason || threat.advice.text)),
    facts([
      ["Closest approach", !isOwn && cpa_m !== null && tcpa_s !== null && `${distance(cpa_m)} in ${duration(fromNow(threat, tcpa_s, now))}`],
    ]),
    html("div", {}, ...costs(threat)),
    html("div", {}, ...endStates(threat, p_accident)),
    html("div", {}, ...trend(view.history)),
  ];
}

/** @param {Threat} threat */
function costs({ advice, time }) {
  const at = (/** @type {number} */ seconds) => Date.parse(time) + seconds * 1000;
  const series = advice.options.filter((option) => option.costs.length > 0).map((option) => ({
    label: words(option.action),
    points: option.costs.map((cost) => /** @type {Point} */ ([at(cost.in_s), cost.expected_cost])),
  }));
  if (series.length === 0) return [];
  const times = series.flatMap((line) => line.points.map(([when]) => when));
  const [first, last] = [Math.min(...times), Math.max(...times)];
  if (advice.ignore_cost !== null) series.push({ label: "Do nothing", points: [[first, advice.ignore_cost], [last, advice.ignore_cost]] });
  const points = series.flatMap((line) => line.points);
  if (first === last) {
    // With no time left to wait there is no curve, only the cost of each choice now.
    const dearest = Math.max(...points.map(([, cost]) => cost));
    return [html("h3", {}, "Expected cost of each option now"), ...series.map(({ label, points: [[, cost]] }) => bar(label, cost / (dearest || 1), amount(cost)))];
  }
  const best = points.reduce((cheapest, point) => (point[1] < cheapest[1] ? point : cheapest));
  const x = { label: "time of deciding, UTC", tick: (/** @type {number} */ when) => clock(when, last - first < 300e3) };
  const floor = Math.max(...points.map(([, cost]) => cost), 1e-3) / 1e5;
  return [html("h3", {}, "Expected cost of each option alone"), lineChart({ series, x, y: { label: "expected cost", tick: amount }, floor, best })];
}

/** @param {Threat} threat @param {?number} accident */
function endStates({ outcomes, p_limit: limit, time_available_s, kind }, accident) {
  if (outcomes) {
    const title = time_available_s ? "How it ends, following the advice" : "How a loss of power would end";
    return [html("h3", {}, title), ...Object.entries(END_STATES).map(([state, label]) => bar(label, outcomes[state], chance(outcomes[state])))];
  }
  if (kind === "position" || limit === null || accident === null) return [];
  const shares = { "Stays clear": 1 - Math.max(limit, accident), "Near miss": Math.max(limit - accident, 0), "Hits": accident };
  return [html("h3", {}, "How it ends if we do nothing"), ...Object.entries(shares).map(([label, share]) => bar(label, share, chance(share)))];
}

/** @param {Sample[]} history */
function trend(history) {
  const line = (/** @type {string} */ label, /** @type {"p_accident" | "p_wait_from" | "p_act_from"} */ field) => ({
    label,
    points: history.filter((sample) => sample[field] !== null).map((sample) => /** @type {Point} */ ([Date.parse(sample.time), sample[field]])),
  });
  const series = [line("Accident", "p_accident"), line("Act above", "p_act_from"), line("Ignore below", "p_wait_from")];
  if (series[0].points.length < 2 || series[0].points.every(([, share]) => share <= LEAST_CHANCE)) return [];
  const brief = Date.parse(history[history.length - 1].time) - Date.parse(history[0].time) < 300e3;
  const y = { label: "chance", tick: (/** @type {number} */ share) => `${amount(share * 100)} %` };
  const chart = { series: series.filter(({ points }) => points.length > 0), x: { label: "UTC", tick: (/** @type {number} */ when) => clock(when, brief) }, y, floor: LEAST_CHANCE };
  return [html("h3", {}, "Chance of an accident, so far"), lineChart(chart)];
}
