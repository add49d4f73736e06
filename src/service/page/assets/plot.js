// The plot: own unit, zones, targets with their vectors, tracks and forecast spread, wind and current.

/** @import {Contact, Picture, Place, Threat, View} from "./types.js" */
/** @import {Pixel} from "./sheet.js" */
/** @import {Motion} from "./contacts.js" */
import { relativeVelocity } from "./contacts.js";
import { drawCourses } from "./courses.js";
import { button, byId, show } from "./dom.js";
import { Land } from "./land.js";
import { Setting } from "./preferences.js";
import { Sheet, offset } from "./sheet.js";
import { drawStation } from "./station.js";
import { MILE_M, bearing, distance, speed } from "./units.js";

/** @typedef {{seconds: number, against: ?Motion}} Vectors Their length, and the motion that they are relative to, if any. */

const RANGES_M = [30, 60, 120, 250, 500, ...[0.5, 1, 2, 3, 6, 12, 24, 50].map((miles) => miles * MILE_M)];
const USUAL_RANGE_M = 12 * MILE_M;
/** How far from a target a touch may land. */
const REACH_PX = 28;
/** Own track keeps a point for each snapshot: some ten minutes. */
const OWN_TRACK_POINTS = 600;
/** With more targets in view than this, only the threats are named. */
const MOST_NAMED = 12;
const SHIP = [[0, 1], [150, 0.75], [210, 0.75]];
const ICEBERG = [[0, 0.8], [90, 0.8], [180, 0.8], [270, 0.8]];
const HULL = [[0, 1.2], [40, 0.65], [156, 1], [204, 1], [320, 0.65]];

export class Plot {
  land = new Land();
  #canvas = /** @type {HTMLCanvasElement} */ (byId("plot"));
  #orientation = new Setting("orientation", ["North up", "Head up"], "North up");
  #vectorMinutes = new Setting("vector-minutes", [3, 6, 12, 30, 60], 6);
  #vectorKind = new Setting("vector-kind", ["True", "Relative"], "True");
  /** @type {?number} */
  #chosenStep = null;
  #step = 0;
  /** What the automatic range keeps in view, and which situation was the most urgent when that was chosen. */
  #framed = { id: "", leadId: "" };
  /** @type {Place[]} */
  #ownTrack = [];
  /** @type {[string, Pixel][]} */
  #marks = [];

  /** @param {number} steps Outwards; zero hands the range back to the most urgent threat. */
  zoom(steps) {
    if (steps === 0) this.frame("");
    else this.#chosenStep = Math.min(Math.max(this.#step + steps, 0), RANGES_M.length - 1);
  }

  /** Lets the range follow a target. @param {string} id */
  frame(id) {
    this.#chosenStep = null;
    this.#framed.id = id;
  }

  /** The id of the nearest target under a touch. @param {number} x @param {number} y */
  targetAt(x, y) {
    const touched = this.#marks.map(([id, [left, top]]) => ({ id, miss: Math.hypot(left - x, top - y) })).filter(({ miss }) => miss < REACH_PX);
    return touched.sort((a, b) => a.miss - b.miss).at(0)?.id;
  }

  /** @param {?Place} own */
  noteOwn(own) {
    if (own) this.#ownTrack = [...this.#ownTrack.slice(1 - OWN_TRACK_POINTS), own];
  }

