// All that is known of the chosen target or alert, and what decided its advice.

/** @import {Contact, Sample, Threat, View} from "./types.js" */
/** @import {Point} from "./chart.js" */
/** @import {Child} from "./dom.js" */
import { bar, lineChart } from "./chart.js";
import { button, facts, html } from "./dom.js";
import { sideOf } from "./station.js";
import { limitBand } from "./steps.js";
import { amount, bearing, chance, clock, distance, duration, margin, prose, speed, threatName, words } from "./units.js";

/** @type {Record<string, string>} */
const END_STATES = { ok: "Recovers", disconnect: "Disconnects", damage: "Damage" };
const LEAST_CHANCE = 1e-4;

/** @param {View} view @returns {Child[]} */
export function whyPanel({ chosenId, chosen: threat, contacts, snapshot, history, now, send }) {
  const contact = contacts.find(({ id }) => id === chosenId);
  const alert = snapshot.alerts.find(({ id }) => id === chosenId);
  const subject = threat ?? contact;
  if (!subject && !alert) return [html("p", { class: "faint" }, "No threat is being assessed. Touch a target to query it.")];
  const title = html("h2", {}, subject ? threatName(subject) : alert?.title);
  const query = html("div", {}, contact && readings(contact, now), contact?.kind === "ship" && attendingButton(contact.id, snapshot.picture.attending, send));
  if (!threat) return [title, query, html("p", {}, alert ? prose(`As at ${clock(alert.changed, true)}: ${alert.text}`) : "It is not assessed as a threat.")];
  return [
    title,
    query,
    cause(threat),
    html("p", {}, prose(threat.advice.reason.replace(`; ${threat.advice.why}`, "") || threat.advice.text)),
    facts([
      ["Clearance", sideOf(threat)],
      ["Control is lost", threat.time_available_s && typeof threat.p_control_lost === "number" && chance(threat.p_control_lost)],
      [threat.alongside ? "Touches the structure" : threat.kind === "position" ? "Reaches the red circle" : "Enters the zone", limitBand(threat)],
      ["If power were lost", !threat.time_available_s && margin(threat)],
    ]),
    html("div", {}, ...costs(threat)),
    html("div", {}, ...endStates(threat, threat.p_accident)),
    html("div", {}, ...trend(history)),
  ];
}

/** @param {string} id @param {string[]} marked @param {View["send"]} send */
function attendingButton(id, marked, send) {
  const isMarked = marked.includes(id);
  const toggle = () => send("cmd/ship", { ship: id, attending: !isMarked });
  const title = "An attending vessel raises nothing while she closes slowly enough to stop";
  return !id.startsWith("distress") && button(`attending ${id} ${isMarked}`, isMarked ? "Attending: undo" : "Mark as attending", toggle, { "aria-pressed": isMarked, title });
}

/** @param {Contact} contact @param {number} now */
function readings({ id, kind, range_m, bearing_deg, approach, course_deg, speed_mps, length_m, fix_time, stale, threat }, now) {
  const values = {
    Range: range_m !== null && distance(range_m),
    Bearing: bearing_deg !== null && bearing(bearing_deg),
    CPA: approach && distance(approach.metres),
    "CPA at": approach && clock(approach.time),
    Course: course_deg !== null && bearing(course_deg),
    Speed: speed_mps !== null && speed(speed_mps),
    Length: length_m !== null && `${length_m.toFixed(0)} m`,
    [stale ? "Lost for" : "Fix age"]: duration((now - Date.parse(fix_time)) / 1000),
  };
  const identity = [id.replace(/^ship-/, "MMSI ").replace(/^radar-/, "Radar target "), threat?.call_sign && `call sign ${threat.call_sign}`];
  return html("div", {},
    kind === "ship" && html("p", { class: "faint" }, identity.filter(Boolean).join(", ")),
    html("dl", { class: "readings" }, ...Object.entries(values).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value || "–")))));
}

/** The thresholds are always the costs' own, so where a rule decided, the panel says that they did not. @param {Threat} threat */
function cause({ advice: { basis, why, p_wait_from, p_act_from }, p_accident, urgency }) {
  const isCost = basis === "cost";
  const percent = (/** @type {number} */ share) => `${amount(Number((share * 100).toPrecision(2)))} %`;
  const thresholds = [p_wait_from !== null && `ignore it below ${percent(p_wait_from)}`, p_act_from !== null && `act from ${percent(p_act_from)}`].filter(Boolean);
  const figures = p_accident !== null && thresholds.length > 0 &&
    `The chance of an accident is ${chance(p_accident)}. ${isCost ? "The costs say:" : "The costs alone would say:"} ${thresholds.join(", ")}.`;
  return html("div", { class: `cause ${urgency ?? "calm"}` },
    html("p", { class: "faint" }, isCost ? "Decided by the expected costs" : `Decided by the rule “${basis}”`),
    html("p", {}, html("strong", {}, why && prose(`${why.charAt(0).toUpperCase()}${why.slice(1)}.`))),
    html("p", {}, figures && prose(figures)));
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
  const unit = advice.currency ? `, ${advice.currency}` : "";
  if (first === last) {
    // With no time left to wait there is no curve, only the cost of each choice now.
    const dearest = Math.max(...points.map(([, cost]) => cost));
    return [html("h3", {}, `Expected cost of each option now${unit}`), ...series.map(({ label, points: [[, cost]] }) => bar(label, cost / (dearest || 1), amount(cost)))];
  }
  const best = points.reduce((cheapest, point) => (point[1] < cheapest[1] ? point : cheapest));
  const x = { label: "time of deciding, UTC", tick: (/** @type {number} */ when) => clock(when, last - first < 300e3) };
  const floor = Math.max(...points.map(([, cost]) => cost), 1e-3) / 1e5;
  return [html("h3", {}, "Expected cost of each option alone"), lineChart({ series, x, y: { label: `expected cost${unit}`, tick: amount }, floor, best })];
}

/** @param {Threat} threat @param {?number} accident */
function endStates({ outcomes, p_limit: limit, time_available_s, kind, alongside }, accident) {
  if (outcomes) {
    const title = time_available_s ? "How it ends, following the advice" : "How a loss of power would end";
    const states = alongside ? { ...END_STATES, disconnect: "Pulls off", damage: "Contact" } : END_STATES;
    return [html("h3", {}, title), ...Object.entries(states).map(([state, label]) => bar(label, outcomes[state], chance(outcomes[state])))];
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
