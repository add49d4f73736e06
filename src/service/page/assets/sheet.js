// A sheet of sea on a canvas: places to pixels, plain shapes, and labels that keep out of each other's way.

/** @import {Place} from "./types.js" */
/** @typedef {[number, number]} Pixel */

const EARTH_RADIUS_M = 6371009;
export const RADIANS = Math.PI / 180;

/** Metres north and east, by great circle, so that the date line and the poles are ordinary. @param {Place} from @param {Place} to */
export function offset(from, to) {
  const [a, b, turn] = [from.lat * RADIANS, to.lat * RADIANS, (to.lon - from.lon) * RADIANS];
  const north = Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(turn);
  const east = Math.cos(b) * Math.sin(turn);
  const sine = Math.hypot(north, east);
  const arc = Math.atan2(sine, Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(turn));
  const scale = sine > 0 ? (EARTH_RADIUS_M * arc) / sine : 0;
  return { north: north * scale, east: east * scale };
}

export class Sheet {
  /** @type {number[][]} */
  #taken = [];
  /** @type {Map<string, string>} */
  #colours = new Map();

  /** @param {HTMLCanvasElement} canvas @param {Place} centre @param {number} range Metres to the outer ring. @param {number} up The true bearing of the top. */
  constructor(canvas, centre, range, up) {
    this.up = up;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    this.centre = centre;
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.style = getComputedStyle(canvas);
    this.em = parseFloat(this.style.fontSize) * 0.9;
    this.scale = Math.max(Math.min(this.width, this.height) / 2 - 1.7 * this.em, this.em) / range;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `${this.em}px system-ui, sans-serif`;
    this.pen.textBaseline = "top";
    this.pen.lineJoin = "round";
    this.use("sea").fillRect(0, 0, this.width, this.height);
  }

  /** @param {Place} place @returns {Pixel} */
  pixel(place) {
    return this.shifted([this.width / 2, this.height / 2], offset(this.centre, place), this.scale);
  }

  /** @param {Pixel} from @param {{north: number, east: number}} shift @param {number} factor Pixels for each unit of it. @returns {Pixel} */
  shifted([x, y], { north, east }, factor) {
    const sine = Math.sin(this.up * RADIANS);
    const cosine = Math.cos(this.up * RADIANS);
    return [x + factor * (east * cosine - north * sine), y - factor * (north * cosine + east * sine)];
  }

  /** @param {Pixel} from @param {number} degrees True. @param {number} pixels */
  toward(from, degrees, pixels) {
    return this.shifted(from, { north: Math.cos(degrees * RADIANS), east: Math.sin(degrees * RADIANS) }, pixels);
  }

  /** @param {Pixel} pixel */
  shows([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /** Starts a new path in one of the palette's colours. @param {string} name @param {number} [width] @param {number[]} [dashes] */
  use(name, width = 1, dashes = []) {
    if (!this.#colours.has(name)) this.#colours.set(name, this.style.getPropertyValue(`--${name}`));
    this.pen.fillStyle = this.pen.strokeStyle = this.#colours.get(name) ?? "";
    this.pen.lineWidth = width;
    this.pen.setLineDash(dashes);
    this.pen.beginPath();
    return this.pen;
  }

  /** Adds to the path. @param {Pixel[]} pixels */
  line(pixels) {
    pixels.forEach(([x, y], index) => (index === 0 ? this.pen.moveTo(x, y) : this.pen.lineTo(x, y)));
  }

  /** Adds to the path. @param {Pixel} centre @param {number} pixels */
  circle([x, y], pixels) {
    this.pen.moveTo(x + pixels, y);
    this.pen.arc(x, y, pixels, 0, 2 * Math.PI);
  }

  /** Adds a closed shape, its corners given as bearings and shares of `size`. @param {Pixel} at @param {number} heading @param {number} size @param {number[][]} corners */
  shape(at, heading, size, corners) {
    const pixels = corners.map(([degrees, share]) => this.toward(at, heading + degrees, share * size));
    this.line([...pixels, pixels[0]]);
  }

  /** Keeps labels off this box. @param {number} x @param {number} y @param {number} width @param {number} height */
  reserve(x, y, width, height) {
    this.#taken.push([x, y, width, height]);
  }

  /** Writes beside a point, wherever there is room; not at all if there is none. @param {string} text @param {Pixel} at @param {string} colour @param {number} [gap] */
  label(text, [x, y], colour, gap = this.em * 0.8) {
    const [width, height] = [this.pen.measureText(text).width, this.em * 1.15];
    const spots = [[x + gap, y - height / 2], [x - gap - width, y - height / 2], [x - width / 2, y - gap - height], [x - width / 2, y + gap]];
    const spot = spots.find(([left, top]) => this.#isFree(left, top, width, height));
    if (spot) this.write(text, spot[0], spot[1], colour);
  }

  /** Writes small on a point, unless something else is written there. @param {string} text @param {Pixel} at @param {string} colour */
  mark(text, [x, y], colour) {
    const size = this.em * 0.75;
    this.pen.save();
    this.pen.font = `${size}px system-ui, sans-serif`;
    const { width } = this.pen.measureText(text);
    if (this.#isFree(x - width / 2, y - size / 2, width, size)) this.use(colour).fillText(text, x - width / 2, y - size / 2);
    this.pen.restore();
  }

  /** @param {number} left @param {number} top @param {number} width @param {number} height */
  #isFree(left, top, width, height) {
    return this.shows([left, top]) && this.shows([left + width, top + height]) &&
      this.#taken.every(([x, y, w, h]) => left > x + w || left + width < x || top > y + h || top + height < y);
  }

  /** @param {string} text @param {number} x @param {number} y @param {string} colour */
  write(text, x, y, colour) {
    const [width, height] = [this.pen.measureText(text).width, this.em * 1.15];
    this.reserve(x, y, width, height);
    this.use("sea").fillRect(x - 2, y - 2, width + 4, height + 2);
    this.use(colour).fillText(text, x, y);
  }
}
