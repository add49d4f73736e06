// Holds the latest snapshot and the officer's choices, and draws the page from them.

/** @import {Sample, Snapshot, View} from "./types.js" */
import { actionPanel } from "./actions.js";
import { drawAlerts, rank } from "./alerts.js";
import { crewPanel } from "./crew.js";
import { button, byId, show } from "./dom.js";
import { feedsPanel } from "./feeds.js";
import { drawHeadline } from "./headline.js";
import { Link } from "./link.js";
import { networksPanel } from "./networks.js";
import { Plan } from "./plan.js";
import { Sound } from "./sound.js";
import { clock } from "./units.js";
import { whyPanel } from "./why.js";

/** Snapshots come every second, so this is two missed ones. */
const STALE_AFTER_MS = 2400;
const BEAT_MS = 200;
const HISTORY_EVERY_MS = 2000;
const NOTICE_MS = 8000;

/** @type {Record<string, (view: View) => import("./dom.js").Child[]>} */
const TABS = { Why: whyPanel, Actions: actionPanel, Networks: networksPanel, Crew: crewPanel, Feeds: feedsPanel };

const [link, plan, sound] = [new Link(), new Plan(), new Sound()];
const operator = /** @type {HTMLInputElement} */ (byId("operator"));
const token = /** @type {HTMLInputElement} */ (byId("token"));

/** @type {?Snapshot} */
let snapshot = null;
/** When engine time last moved on, by this browser's steady clock. */
let heardAt = -Infinity;
/** The officer's choice of threat holds until another becomes the most urgent. */
let choice = { id: "", mostUrgent: "" };
let tab = "Why";
/** @type {{id: string, samples: Sample[], askedAt: number}} */
let history = { id: "", samples: [], askedAt: 0 };
let noticeTimer = 0;

const isStale = () => performance.now() - heardAt > STALE_AFTER_MS;

/** @param {Snapshot} snapshot @returns {View} */
function viewOf(snapshot) {
  const turns = new Map(snapshot.status.threats.map((id, turn) => [id, turn]));
  const turn = (/** @type {{id: string}} */ { id }) => turns.get(id) ?? turns.size;
  const threats = snapshot.threats.toSorted((a, b) => rank(b.urgency ?? "") - rank(a.urgency ?? "") || turn(a) - turn(b));
  const mostUrgent = threats[0]?.urgency ? threats[0] : threats.find(({ kind }) => kind === "position");
  if (choice.mostUrgent !== (mostUrgent?.id ?? "")) choice = { id: "", mostUrgent: mostUrgent?.id ?? "" };
  const chosen = threats.find(({ id }) => id === choice.id) ?? mostUrgent ?? threats[0];
  const now = Date.parse(snapshot.status.time) + Math.min(performance.now() - heardAt, STALE_AFTER_MS) * snapshot.status.speed;
  return { snapshot, threats, chosen, history: history.id === chosen?.id ? history.samples : [], now, choose, send };
}

/** @param {string} id */
function choose(id) {
  choice.id = id;
  if (tab !== "Actions") tab = "Why";
  plan.zoom(0);
  draw();
}

/** @param {string} topic @param {object} payload */
function send(topic, payload) {
  link.send(topic, { ...payload, by: operator.value.trim() || "bridge display" }).catch((error) => {
    const notice = byId("notice");
    [notice.textContent, notice.hidden] = [`Not done: ${error.message}`, false];
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MS);
  });
}

function draw() {
  if (!snapshot) return;
  const view = viewOf(snapshot);
  const { status, picture } = snapshot;
  byId("site").textContent = picture.site.name;
  document.title = `${picture.site.name} · leadtime`;
  byId("mode").hidden = status.mode === "live";
  byId("mode").textContent = `${status.mode.toUpperCase()} ×${status.speed}`;
  drawHeadline(view);
  drawAlerts(view);
  plan.draw(view);
  show(byId("tabs"), ...Object.keys(TABS).map((name) => button(name, name, () => (tab = name), { role: "tab", "aria-selected": name === tab })));
  show(byId("details"), ...TABS[tab](view));
  if (view.chosen) refreshHistory(view.chosen.id);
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
  byId("sound").textContent = sound.allowed ? "Test sound" : "Sound is OFF: press";
  if (!snapshot) return;
  const warning = `STALE: nothing from the engine since ${clock(snapshot.status.time, true)} UTC. Do not rely on this page.`;
  if (stale && byId("stale").textContent !== warning) byId("stale").textContent = warning;
  const unanswered = snapshot.alerts.filter(({ state }) => state === "unacknowledged").map(({ priority }) => priority);
  sound.follow(stale ? "warning" : (unanswered.sort((a, b) => rank(b) - rank(a))[0] ?? ""));
  if (stale) return;
  const view = viewOf(snapshot);
  byId("clock").textContent = `${clock(view.now, true)} UTC`;
  drawHeadline(view);
}

/** @param {boolean} night */
function usePalette(night) {
  document.documentElement.classList.toggle("night", night);
  byId("palette").textContent = night ? "Day" : "Night";
}

function listen() {
  const zoomKeys = new Map([["+", -1], ["=", -1], ["-", 1], ["0", 0]]);
  for (const [id, steps] of /** @type {const} */ ([["zoom-in", -1], ["zoom-out", 1], ["zoom-auto", 0]])) {
    byId(id).addEventListener("click", () => plan.zoom(steps));
  }
  byId("plan").addEventListener("wheel", (event) => {
    event.preventDefault();
    if (event.deltaY !== 0) plan.zoom(Math.sign(event.deltaY));
    draw();
  });
  byId("plan").addEventListener("click", (event) => {
    const id = plan.threatAt(event.offsetX, event.offsetY);
    if (id) choose(id);
  });
  byId("palette").addEventListener("click", () => {
    const night = !document.documentElement.classList.contains("night");
    localStorage.setItem("palette", night ? "night" : "day");
    usePalette(night);
  });
  byId("sound").addEventListener("click", () => sound.allow().then(() => sound.play(1)));
  operator.addEventListener("change", () => localStorage.setItem("operator", operator.value));
  token.addEventListener("input", () => sessionStorage.setItem("token", (link.token = token.value.trim())));
  document.addEventListener("keydown", (event) => {
    const steps = zoomKeys.get(event.key);
    if (steps === undefined || event.ctrlKey || event.target instanceof HTMLInputElement) return;
    plan.zoom(steps);
    draw();
  });
  // Any control may have changed a choice, and any touch lets the browser make sound.
  document.addEventListener("click", () => {
    sound.allow();
    draw();
  });
  addEventListener("resize", draw);
}

const palette = localStorage.getItem("palette");
usePalette(palette ? palette === "night" : matchMedia("(prefers-color-scheme: dark)").matches);
operator.value = localStorage.getItem("operator") ?? "";
link.onUnauthorised = () => {
  byId("token-field").hidden = false;
  if (!snapshot) byId("stale").textContent = "Enter the token above.";
};
listen();
setInterval(beat, BEAT_MS);
link.follow((latest) => {
  // A server that repeats itself while its engine is stuck must not look alive.
  if (latest.status.time !== snapshot?.status.time) {
    heardAt = performance.now();
    plan.noteOwn(latest.picture.own);
  }
  snapshot = latest;
  draw();
  beat();
});
