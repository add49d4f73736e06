// Holds the latest snapshot and the officer's choices, and draws the page from them.

/** @import {Alert, Sample, Snapshot, View} from "./types.js" */
import { actionPanel } from "./actions.js";
import { drawAlerts } from "./alerts.js";
import { drawAnswer } from "./answer.js";
import { contactsOf } from "./contacts.js";
import { crewPanel } from "./crew.js";
import { button, byId, show } from "./dom.js";
import { feedsPanel } from "./feeds.js";
import { drawHeadline } from "./headline.js";
import { Link } from "./link.js";
import { networksPanel } from "./networks.js";
import { drawOwnMotion } from "./own.js";
import { plantPanel } from "./plant.js";
import { Plot } from "./plot.js";
import { followPreferences, operator } from "./preferences.js";
import { inOrder, leading, orderKey, situationsOf } from "./situations.js";
import { Sound } from "./sound.js";
import { Steady } from "./steady.js";
import { targetsPanel } from "./targets.js";
import { clock } from "./units.js";
import { whyPanel } from "./why.js";

/** Snapshots come every second, so this is two missed ones. */
const STALE_AFTER_MS = 2400;
const BEAT_MS = 200;
const HISTORY_EVERY_MS = 2000;
const NOTICE_MS = 6000;

/** @type {Record<string, (view: View) => import("./dom.js").Child[]>} */
const TABS = { Why: whyPanel, Targets: targetsPanel, Actions: actionPanel, Plant: plantPanel, Networks: networksPanel, Crew: crewPanel, Feeds: feedsPanel };

const link = new Link();
const plot = new Plot();
const sound = new Sound();
const steady = new Steady(() => notify("Not done: that button had just changed. Check it, then press again."));

/** @type {?Snapshot} */
let latest = null;
/** What is on the screen. It lags while a finger is on a button. @type {?View} */
let shown = null;
/** When engine time last moved on, by this browser's steady clock. */
let heardAt = -Infinity;
/** The officer's choice of a target or an alert, and which situation was the most urgent then. */
let choice = { id: "", leadId: "" };
let tab = "Why";
/** @type {{id: string, samples: Sample[], askedAt: number}} */
let history = { id: "", samples: [], askedAt: 0 };
let noticeTimer = 0;

const isStale = () => performance.now() - heardAt > STALE_AFTER_MS;

/** @param {Snapshot} snapshot */
const engineTime = ({ status }) => Date.parse(status.time) + Math.min(performance.now() - heardAt, STALE_AFTER_MS) * status.speed;

/** @param {Snapshot} snapshot @returns {View} */
function viewOf(snapshot) {
  const threats = inOrder(snapshot.threats, snapshot.status.threats);
  const contacts = contactsOf(snapshot.picture, threats);
  const situations = situationsOf(snapshot);
  const lead = leading(situations);
  const leadId = lead?.alert.id ?? "";
  const exists = [threats, contacts, snapshot.alerts].some((items) => items.some(({ id }) => id === choice.id));
  // The Actions tab never turns to another threat by itself: a report would go to the wrong one.
  const isPinned = tab === "Actions" && choice.id !== "";
  if (!isPinned && (choice.leadId !== leadId || !exists)) choice = { id: "", leadId };
  const chosenId = choice.id || leadId || (threats.find(({ kind }) => kind === "position") ?? threats[0])?.id || "";
  if (tab === "Actions") choice.id = chosenId;
  const chosen = threats.find(({ id }) => id === chosenId);
  const samples = history.id === chosenId ? history.samples : [];
  const now = engineTime(latest ?? snapshot);
  return { snapshot, threats, contacts, situations, lead, chosenId, chosen, history: samples, now, choose, explain, command, send };
}

/** @param {string} id */
function choose(id) {
  choice = { id, leadId: shown?.lead?.alert.id ?? "" };
  if (tab !== "Actions") openTab(id.startsWith("plant-") ? "Plant" : "Why");
  plot.frame(id);
}

/** @param {string} id */
function explain(id) {
  openTab("Why");
  choose(id);
  byId("details-panel").scrollIntoView({ block: "nearest" });
}

/** @param {string} name */
function openTab(name) {
  tab = name;
  byId("details").scrollTop = 0;
}

/** @param {string} text */
function notify(text) {
  const notice = byId("notice");
  notice.textContent = text;
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MS);
}

/** @param {string} topic @param {object} payload */
function send(topic, payload) {
  return link.send(topic, { ...payload, by: operator() }).then(() => true, (error) => {
    notify(`Not done: ${error.message}`);
    return false;
  });
}

/**
 * A command names the revision of the order that was on the screen, so the engine refuses it if the order has changed.
 * @param {Alert} seen @param {string} verb @param {object} [more]
 */
function command(seen, verb, more = {}) {
  const { id, revision } = latest?.alerts.find((alert) => orderKey(alert) === orderKey(seen)) ?? seen;
  send("cmd", { command: verb, alert: id, revision, ...more });
}

