// Under way: the chart, the ring of clear courses, and what the officer says of the waters and of a ship.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, until } from "./bridge.js";
import { underWay } from "./scenes.js";
import { SIZES, Stage } from "./stage.js";

const browser = await launch();
after(() => browser.close());

async function open(t) {
  const stage = await Stage.open(browser, { ...SIZES["a large screen"], colorScheme: "light" }, underWay());
  t.after(async () => {
    await stage.close();
    assert.deepEqual(stage.problems, []);
  });
  return stage;
}

/** Whether a colour of the palette lies on a true bearing from the plot's centre, with north up. */
const liesOn = (page, degrees, name) => page.evaluate(([angle, colour]) => {
  const canvas = document.getElementById("plot");
  const wanted = getComputedStyle(canvas).getPropertyValue(`--${colour}`).trim();
  const pen = canvas.getContext("2d");
  const hex = (radius) => [...pen.getImageData(canvas.width / 2 + radius * Math.sin(angle), canvas.height / 2 - radius * Math.cos(angle), 1, 1).data]
    .slice(0, 3).map((part) => part.toString(16).padStart(2, "0")).join("");
  return Array.from({ length: Math.min(canvas.width, canvas.height) / 2 }, (_, radius) => `#${hex(radius)}`).includes(wanted);
}, [(degrees * Math.PI) / 180, name]);

test("land and the clear courses are drawn where they lie", async (t) => {
  const stage = await open(t);
  stage.chart = [{ name: null, rings: [[[-0.05, -0.1], [0.05, -0.1], [0.05, -0.05], [-0.05, -0.05], [-0.05, -0.1]]] }];
  const snapshot = underWay();
  Object.assign(snapshot.picture, { chart_edition: 1, clear_courses_deg: [[10, 40]] });
  await until("the land", async () => {
    await stage.show(snapshot);
    return liesOn(stage.page, 175, "land");
  });
  assert.equal(await liesOn(stage.page, 5, "land"), false);
  assert.deepEqual([await liesOn(stage.page, 25, "third"), await liesOn(stage.page, 335, "third")], [true, false]);
});

test("the officer marks a ship as attending, and says that the water is confined", async (t) => {
  const stage = await open(t);
  const press = async (role, name) => {
    await stage.pass(1500);
    await stage.page.getByRole(role, { name }).first().click();
  };
  await press("tab", "Targets");
  await press("button", /BRAVO/);
  await press("button", "Mark as attending");
  await press("tab", "Crew");
  await stage.page.getByLabel("Waters").selectOption("confined");
  assert.deepEqual(await stage.received(2), [
    { topic: "cmd/ship", ship: "ship-211000002", attending: true },
    { topic: "cmd/operation", waters: "confined" },
  ]);
});
