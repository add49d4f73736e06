// What the officer tells the daemon about the crew and the operation.

/** @import {View} from "./types.js" */
import { facts, html, select } from "./dom.js";
import { words } from "./units.js";

const OPERATIONS = ["connected", "disconnected", "transit"];
/** A vessel is `connected` until she is told otherwise. @type {[string, string][]} */
const VESSEL_STATES = [["connected", "As AIS and motion show"], ["transit", "Under way"], ["anchored", "At anchor"], ["moored", "Moored"]];
/** @type {[string, string][]} */
const WATERS = [["auto", "As the chart shows"], ["open", "Open"], ["confined", "Confined"]];

/** @param {View} view */
export function crewPanel({ snapshot: { picture, status }, send }) {
  const options = (/** @type {string[]} */ names) => names.map((name) => /** @type {[string, string]} */ ([name, words(name)]));
  const factor = (/** @type {string} */ name, /** @type {string[]} */ levels) =>
    select(name, name, [["", "As modelled"], ...options(levels)], picture.crew[name] ?? "", (level) => send("in/crew", { [name]: level || null }));
  const change = (/** @type {string} */ state) => {
    if (state === "connected" || confirm(`Mark the unit as ${state}? It is then no longer watched at its site.`)) send("cmd/operation", { state });
  };
  const isVessel = picture.site.profile === "vessel";
  const choice = (/** @type {"waters" | "visibility"} */ name, /** @type {[string, string][]} */ choices) =>
    select(name, words(name), choices, status[name], (value) => send("cmd/operation", { [name]: value }));
  const isUnderWay = isVessel || status.operation === "transit";
  return [
    html("h3", {}, "Operation"),
    facts([
      isVessel
        ? ["Own ship", select("operation", "Operation", VESSEL_STATES, status.operation, (state) => send("cmd/operation", { state }))]
        : ["The unit is", select("operation", "Operation", options(OPERATIONS), status.operation, change)],
      ["Waters", isUnderWay && choice("waters", WATERS)],
      ["Visibility", isUnderWay && choice("visibility", options(["good", "restricted"]))],
    ]),
    html("h3", {}, "The crew's factors"),
    facts(Object.entries(picture.crew_levels).map(([name, levels]) => [words(name), factor(name, levels)])),
  ];
}
