// Under way: the ring of courses that are clear, and the course that is advised.

/** @import {Snapshot} from "./types.js" */
/** @import {Sheet} from "./sheet.js" */
import { bearing } from "./units.js";

/** @param {Sheet} sheet @param {Snapshot} snapshot @param {number} radius Of the outer ring, in pixels. */
export function drawCourses(sheet, { picture, manoeuvre }, radius) {
  if (!picture.own) return;
  const own = sheet.pixel(picture.own);
  const ring = radius - sheet.em;
  if (picture.clear_courses_deg) {
    // What is not clear is thin and broken, so that the two differ without colour.
    const all = sheet.use("warning", 2, [3, 5]);
    sheet.circle(own, ring);
    all.stroke();
    const clear = sheet.use("third", sheet.em * 0.4);
    for (const [from, to] of picture.clear_courses_deg) {
      const steps = Math.ceil((to - from) / 2);
      sheet.line(Array.from({ length: steps + 1 }, (_, step) => sheet.toward(own, from + ((to - from) * step) / steps, ring)));
    }
    clear.stroke();
    const key = "Thick ring: clear courses";
    sheet.write(key, sheet.width - sheet.pen.measureText(key).width - sheet.em * 0.6, sheet.height - sheet.em * 1.6, "third");
  }
  if (!manoeuvre || manoeuvre.speed_mps === 0) return;
  const end = sheet.toward(own, manoeuvre.course_deg, ring);
  const pen = sheet.use("accent", 2, [12, 4]);
  sheet.line([own, end]);
  pen.stroke();
  const verb = { "stand-on": "Keep", act: manoeuvre.turn_deg === 0 ? "Keep" : "Steer", hold: "Hold", resume: "Resume" }[manoeuvre.phase];
  sheet.label(`${verb} ${bearing(manoeuvre.course_deg)}`, sheet.toward(own, manoeuvre.course_deg, ring * 0.8), "accent");
}
