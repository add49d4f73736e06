// The plan view: own unit, zones, targets with their vectors, tracks and forecast spread, wind and current.

/** @import {Picture, Place, Target, Threat, View} from "./types.js" */
/** @import {Pixel} from "./sheet.js" */
import { byId } from "./dom.js";
import { Sheet, offset, toward } from "./sheet.js";
import { MILE_M, bearing, distance, speed } from "./units.js";

const RANGES_M = [30, 60, 120, 250, 500, ...[0.5, 1, 2, 3, 6, 12, 24, 50].map((miles) => miles * MILE_M)];
const USUAL_RANGE_M = 12 * MILE_M;
const VECTOR_S = 360;
/** Own track keeps a point for each snapshot: some ten minutes. */
const OWN_TRACK_POINTS = 600;
/** With more targets in view than this, only the threats are named. */
const MOST_NAMED = 12;
const SHIP = [[0, 1], [150, 0.75], [210, 0.75]];
const ICEBERG = [[0, 0.8], [90, 0.8], [180, 0.8], [270, 0.8]];
const HULL = [[0, 1.2], [40, 0.65], [156, 1], [204, 1], [320, 0.65]];

export class Plan {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("plan"));
  /** @type {?number} */
  #chosenStep = null;
  #step = 0;
  /** @type {Place[]} */
  #ownTrack = [];
  /** @type {[string, Pixel][]} */
  #marks = [];

  /** @param {number} steps Outwards; zero hands the range back to the chosen threat. */
  zoom(steps) {
    this.#chosenStep = steps === 0 ? null : Math.min(Math.max(this.#step + steps, 0), RANGES_M.length - 1);
  }

  /** The id of the threat under a touch. @param {number} x @param {number} y */
  threatAt(x, y) {
    return this.#marks.find(([, [left, top]]) => Math.hypot(left - x, top - y) < 28)?.[0];
  }

  /** @param {?Place} own */
  noteOwn(own) {
    if (own) this.#ownTrack = [...this.#ownTrack.slice(1 - OWN_TRACK_POINTS), own];
  }

  /** @param {View} view */
  draw(view) {
    const { picture } = view.snapshot;
    const centre = (picture.site.circles ? picture.site.position : picture.own) ?? picture.site.position;
    this.#step = this.#chosenStep ?? fittingStep(picture, view.chosen, centre);
    byId("zoom-auto").setAttribute("aria-pressed", String(this.#chosenStep === null));
    const sheet = new Sheet(this.#canvas, centre ?? { lat: 0, lon: 0 }, RANGES_M[this.#step]);
    const controls = byId("zoom");
    sheet.reserve(controls.offsetLeft, controls.offsetTop, controls.offsetWidth, controls.offsetHeight);
    if (!centre) return sheet.write("No own position", sheet.em, sheet.em, "ink");

    drawRings(sheet, RANGES_M[this.#step]);
    view.threats.filter((threat) => threat.urgency || threat === view.chosen).forEach((threat) => drawForecast(sheet, threat, threat === view.chosen));
    drawTrack(sheet, this.#ownTrack);
    drawTrack(sheet, view.history.flatMap(({ lat, lon }) => (lat === null || lon === null ? [] : [{ lat, lon }])));
    const shown = drawTargets(sheet, picture);
    drawOwn(sheet, picture);
    drawKey(sheet, picture, RANGES_M[this.#step]);
    this.#marks = view.threats.flatMap((threat) => markThreat(sheet, threat, threat === view.chosen));
    drawZones(sheet, picture);
    const unnamed = shown.filter(([target]) => !this.#marks.some(([id]) => id === target.id));
    if (shown.length <= MOST_NAMED) unnamed.forEach(([target, at]) => sheet.label(target.name ?? target.id, at, "faint"));
  }
}

/** @param {Picture} picture @param {Threat | undefined} threat @param {?Place} centre */
function fittingStep({ site }, threat, centre) {
  let needed = USUAL_RANGE_M;
  if (threat?.kind === "position" && site.circles && threat.urgency) needed = Math.max(site.circles.riser_limit_m, threat.range_m ?? 0);
  else if (threat && threat.kind !== "position" && threat.lat !== null && threat.lon !== null && centre) {
    const { north, east } = offset(centre, { lat: threat.lat, lon: threat.lon });
    needed = Math.max(Math.hypot(north, east) * 1.05, 2 * site.ship_zone_m);
  }
  const step = RANGES_M.findIndex((range) => range >= needed);
  return step < 0 ? RANGES_M.length - 1 : step;
}

/** @param {Sheet} sheet @param {number} range */
function drawRings(sheet, range) {
  const pen = sheet.use("line");
  for (const share of [0.5, 1]) sheet.circle(sheet.pixel(sheet.centre), range * share * sheet.scale);
  pen.stroke();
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
    if (pixels > 2 * sheet.em) sheet.label(`${name} ${distance(metres)}`, toward(centre, side, pixels + sheet.em * 0.5), colour, 0);
  }
}

/** @param {Threat} threat */
const tone = ({ urgency }) => (urgency === "emergency" ? "alarm" : (urgency ?? "accent"));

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

/** One path for each kind, so that thousands of targets cost a few strokes. @param {Sheet} sheet @param {Picture} picture */
function drawTargets(sheet, { ships, icebergs }) {
  /** @type {[Target, Pixel][]} */
  const shown = [];
  for (const [targets, corners, colour] of /** @type {const} */ ([[ships, SHIP, "third"], [icebergs, ICEBERG, "second"]])) {
    const pen = sheet.use(colour, targets.length > 200 ? 1 : 1.5);
    for (const target of targets) {
      const [at, course] = [sheet.pixel(target), target.course_deg ?? 0];
      if (!sheet.shows(at)) continue;
      shown.push([target, at]);
      sheet.shape(at, corners === SHIP ? course : 0, sheet.em * 0.6, corners);
      // As on a radar, a lost target is crossed out and has no vector.
      if (target.stale) [45, 135].forEach((turn) => sheet.line([toward(at, turn, sheet.em * 0.7), toward(at, turn, -sheet.em * 0.7)]));
      else if (target.course_deg !== null) sheet.line([at, toward(at, course, (target.speed_mps ?? 0) * VECTOR_S * sheet.scale)]);
    }
    pen.stroke();
  }
  return shown;
}

/** @param {Sheet} sheet @param {Picture} picture */
function drawOwn(sheet, { own, site }) {
  if (!own) return;
  const [at, pen] = [sheet.pixel(own), sheet.use("ink", 2)];
  const heading = own.heading_deg ?? (site.profile === "vessel" ? own.course_deg : null);
  if (heading === null) sheet.circle(at, sheet.em * 0.4);
  else sheet.shape(at, heading, sheet.em * 0.6, HULL);
  if (own.quality === "good") pen.fill();
  if (own.course_deg !== null && !site.circles) sheet.line([at, toward(at, own.course_deg, own.speed_mps * VECTOR_S * sheet.scale)]);
  pen.stroke();
  sheet.reserve(at[0] - sheet.em * 0.6, at[1] - sheet.em * 0.6, sheet.em * 1.2, sheet.em * 1.2);
}

/** @param {Sheet} sheet @param {Threat} threat @param {boolean} chosen @returns {[string, Pixel][]} */
function markThreat(sheet, threat, chosen) {
  if (threat.lat === null || threat.lon === null) return [];
  const at = sheet.pixel({ lat: threat.lat, lon: threat.lon });
  if (threat.kind !== "position" && (threat.urgency || chosen)) {
    const pen = sheet.use(tone(threat), chosen ? 3 : 1.5);
    sheet.circle(at, sheet.em * 0.95);
    pen.stroke();
    sheet.label(threat.name, at, tone(threat), sheet.em * 1.2);
  }
  return [[threat.id, at]];
}

/** @param {Sheet} sheet @param {Picture} picture @param {number} range */
function drawKey(sheet, { weather }, range) {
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
  sheet.write(`Ring ${distance(range)}`, em * 0.6, sheet.height - em * 2.9, "ink");
  sheet.write("North up, vectors 6 min", em * 0.6, sheet.height - em * 1.6, "faint");
}
