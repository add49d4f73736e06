// On station: announcing a move, and a vessel beside a structure.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch } from "./bridge.js";
import { blackout, rig } from "./scenes.js";
import { SIZES, Stage } from "./stage.js";

const browser = await launch();
after(() => browser.close());

async function open(t, snapshot) {
  const stage = await Stage.open(browser, SIZES["a large screen"], snapshot);
  t.after(async () => {
    await stage.close();
    assert.deepEqual(stage.problems, []);
  });
  return stage;
}

test("a move is announced, and what is typed outlives the redrawing", async (t) => {
  const stage = await open(t, rig([{ ...blackout(), urgency: null, move_end: { north_m: -12, east_m: 16 } }], { alerts: [] }));
  const press = async (role, name) => {
    await stage.pass(1500);
    await stage.page.getByRole(role, { name }).first().click();
  };
  await press("tab", "Actions");
  await stage.page.getByLabel("Towards").fill("45");
  await stage.pass(1500);
  await stage.page.getByLabel("Distance").fill("12.5");
  assert.match(await stage.page.textContent(".move"), /A move ends 20\sm from the site, towards 127/);
  await press("button", "Announce");
  await press("button", "Withdraw");
  assert.deepEqual(await stage.received(2), [{ topic: "cmd/move", bearing_deg: 45, distance_m: 12.5 }, { topic: "cmd/move", cancel: true }]);
});

test("alongside, the limit is contact and the side is given", async (t) => {
  const alongside = { structure: "ECHO", clearance_m: 22, side: "blow-on", length_m: 76, beam_m: 19 };
  const snapshot = rig([{ ...blackout(), alongside, p_control_lost: 0.9, outcomes: { ok: 0.2, disconnect: 0.7, damage: 0.1 } }]);
  Object.assign(snapshot.picture.site, { profile: "alongside", circles: null });
  const { page } = await open(t, snapshot);
  assert.match(await page.textContent(".steps .limit"), /^Contact/);
  const why = await page.textContent("#details");
  for (const words of [/22\sm off ECHO, blow-on side/, /Control is lost90/, /Touches the structure/, /Pulls off/]) assert.match(why, words);
});
