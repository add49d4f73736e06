// The health of each feed.

/** @import {View} from "./types.js" */
import { facts, html } from "./dom.js";
import { duration, words } from "./units.js";

/** @param {View} view */
export function feedsPanel({ snapshot: { status, alerts } }) {
  const row = (/** @type {string} */ tag, /** @type {(string | Node)[]} */ cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  const rows = status.feeds.map(({ source, kind, age_s, quality }) => {
    const fault = alerts.find(({ id, state }) => state !== "rectified" && (id === `feed-${source}` || (kind === "position" && id === `sensor-${source}`)));
    const trouble = fault?.title ?? (quality === "good" ? "" : words(quality));
    const health = trouble ? html("span", { class: "caution" }, html("span", { class: "priority" }, trouble)) : "Good";
    return row("td", [source, kind === "ais" ? "AIS" : words(kind), duration(age_s), health]);
  });
  const rejected = Object.entries(status.rejected);
  return [
    rows.length > 0 ? html("table", {}, row("th", ["Source", "Data", "Age", "Health"]), ...rows) : html("p", {}, "No feed has sent anything yet."),
    html("h3", {}, rejected.length > 0 ? "Dropped as unreadable" : "Nothing was dropped"),
    facts(rejected.map(([cause, count]) => [words(cause), String(count)])),
  ];
}
