// The list of all ships and icebergs, sorted by any column.

/** @import {Contact, View} from "./types.js" */
import { button, html } from "./dom.js";
import { bearing, distance, duration, prose } from "./units.js";

/** More rows than this would slow each redraw. Sorting brings any target into the list, and the plot has all. */
const MOST_ROWS = 100;

/** @typedef {{value: (contact: Contact) => number | string | null | undefined, text: (contact: Contact, now: number) => ?string}} Column */
/** @type {Record<string, Column>} */
const COLUMNS = {
  Name: { value: ({ name }) => name, text: ({ name }) => name },
  Range: { value: ({ range_m }) => range_m, text: ({ range_m }) => (range_m === null ? null : distance(range_m)) },
  BRG: { value: ({ bearing_deg }) => bearing_deg, text: ({ bearing_deg }) => (bearing_deg === null ? null : bearing(bearing_deg)) },
  CPA: { value: ({ approach }) => approach?.metres, text: ({ approach }) => approach && distance(approach.metres) },
  TCPA: { value: ({ approach }) => approach?.time, text: ({ approach }, now) => approach && duration((approach.time - now) / 1000) },
};

/** With no column, the most urgent come first. */
let sorting = { column: "", sign: 1 };

/** Rising, then falling, then back to the order of urgency. @param {string} column */
function sortBy(column) {
  if (sorting.column !== column) sorting = { column, sign: 1 };
  else sorting = sorting.sign > 0 ? { column, sign: -1 } : { column: "", sign: 1 };
}

/** What has no value comes last either way. @param {Contact} a @param {Contact} b */
function compare(a, b) {
  const [first, second] = [a, b].map((contact) => COLUMNS[sorting.column].value(contact) ?? null);
  if (first === null || second === null) return Number(first === null) - Number(second === null);
  return sorting.sign * (typeof first === "string" ? first.localeCompare(String(second)) : first - Number(second));
}

/** @param {View} view */
export function targetsPanel({ contacts, chosenId, choose, now }) {
  if (contacts.length === 0) return [html("p", { class: "faint" }, "No ship or iceberg is being tracked.")];
  const sorted = sorting.column ? contacts.toSorted(compare) : contacts;
  const heading = (/** @type {string} */ column) => {
    const arrow = sorting.column === column && html("small", {}, sorting.sign > 0 ? "▲" : "▼");
    return button(`sort ${column}`, [column, arrow], () => sortBy(column), { "aria-pressed": sorting.column === column, "aria-label": `Sort by ${column}` });
  };
  const row = (/** @type {Contact} */ contact) => {
    const { id, threat, stale } = contact;
    const cells = Object.values(COLUMNS).map(({ text }) => html("span", {}, prose(text(contact, now) ?? "–")));
    if (threat?.urgency) cells[0].prepend(html("span", { class: "priority", role: "img", "aria-label": threat.urgency }));
    return button(`target ${id}`, cells, () => choose(id), { class: `target ${threat?.urgency ?? "calm"}${stale ? " lost" : ""}`, "aria-current": id === chosenId });
  };
  return [
    html("div", { class: "target columns" }, ...Object.keys(COLUMNS).map(heading)),
    ...sorted.slice(0, MOST_ROWS).map(row),
    sorted.length > MOST_ROWS && html("p", { class: "faint" }, `The first ${MOST_ROWS} of ${sorted.length}.`),
  ];
}