  /** @param {View} view */
  draw(view) {
    const { picture } = view.snapshot;
    this.#drawControls();
    const centre = (picture.site.circles ? picture.site.position : picture.own) ?? picture.site.position;
    this.#step = this.#chosenStep ?? fittingStep(picture, this.#framedIn(view), centre);
    const range = RANGES_M[this.#step];
    const head = headOf(picture);
    const wantsHeadUp = this.#orientation.value === "Head up";
    const sheet = new Sheet(this.#canvas, centre ?? { lat: 0, lon: 0 }, range, wantsHeadUp ? (head ?? 0) : 0);
    this.#marks = [];
    if (!centre) return sheet.write("No own position", sheet.em, sheet.em, "ink");

    const vectors = { seconds: this.#vectorMinutes.value * 60, against: this.#vectorKind.value === "Relative" ? picture.own : null };
    this.land.draw(sheet);
    drawRings(sheet, range);
    const marked = view.threats.filter((threat) => threat.urgency || threat === view.chosen);
    marked.forEach((threat) => drawForecast(sheet, threat, threat === view.chosen));
    drawTrack(sheet, this.#ownTrack);
    drawTrack(sheet, view.history.flatMap(({ lat, lon }) => (lat === null || lon === null ? [] : [{ lat, lon }])));
    const shown = drawTargets(sheet, view.contacts, vectors);
    drawStation(sheet, view);
    drawOwn(sheet, picture, vectors, range);
    drawKey(sheet, picture, range, wantsHeadUp && head === null ? "No heading: north up" : "");
    const isMarked = (/** @type {Contact} */ { id, threat }) => id === view.chosenId || threat?.urgency;
    for (const [contact, at] of shown) if (isMarked(contact)) markTarget(sheet, contact, at, contact.id === view.chosenId);
    drawCourses(sheet, view.snapshot, range * sheet.scale);
    drawZones(sheet, picture);
    if (shown.length <= MOST_NAMED) for (const [contact, at] of shown) if (!isMarked(contact)) sheet.label(contact.name, at, "faint");
    drawBearings(sheet, range);
    this.#marks = shown.map(([{ id }, at]) => [id, at]);
    if (picture.own && view.threats.some(({ id }) => id === "position")) this.#marks.push(["position", sheet.pixel(picture.own)]);
  }

  /** @param {View} view */
  #framedIn({ lead, threats, contacts }) {
    const leadId = lead?.alert.id ?? "";
    if (this.#framed.leadId !== leadId) this.#framed = { id: "", leadId };
    const isFramed = (/** @type {{id: string}} */ { id }) => id === this.#framed.id;
    return threats.find(isFramed) ?? contacts.find(isFramed) ?? threats.find(({ urgency }) => urgency) ?? threats.find(({ kind }) => kind !== "position");
  }

  #drawControls() {
    const cycle = (/** @type {Setting<string | number>} */ setting, /** @type {string} */ name, unit = "") =>
      button(setting.name, `${setting.value}${unit}`, () => setting.next(), { title: name, "aria-label": `${name}: ${setting.value}${unit}` });
    show(byId("plot-controls"),
      cycle(this.#orientation, "Orientation"),
      cycle(this.#vectorKind, "Vectors"),
      cycle(this.#vectorMinutes, "Vector length", " min"),
      button("zoom-in", "+", () => this.zoom(-1), { "aria-label": "Zoom in" }),
      button("zoom-out", "−", () => this.zoom(1), { "aria-label": "Zoom out" }),
      button("zoom-auto", "Auto", () => this.zoom(0), { "aria-pressed": this.#chosenStep === null }));
  }
}

/** Under way and without a compass, the course stands in for the heading. @param {Picture} picture */
const headOf = ({ own, site }) => own?.heading_deg ?? (own && site.profile === "vessel" ? own.course_deg : null);

/** @param {Picture} picture @param {Threat | Contact | undefined} target @param {?Place} centre */
function fittingStep({ site }, target, centre) {
  let needed = USUAL_RANGE_M;
  if (target?.kind === "position" && site.circles) needed = Math.max(site.circles.riser_limit_m, target.range_m ?? 0);
  else if (target?.kind === "position" && "alongside" in target && target.alongside) needed = target.alongside.length_m + (target.alongside.clearance_m ?? 0);
  else if (target && target.lat !== null && target.lon !== null && centre) {
    const { north, east } = offset(centre, { lat: target.lat, lon: target.lon });
    needed = Math.max(Math.hypot(north, east) * 1.05, 2 * site.ship_zone_m);
  }
  const step = RANGES_M.findIndex((range) => range >= needed);
  return step < 0 ? RANGES_M.length - 1 : step;
}

/** Two range rings, the outer with a mark every 10°. @param {Sheet} sheet @param {number} range */
function drawRings(sheet, range) {
  const pen = sheet.use("line");
  const centre = sheet.pixel(sheet.centre);
  const radius = range * sheet.scale;
  for (const share of [0.5, 1]) sheet.circle(centre, radius * share);
  for (let degrees = 0; degrees < 360; degrees += 10) {
    sheet.line([sheet.toward(centre, degrees, radius), sheet.toward(centre, degrees, radius - sheet.em * (degrees % 30 === 0 ? 0.7 : 0.35))]);
  }
  pen.stroke();
}

/** True bearings around the outer ring. @param {Sheet} sheet @param {number} range */
function drawBearings(sheet, range) {
  for (let degrees = 0; degrees < 360; degrees += 30) {
    const at = sheet.toward(sheet.pixel(sheet.centre), degrees, range * sheet.scale + sheet.em * 0.95);
    sheet.mark(degrees === 0 ? "N" : bearing(degrees).slice(0, 3), at, degrees === 0 ? "ink" : "faint");
  }
}

/** @param {Sheet} sheet @param {Picture} picture */
function drawZones(sheet, { site }) {
  const { circles, ship_zone_m: ships, iceberg_zone_m: ice } = site;
  /** @type {[string, number | undefined, string, number[], number][]} */
  const zones = [
    ["Yellow", circles?.yellow_m, "caution", [3, 4], 200],
    [circles?.red_m === circles?.riser_limit_m ? "Red, riser limit" : "Red", circles?.red_m, "alarm", [], 330],
    ["Riser limit", circles?.red_m === circles?.riser_limit_m ? 0 : circles?.riser_limit_m, "ink", [10, 4], 215],
    [ships === ice ? "Zone" : "Ship zone", ships, "accent", [6, 4], 250],
    ["Ice zone", ships === ice ? 0 : ice, "accent", [2, 4], 110],
  ];
  const centre = sheet.pixel(sheet.centre);
  for (const [name, metres = 0, colour, dashes, side] of zones) {
    const pixels = metres * sheet.scale;
    if (pixels < 6) continue;
    const pen = sheet.use(colour, 2, dashes);
    sheet.circle(centre, pixels);
    pen.stroke();
    if (pixels > 2 * sheet.em) sheet.label(`${name} ${distance(metres)}`, sheet.toward(centre, side, pixels + sheet.em * 0.5), colour, 0);
  }
}

/** @param {Threat | undefined} threat */
const tone = (threat) => (threat?.urgency === "emergency" ? "alarm" : (threat?.urgency ?? "accent"));

/** @param {Sheet} sheet @param {Threat} threat @param {boolean} withSpread */
function drawForecast(sheet, threat, withSpread) {
  if (threat.lat === null || threat.lon === null) return;
  const pen = sheet.use(tone(threat));
  // A circle larger than the view would only tint all of it.
  const spread = threat.forecast.filter((point) => withSpread && point.radius90_m * sheet.scale < sheet.height / 2);
  spread.forEach((point) => sheet.circle(sheet.pixel(point), point.radius90_m * sheet.scale));
  pen.globalAlpha = 0.1;
  pen.fill();
  pen.globalAlpha = 0.2;
  pen.stroke();
  pen.globalAlpha = 1;
  sheet.use(tone(threat), 2, [7, 5]);
  sheet.line([{ lat: threat.lat, lon: threat.lon }, ...threat.forecast].map((place) => sheet.pixel(place)));
  pen.stroke();
}

/** @param {Sheet} sheet @param {Place[]} places */
function drawTrack(sheet, places) {
  const pen = sheet.use("faint", 2, [1, 4]);
  sheet.line(places.map((place) => sheet.pixel(place)));
  pen.stroke();
}

/** One path for each kind, so that thousands of targets cost a few strokes. @param {Sheet} sheet @param {Contact[]} contacts @param {Vectors} vectors */
function drawTargets(sheet, contacts, vectors) {
  /** @type {[Contact, Pixel][]} */
  const shown = [];
  for (const [kind, corners, colour] of /** @type {const} */ ([["ship", SHIP, "third"], ["iceberg", ICEBERG, "second"]])) {
    const pen = sheet.use(colour, contacts.length > 200 ? 1 : 1.5);
    for (const contact of contacts.filter((each) => each.kind === kind)) {
      const at = sheet.pixel(contact);
      if (!sheet.shows(at)) continue;
      shown.push([contact, at]);
      sheet.shape(at, kind === "ship" ? (contact.course_deg ?? 0) : sheet.up, sheet.em * 0.6, corners);
      // As on a radar, a lost target is crossed out and has no vector.
      if (contact.stale) [45, 135].forEach((turn) => sheet.line([0.7, -0.7].map((share) => sheet.toward(at, sheet.up + turn, sheet.em * share))));
      else addVector(sheet, at, contact, vectors);
    }
    pen.stroke();
  }
  return shown;
}

/** @param {Sheet} sheet @param {Pixel} at @param {Motion} motion @param {Vectors} vectors */
function addVector(sheet, at, motion, { seconds, against }) {
  const velocity = relativeVelocity(motion, against);
  if (velocity) sheet.line([at, sheet.shifted(at, velocity, seconds * sheet.scale)]);
}

/** @param {Sheet} sheet @param {Picture} picture @param {Vectors} vectors @param {number} range */
function drawOwn(sheet, picture, vectors, range) {
  const { own, site } = picture;
  if (!own) return;
  const at = sheet.pixel(own);
  const head = headOf(picture);
  if (own.heading_deg !== null && !site.circles) {
    const pen = sheet.use("faint", 0.7);
    sheet.line([at, sheet.toward(at, own.heading_deg, range * sheet.scale)]);
    pen.stroke();
  }
  const pen = sheet.use("ink", 2);
  if (head === null) sheet.circle(at, sheet.em * 0.4);
  else sheet.shape(at, head, sheet.em * 0.6, HULL);
  if (own.quality === "good") pen.fill();
  if (!site.circles) addVector(sheet, at, own, vectors);
  pen.stroke();
  sheet.reserve(at[0] - sheet.em * 0.6, at[1] - sheet.em * 0.6, sheet.em * 1.2, sheet.em * 1.2);
}

/** A ring for an alert, and a broken square for the chosen target. @param {Sheet} sheet @param {Contact} contact @param {Pixel} at @param {boolean} isChosen */
function markTarget(sheet, { name, threat }, at, isChosen) {
  const pen = sheet.use(tone(threat), 2);
  if (threat?.urgency) sheet.circle(at, sheet.em * 0.9);
  const [x, y] = at;
  const half = sheet.em * 1.2;
  for (const across of isChosen ? [-half, half] : []) {
    for (const down of [-half, half]) sheet.line([[x + across / 2, y + down], [x + across, y + down], [x + across, y + down / 2]]);
  }
  pen.stroke();
  sheet.label(name, at, tone(threat), sheet.em * 1.5);
}

/** @param {Sheet} sheet @param {Picture} picture @param {number} range @param {string} remark */
function drawKey(sheet, { weather }, range, remark) {
  const { em } = sheet;
  const flows = /** @type {const} */ ([
    ["Wind", weather.wind_mps, weather.wind_from_deg, "from", 180],
    ["Current", weather.current_mps, weather.current_to_deg, "to", 0],
  ]);
  flows.forEach(([name, strength, direction, way, turn], row) => {
    const known = strength !== null && direction !== null;
    const at = /** @type {Pixel} */ ([em * 1.1, em * (1.1 + 1.6 * row)]);
    sheet.write(known ? `${name} ${speed(strength)} ${way} ${bearing(direction)}` : `${name} unknown`, em * 2.2, at[1] - em / 2, "ink");
    if (!known) return;
    const pen = sheet.use("ink");
    sheet.shape(at, direction + turn, em * 0.7, [[0, 1], [150, 1], [180, 0.4], [210, 1]]);
    pen.fill();
  });
  sheet.write(`Ring ${range < MILE_M / 2 ? distance(range) : `${range / MILE_M} NM`}`, em * 0.6, sheet.height - em * 1.6, "ink");
  if (remark) sheet.write(remark, em * 0.6, sheet.height - em * 2.9, "warning");
}
