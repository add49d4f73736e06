// The chart's land and structures on the plot.

/** @import {Polygon} from "./types.js" */
/** @import {Sheet} from "./sheet.js" */
import { RADIANS } from "./sheet.js";

const METRES_PER_DEGREE = 111200;

export class Land {
  /** @type {?number} */
  #edition = null;
  /** @type {(Polygon & {box: number[]})[]} */
  #polygons = [];

  /** Loads the chart when it has changed. @param {?number} edition @param {() => Promise<Polygon[]>} load */
  follow(edition, load) {
    if (edition === this.#edition) return;
    this.#edition = edition;
    this.#polygons = [];
    if (edition === null) return;
    const keep = (/** @type {Polygon[]} */ polygons) => {
      if (edition === this.#edition) this.#polygons = polygons.map((polygon) => ({ ...polygon, box: boxOf(polygon.rings[0]) }));
    };
    // If it fails, the next snapshot asks again.
    load().then(keep, () => (this.#edition = null));
  }

  /** @param {Sheet} sheet */
  draw(sheet) {
    const { lat, lon } = sheet.centre;
    const reach = Math.hypot(sheet.width, sheet.height) / 2 / sheet.scale / METRES_PER_DEGREE;
    const across = reach / Math.cos(lat * RADIANS);
    const isInView = (/** @type {number[]} */ [west, south, east, north]) =>
      south < lat + reach && north > lat - reach && [0, 360, -360].some((turn) => west < lon + turn + across && east > lon + turn - across);
    const pen = sheet.use("land");
    for (const { rings } of this.#polygons.filter(({ box }) => isInView(box))) {
      for (const ring of rings) sheet.line(ring.map(([x, y]) => sheet.pixel({ lon: x, lat: y })));
    }
    pen.fill();
    pen.strokeStyle = sheet.style.getPropertyValue("--shore");
    pen.stroke();
  }
}

/** West, south, east and north. @param {[number, number][]} ring */
const boxOf = (ring) =>
  ring.reduce(([west, south, east, north], [x, y]) => [Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y)], [180, 90, -180, -90]);