const unacknowledged = () => latest?.alerts.filter(({ state }) => state === "unacknowledged") ?? [];

/** This page falls quiet at once, and the engine tells the other pages and the bridge alert panel. */
function silence() {
  sound.silence();
  if (isStale() || latest?.status.mode === "replay") return;
  for (const { id } of unacknowledged()) send("cmd", { command: "silence", alert: id });
}

/** @param {Snapshot} snapshot */
function draw(snapshot) {
  const view = viewOf(snapshot);
  shown = view;
  const { status, picture } = snapshot;
  byId("site").textContent = picture.site.name;
  document.title = `${picture.site.name} · leadtime`;
  byId("mode").hidden = status.mode === "live" && status.role !== "standby";
  byId("mode").textContent = status.role === "standby" ? `STANDBY${status.standby ? "" : ", NOT READY"}` : `${status.mode.toUpperCase()} ×${status.speed}`;
  drawHeadline(view);
  drawAnswer(view, sound.isSounding, silence);
  drawAlerts(view);
  drawOwnMotion(view);
  plot.draw(view);
  const tabs = Object.keys(TABS).filter((name) => name !== "Plant" || snapshot.plant);
  show(byId("tabs"), ...tabs.map((name) => button(name, name, () => openTab(name), { role: "tab", "aria-selected": name === tab })));
  show(byId("details"), ...TABS[tab](view));
  if (view.chosen) refreshHistory(view.chosen.id);
}

/** After a change that the officer has made. It brings no news, so nothing moves that she did not expect to. */
function drawAgain() {
  if (shown) draw(shown.snapshot);
  steady.settle();
}

/** @param {string} id */
function refreshHistory(id) {
  if (history.id === id && performance.now() - history.askedAt < HISTORY_EVERY_MS) return;
  const asked = (history = { id, samples: history.id === id ? history.samples : [], askedAt: performance.now() });
  // If it fails, the next snapshot asks again.
  link.history(id).then((samples) => (asked.samples = samples), () => {});
}

/** What must go on between snapshots, and without them. */
function beat() {
  const stale = isStale();
  document.body.classList.toggle("stale", stale);
  byId("sound").textContent = sound.allowed ? "Test sound" : "Sound is OFF";
  byId("sound").classList.toggle("off", !sound.allowed);
  const snapshot = latest;
  if (!snapshot) return;
  const warning = `STALE: nothing from the engine since ${clock(snapshot.status.time, true)} UTC. Do not rely on this page.`;
  if (stale && byId("stale").textContent !== warning) byId("stale").textContent = warning;
  sound.follow(stale ? [{ id: "stale", priority: "warning" }] : unacknowledged());
  if (snapshot !== shown?.snapshot && !steady.isPressed) steady.redraw(() => draw(snapshot));
  if (!shown) return;
  drawAnswer(shown, sound.isSounding, silence);
  steady.settle();
  if (stale) return;
  const now = engineTime(snapshot);
  byId("clock").textContent = `${clock(now, true)} UTC`;
  drawHeadline({ ...shown, now });
}

function listen() {
  const zoomKeys = new Map([["+", -1], ["=", -1], ["-", 1], ["0", 0]]);
  byId("plot").addEventListener("wheel", (event) => {
    event.preventDefault();
    if (event.deltaY !== 0) plot.zoom(Math.sign(event.deltaY));
    drawAgain();
  });
  byId("plot").addEventListener("click", (event) => {
    // The range stays as it is, so that the target stays under the finger.
    const id = plot.targetAt(event.offsetX, event.offsetY);
    choice = { id: id ?? (tab === "Actions" ? choice.id : ""), leadId: shown?.lead?.alert.id ?? "" };
    if (id && tab !== "Actions") openTab("Why");
  });
  byId("sound").addEventListener("click", () => sound.allow().then(() => sound.play(1)));
  const token = /** @type {HTMLInputElement} */ (byId("token"));
  token.addEventListener("input", () => sessionStorage.setItem("token", (link.token = token.value.trim())));
  document.addEventListener("keydown", (event) => {
    const steps = zoomKeys.get(event.key);
    if (steps === undefined || event.ctrlKey || event.target instanceof HTMLInputElement) return;
    plot.zoom(steps);
    drawAgain();
  });
  // Any control may have changed a choice, and any touch lets the browser make sound.
  document.addEventListener("click", () => {
    sound.allow();
    drawAgain();
  });
  addEventListener("resize", drawAgain);
}

followPreferences();
link.onUnauthorised = () => {
  byId("token-field").hidden = false;
  if (!latest) byId("stale").textContent = "Enter the token above.";
};
listen();
setInterval(beat, BEAT_MS);
link.follow((snapshot) => {
  // A server that repeats itself while its engine is stuck must not look alive.
  if (snapshot.status.time !== latest?.status.time) {
    heardAt = performance.now();
    plot.noteOwn(snapshot.picture.own);
    plot.land.follow(snapshot.picture.chart_edition ?? null, () => link.chart());
  }
  latest = snapshot;
  beat();
});
