// What the officer tells the daemon about the crew and the operation.

/** @import {View} from "./types.js" */
import { facts, html, select } from "./dom.js";
import { words } from "./units.js";

const OPERATIONS = ["connected", "disconnected", "transit"];

/** @param {View} view */
export function crewPanel({ snapshot: { picture, status }, send }) {
  const options = (/** @type {string[]} */ names) => names.map((name) => /** @type {[string, string]} */ ([name, words(name)]));
  const factor = (/** @type {string} */ name, /** @type {string[]} */ levels) =>
    select(name, name, [["", "As modelled"], ...options(levels)], picture.crew[name] ?? "", (level) => send("in/crew", { [name]: level || null }));
  const change = (/** @type {string} */ state) => {
    if (state === "connected" || confirm(`Mark the unit as ${state}? It is then no longer watched at its site.`)) send("cmd/operation", { state });
  };
  return [
    html("h3", {}, "The crew's factors"),
    facts(Object.entries(picture.crew_levels).map(([name, levels]) => [words(name), factor(name, levels)])),
    picture.site.profile !== "vessel" && html("div", {},
      html("h3", {}, "Operation"),
      facts([["The unit is", select("operation", "Operation", options(OPERATIONS), status.operation, change)]])),
  ];
}
