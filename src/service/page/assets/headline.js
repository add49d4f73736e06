// The band across the top: the one thing to know, readable from across the bridge.

/** @import {Alert, Threat, View} from "./types.js" */
import { rank } from "./alerts.js";
import { byId, html, show } from "./dom.js";
import { chance, clock, countdown, distance, duration, fromNow, prose, threatName, words } from "./units.js";

/** The simulation of a loss of power stops here. */
const LONGEST_MARGIN_S = 600;
const LONG_ADVICE = 90;

/** @param {View} view */
export function drawHeadline({ snapshot, threats, now }) {
  const threat = threats.find((threat) => threat.urgency);
  const others = snapshot.alerts.filter((alert) => alert.state !== "rectified" && !threats.some(({ id }) => id === alert.id));
  const fault = others.filter((alert) => alert.priority !== "caution").sort((a, b) => rank(b.priority) - rank(a.priority))[0];
  const own = snapshot.alerts.find((alert) => alert.id === threat?.id);
  const headline = byId("headline");
  if (threat?.urgency && (!fault || threat.urgency !== "caution")) {
    const priority = own?.priority ?? threat.urgency;
    headline.className = `${priority} ${own?.state ?? ""}`;
    show(headline, ...threatParts(threat, priority, now));
  } else if (fault) {
    headline.className = `${fault.priority} ${fault.state}`;
    show(headline, html("div", {}), wording(fault.priority, fault.title, fault.text));
  } else {
    headline.className = "calm";
    show(headline, ...calmParts(snapshot, threats, others));
  }
}

/** @param {Threat} threat @param {string} priority @param {number} now */
function threatParts(threat, priority, now) {
  const { time_available_s: left, advice } = threat;
  const doubt = threat.quality === "good" ? "" : ` (${threat.quality} data)`;
  const odds = left && threat.p_limit !== null ? `, ${chance(threat.p_limit)} to reach ${threat.kind === "position" ? "red" : "the zone"}` : "";
  const until = (/** @type {number} */ seconds) => fromNow(threat, seconds, now);
  const available = left
    ? figure("Time available", until(left.p50), `${duration(until(left.p05))} to ${duration(until(left.p95))}`)
    : margin(threat);
  const decideIn = advice.decide_in_s === null ? null : until(advice.decide_in_s);
  const deadline = decideIn !== null && html("div", { class: "deadline" },
    html("p", { class: "caption" }, `${words(advice.deadline_for ?? "next step")}: ${advice.stance === "wait" ? "decide" : "start"}`),
    html("p", { class: "figure" }, decideIn < 1 ? "now" : clock(now + decideIn * 1000, decideIn < 120)),
    decideIn >= 1 && html("p", { class: "caption" }, `UTC, in ${duration(decideIn)}`));
  return [available, wording(priority, threatName(threat) + odds + doubt, advice.text), deadline];
}

/** @param {View["snapshot"]} snapshot @param {Threat[]} threats @param {Alert[]} cautions */
function calmParts({ picture }, threats, cautions) {
  const position = threats.find((threat) => threat.kind === "position");
  const blind = picture.own?.quality !== "good" || position?.quality === "unknown";
  const count = (/** @type {unknown[]} */ items, /** @type {string} */ noun) => `${items.length} ${noun}${items.length === 1 ? "" : "s"}`;
  const watching = `Watching ${count(picture.ships, "ship")} and ${count(picture.icebergs, "iceberg")}.`;
  const text = blind ? "Waiting for own position: nothing can be judged yet." : "No threat needs action.";
  const offset = position?.disconnect_offset_m;
  return [
    margin(position),
    wording("", cautions.length > 0 ? `${watching} ${count(cautions, "caution")}.` : watching, text),
    typeof offset === "number" && html("div", { class: "deadline" },
      html("p", { class: "caption" }, "Disconnection would start at"),
      html("p", { class: "figure" }, distance(offset))),
  ];
}

/** @param {Threat | undefined} position */
function margin(position) {
  const left = position?.if_power_lost_s;
  if (!left) return html("div", {});
  const longest = left.p95 >= LONGEST_MARGIN_S ? `over ${duration(left.p95)}` : duration(left.p95);
  const band = `${duration(left.p05)} to ${longest}${position.weather_known ? "" : "; weather unknown"}`;
  return figure(`If power were lost now${left.p50 >= LONGEST_MARGIN_S ? ", over" : ""}`, left.p50, left.p05 < LONGEST_MARGIN_S ? band : "");
}

/** @param {string} caption @param {number} seconds @param {string} band */
function figure(caption, seconds, band) {
  const digits = countdown(seconds).flatMap(([number, unit]) => [number, html("small", {}, ` ${unit} `)]);
  return html("div", {},
    html("p", { class: "caption" }, caption),
    html("p", { class: "figure", role: "timer" }, ...digits),
    html("p", { class: "caption" }, band));
}

/** @param {string} priority @param {string} subject @param {string} text */
const wording = (priority, subject, text) =>
  html("div", { class: "words" },
    html("p", { class: "subject" }, priority && html("span", { class: "priority" }, priority), ` ${subject}`),
    html("p", { class: text.length > LONG_ADVICE ? "advice long" : "advice" }, prose(text)));
