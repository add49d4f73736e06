// What the officer has set on this display. The browser keeps it, so that a reload at night does not dazzle.

import { byId } from "./dom.js";

const input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id));

/** A setting that steps through a few values. @template T */
export class Setting {
  /** @param {string} name @param {T[]} values @param {T} usual */
  constructor(name, values, usual) {
    this.name = name;
    this.values = values;
    this.value = values.find((value) => String(value) === localStorage.getItem(name)) ?? usual;
  }

  next() {
    this.value = this.values[(this.values.indexOf(this.value) + 1) % this.values.length];
    localStorage.setItem(this.name, String(this.value));
  }
}

/** The name that goes into the journal. */
export const operator = () => input("operator").value.trim() || "bridge display";

export function followPreferences() {
  const palette = new Setting("palette", ["day", "night"], matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day");
  const usePalette = () => {
    document.documentElement.classList.toggle("night", palette.value === "night");
    byId("palette").textContent = palette.value === "night" ? "Day" : "Night";
  };
  usePalette();
  byId("palette").addEventListener("click", () => {
    palette.next();
    usePalette();
  });

  const dim = () => (byId("shade").style.opacity = String(1 - input("dimmer").valueAsNumber / 100));
  keep("dimmer", "100");
  dim();
  byId("dimmer").addEventListener("input", dim);
  keep("operator", "");
}

/** @param {string} id @param {string} usual */
function keep(id, usual) {
  input(id).value = localStorage.getItem(id) ?? usual;
  input(id).addEventListener("input", () => localStorage.setItem(id, input(id).value));
}
