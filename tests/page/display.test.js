import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Bridge, SITE, launch, until } from "./bridge.js";

const browser = await launch();
after(() => browser.close());

/** Six hourly fixes of an iceberg that is some eight hours from the site, and coming straight for it. */
function sendIceberg(bridge, id) {
  const fix = (hoursAgo) => ({ id, time: new Date(Date.now() - hoursAgo * 3600e3), lat: SITE.lat + 0.008 * (8 + hoursAgo), lon: SITE.lon, length_m: 150 });
  bridge.publish("in/iceberg", ...[5, 4, 3, 2, 1, 0].map(fix));
}

const text = (bridge, selector) => bridge.page.locator(selector).innerText();
const press = (bridge, name) => bridge.page.getByRole("button", { name }).first().click();

test("a threat appears, and what the officer does about it is seen over MQTT", async (t) => {
  const bridge = await Bridge.open(t, browser);
  assert.match(await text(bridge, "#headline"), /No threat needs action/);
  sendIceberg(bridge, "A17");
  await bridge.page.waitForSelector("#headline.unacknowledged");
  assert.match(await text(bridge, "#headline"), /Iceberg A17[^]*Time left to act\s+\d+ (h|min) \d\d/);
  const { deadline } = await bridge.heard("out/alert/iceberg-A17", ({ state }) => state === "unacknowledged");
  assert.ok((await text(bridge, ".due")).includes(`by ${deadline.slice(11, 16)}`));
  assert.match(await text(bridge, ".cause"), /Decided by the (expected costs|rule “[a-z-]+”)\s+\w+/);
  assert.equal(await bridge.page.locator(".steps [aria-current=step]").count(), 1);

  await press(bridge, "Silence");
  await bridge.heard("out/event", (event) => event.change === "silenced");
  await bridge.page.waitForSelector(".alert.silenced");

  await bridge.page.fill("#operator", "second mate");
  await bridge.page.getByRole("button", { name: "Acknowledge", exact: true }).press("Enter");
  const change = await bridge.heard("out/event", (event) => event.change === "acknowledged");
  assert.deepEqual([change.id, change.by], ["iceberg-A17", "second mate"]);
  await bridge.page.waitForSelector(".alert.acknowledged");

  await bridge.page.getByRole("tab", { name: "Actions" }).click();
  await press(bridge, "tow started");
  await bridge.heard("out/threat/iceberg-A17", ({ advice }) => advice.options.some(({ status }) => status === "started"));
  await press(bridge, "protect-people started");
  await bridge.heard("out/event", (event) => event.action === "protect-people" && event.accepted);
  await bridge.page.waitForSelector('[aria-label="protect-people started"][aria-pressed=true]');
  assert.deepEqual(bridge.problems, []);
});

test("evidence and crew factors entered on the page reach the engine", async (t) => {
  const bridge = await Bridge.open(t, browser, { more: '[network.evac]\nmodel = "evacuation"' });
  await bridge.page.getByRole("tab", { name: "Networks" }).click();
  await bridge.page.getByLabel("Evidence on flooding", { exact: true }).selectOption("yes");
  await until("the paper's 0.8566", async () => (await text(bridge, "#details")).includes("85.7 %"));
  await bridge.page.getByRole("tab", { name: "Crew" }).click();
  await bridge.page.getByLabel("stress").selectOption("high");
  await bridge.heard("out/event", (event) => event.command === "crew" && event.accepted);
});

test("the plant is shown, and a failure is reported by hand and withdrawn", async (t) => {
  const bridge = await Bridge.open(t, browser, { profile: "drilling" });
  bridge.publish("in/plant/pms", { "generator-1": "failed" });
  await bridge.page.getByRole("tab", { name: "Plant" }).click();
  await until("the sensor's report", async () => (await text(bridge, "#details")).includes("generator-1 has failed"));
  const state = () => bridge.page.getByLabel("State of generator-2");
  await state().selectOption("failed");
  await bridge.heard("out/alert/plant-redundancy", ({ priority }) => priority === "warning");
  await until("the next failure", async () => /switchboard-b\s+Its failure loses position/.test(await text(bridge, "#details")));
  assert.match(await text(bridge, "#details"), /Thrust left\s+50.%/);
  await state().selectOption("");
  await until("the withdrawal", async () => (await text(bridge, "#details")).includes("Redundancy is reduced"));
  assert.deepEqual(bridge.problems, []);
});

test("the page turns stale when the daemon hangs or dies, and recovers by itself", async (t) => {
  const bridge = await Bridge.open(t, browser);
  bridge.daemon.kill("SIGSTOP");
  await bridge.page.waitForSelector("body.stale");
  assert.match(await text(bridge, "#stale"), /STALE/);
  bridge.daemon.kill("SIGCONT");
  await bridge.page.waitForSelector("body:not(.stale)");
  await bridge.kill();
  await bridge.page.waitForSelector("body.stale");
  await bridge.start();
  await bridge.page.waitForSelector("body:not(.stale)");
});

test("by the page's own clock, three seconds of silence are enough", async (t) => {
  const bridge = await Bridge.open(t, browser);
  await bridge.page.clock.install();
  await bridge.page.reload();
  await bridge.page.waitForSelector("body:not(.stale)");
  await bridge.page.clock.pauseAt(Date.now() + 60_000);
  await until("a fresh snapshot", async () => {
    await bridge.page.clock.runFor(100);
    return (await bridge.page.locator("body.stale").count()) === 0;
  });
  await bridge.kill();
  await bridge.page.waitForTimeout(500);
  await bridge.page.clock.runFor(3000);
  assert.equal(await bridge.page.locator("body.stale").count(), 1);
});

test("a name full of markup is shown as text", async (t) => {
  const bridge = await Bridge.open(t, browser);
  const name = "<img src=x onerror=alert(1)><b>";
  sendIceberg(bridge, name);
  await bridge.page.waitForSelector(".alert");
  for (const part of ["#headline", "#alerts", "#details"]) assert.ok((await text(bridge, part)).includes(name), part);
  assert.equal(await bridge.page.locator("img, b").count(), 0);
  assert.deepEqual(bridge.problems, []);
});

test("a command needs the token when one is set, and its own origin", async (t) => {
  const bridge = await Bridge.open(t, browser, { web: 'token = "a-token-of-some-length"' });
  sendIceberg(bridge, "A17");
  await press(bridge, "Acknowledge");
  await until("the refusal", async () => (await text(bridge, "#notice")).includes("token"));
  const headers = { Authorization: "Bearer a-token-of-some-length", Origin: "http://elsewhere.example" };
  const body = JSON.stringify({ command: "ack", alert: "iceberg-A17" });
  assert.equal((await fetch(`${bridge.url}api/cmd`, { method: "POST", headers, body })).status, 403);
  assert.equal(await bridge.page.locator(".alert.unacknowledged").count(), 1);

  await bridge.page.fill("#token", "a-token-of-some-length");
  await press(bridge, "Acknowledge");
  await bridge.page.waitForSelector(".alert.acknowledged");
});
