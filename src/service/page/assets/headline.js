// The band across the top: the one thing to know, readable from across the bridge.

/** @import {Situation, View} from "./types.js" */
/** @import {Child} from "./dom.js" */
import { byId, fitText, html, show } from "./dom.js";
import { actionLabel, orderOf, titleOf } from "./situations.js";
import { sideOf } from "./station.js";
import { stepsOf } from "./steps.js";
import { clock, countdown, distance, exactClock, margin, prose } from "./units.js";

/** A course and speed say little of a pass that is further off than this. */
const PASSES_WITHIN_MS = 3600e3;

/** @param {View} view */
export function drawHeadline(view) {
  const { lead } = view;
  const headline = byId("headline");
  const isBlind = blindness(view).length > 0;
  headline.className = lead ? `${lead.alert.priority} ${lead.alert.state}` : isBlind ? "caution" : "calm";
  show(headline, ...(lead ? situationParts(lead, view) : calmParts(view)));
  fitText(byId("order"));
}

/** What cannot be seen. A missing position is no all clear in the seconds before it raises its alert. @param {View} view */
function blindness({ snapshot: { status, picture, alerts }, threats }) {
  const isLocated = picture.own?.quality === "good" && !threats.some(({ kind, quality }) => kind === "position" && quality === "unknown");
  const isTold = alerts.some(({ id, state }) => id === "own-position" && state !== "rectified");
  return isLocated || isTold ? status.blind : ["Waiting for own position", ...status.blind];
}

/** @param {Situation} lead @param {View} view @returns {Child[]} */
function situationParts(lead, view) {
  const { alert, threat } = lead;
  const doubts = blindness(view).filter((phrase) => phrase !== alert.title);
  if (threat && threat.quality !== "good") doubts.push(threat.quality === "stale" ? "Old data" : "No data");
  return [
    html("p", { class: "subject" }, html("span", { class: "priority" }, alert.priority), html("span", {}, titleOf(lead))),
    timeLeft(lead, view.now),
    order(threat ? orderOf(lead) : alert.text),
    html("p", { class: "doubts" }, ...doubts.map((doubt) => html("span", { class: "tag" }, doubt))),
    threat && stepsOf(threat, view),
  ];
}

/** The page's only countdown. @param {Situation} lead @param {number} now */
function timeLeft({ alert, threat }, now) {
  const { deadline, deadline_for: action } = threat?.advice ?? alert;
  if (deadline === null) return threat?.advice.stance === "act" ? figure(["Now"], "") : html("div", {});
  const seconds = (Date.parse(deadline) - now) / 1000;
  const label = threat?.advice.stance === "wait" ? "Decision" : actionLabel(threat, action ?? "action");
  const due = `${label} ${seconds < 0 ? "was due" : "by"} ${exactClock(deadline)}`;
  if (seconds < 1) return figure(["Now"], due);
  return figure(countdown(seconds).flatMap(([number, unit]) => [number, html("small", {}, ` ${unit} `)]), due);
}

/** @param {Child[]} digits @param {string} due */
const figure = (digits, due) =>
  html("div", { class: "time-left" },
    html("p", { class: "caption" }, "Time left to act"),
    html("p", { class: "figure", role: "timer" }, ...digits),
    html("p", { class: "due" }, due));

/** @param {string} text */
const order = (text) => html("p", { id: "order" }, html("span", {}, prose(text)));

/** @param {View} view @returns {Child[]} */
function calmParts(view) {
  const { picture, alerts } = view.snapshot;
  const count = (/** @type {unknown[]} */ items, /** @type {string} */ noun) => `${items.length} ${noun}${items.length === 1 ? "" : "s"}`;
  const cautions = alerts.filter(({ state }) => state !== "rectified");
  const watching = `Watching ${count(picture.ships, "ship")} and ${count(picture.icebergs, "iceberg")}.`;
  const blind = blindness(view).map((phrase) => `${phrase}.`).join(" ");
  const closest = closestPass(view);
  const isNear = closest && closest.metres < (closest.kind === "ship" ? picture.site.ship_zone_m : picture.site.iceberg_zone_m);
  return [
    html("p", { class: "subject" }, cautions.length > 0 ? `${watching} ${count(cautions, "caution")}.` : watching),
    order(blind || (isNear ? `No action is advised, but ${closest.name} will pass inside the zone.` : "No threat needs action.")),
    html("dl", { class: "outlook" }, ...outlook(view).map(([label, value]) => value && html("div", {}, html("dt", {}, label), html("dd", {}, prose(value))))),
  ];
}

/** @param {View} view */
function closestPass({ contacts, now }) {
  const passes = contacts.flatMap(({ name, kind, stale, approach }) =>
    (approach && !stale && approach.time - now < PASSES_WITHIN_MS ? [{ name, kind, ...approach }] : []));
  return passes.sort((a, b) => a.metres - b.metres).at(0);
}

/** What is worth knowing while nothing needs action. @param {View} view @returns {[string, string | false | undefined][]} */
function outlook(view) {
  const position = view.threats.find(({ kind }) => kind === "position");
  const offset = position?.disconnect_offset_m;
  const closest = closestPass(view);
  return [
    ["Closest pass", closest && `${closest.name}, ${distance(closest.metres)} at ${clock(closest.time)}`],
    ["Clearance", position && sideOf(position)],
    [`If power were lost, ${position?.alongside ? "contact" : "red circle"} in`, position && margin(position)],
    ["Disconnection would start at", typeof offset === "number" && distance(offset)],
  ];
}
