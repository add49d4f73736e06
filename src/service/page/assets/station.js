// Own unit on station: announcing a move, its end on the plot, and the hull beside a structure.

/** @import {Threat, View} from "./types.js" */
/** @import {Sheet} from "./sheet.js" */
/** @import {Child} from "./dom.js" */
import { button, byId, facts, html } from "./dom.js";
import { bearing, distance } from "./units.js";

/** Each field of the command, its label and its largest value. @type {[string, string, number][]} */
const FIELDS = [["bearing_deg", "Towards, °", 360], ["distance_m", "Distance, m", 1000], ["heading_deg", "New heading, °", 360]];

/** @param {Threat} threat @param {View["send"]} send @returns {Child} */
export function moveForm({ kind, move_end: end }, send) {
  if (kind !== "position") return null;
  const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (byId(`move-${name}`));
  const announce = async () => {
    const given = FIELDS.filter(([name]) => field(name).value !== "").map(([name]) => [name, field(name).valueAsNumber]);
    if (await send("cmd/move", Object.fromEntries(given))) FIELDS.forEach(([name]) => (field(name).value = ""));
  };
  const input = (/** @type {string} */ name, /** @type {string} */ label, /** @type {number} */ max) =>
    html("input", { id: `move-${name}`, "data-key": name, "aria-label": label, type: "number", min: 0, max, step: "any", inputmode: "decimal" });
  const place = end && `${distance(Math.hypot(end.north_m, end.east_m))} from the site, towards ${bearing((Math.atan2(end.east_m, end.north_m) * 180 / Math.PI + 360) % 360)}`;
  return html("div", { class: "move", "data-key": "move" },
    html("h3", {}, "Planned move or turn"),
    html("p", { class: place ? "" : "faint" }, place ? `A move ends ${place}.` : "Announce it first, unless the DP system sends its set point."),
    facts(FIELDS.map(([name, label, max]) => [label, input(name, label, max)])),
    html("div", {}, button("announce move", "Announce", announce), button("withdraw move", "Withdraw", () => send("cmd/move", { cancel: true }))));
}

/** The side and the clearance of a vessel alongside. @param {Threat} position */
export function sideOf({ alongside }) {
  if (typeof alongside?.clearance_m !== "number") return false;
  const side = alongside.side ? `, ${alongside.side} side` : "";
  return `${distance(alongside.clearance_m)} off ${alongside.structure ?? "the structure"}${side}`;
}

/** @param {Sheet} sheet @param {View} view */
export function drawStation(sheet, { snapshot: { picture: { own, site } }, threats }) {
  const { alongside, move_end: end } = threats.find(({ kind }) => kind === "position") ?? {};
  if (alongside && own && own.heading_deg !== null) {
    const { length_m: length, beam_m: beam } = alongside;
    const angle = Math.atan2(beam, length) * 180 / Math.PI;
    const pen = sheet.use("ink", 1);
    sheet.shape(sheet.pixel(own), own.heading_deg, Math.hypot(length, beam) / 2 * sheet.scale, [[angle, 1], [180 - angle, 1], [180 + angle, 1], [-angle, 1]]);
    pen.stroke();
  }
  if (end && site.position) {
    const at = sheet.shifted(sheet.pixel(site.position), { north: end.north_m, east: end.east_m }, sheet.scale);
    const pen = sheet.use("accent", 2);
    for (const turn of [0, 90]) sheet.line([0.6, -0.6].map((share) => sheet.toward(at, sheet.up + turn, sheet.em * share)));
    pen.stroke();
  }
}
