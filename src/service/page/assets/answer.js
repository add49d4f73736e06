// The two buttons that are always in view: Acknowledge for the headline's alert, and Silence for everything.

/** @import {View} from "./types.js" */
import { button, byId, html, show } from "./dom.js";
import { awaitsAcknowledgement, orderKey, titleOf } from "./situations.js";

/** @param {View} view @param {boolean} isSounding @param {() => void} silence */
export function drawAnswer({ lead, command }, isSounding, silence) {
  // It never passes on to the next alert: that is not the one beside it.
  const acknowledge = lead && awaitsAcknowledgement(lead.alert)
    ? button(`answer ${orderKey(lead.alert)}`, ["Acknowledge", html("small", {}, titleOf(lead))], () => command(lead.alert, "ack"), { class: "main" })
    : html("button", { type: "button", disabled: true }, lead?.alert.state === "acknowledged" && lead.alert.priority !== "caution" ? "Acknowledged" : "Acknowledge");
  byId("answer").className = lead?.alert.priority ?? "calm";
  show(byId("answer"), acknowledge, button("silence", "Silence", silence, { disabled: !isSounding }));
}
