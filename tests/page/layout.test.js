// What the officer sees and touches, at each size of screen.

import assert from "node:assert/strict";
import { after, afterEach, describe, test } from "node:test";
import { launch, until } from "./bridge.js";
import { alertOn, blackout, iceberg, rig, trader, underWay } from "./scenes.js";
import { SIZES, Stage } from "./stage.js";

const browser = await launch();
after(() => browser.close());

for (const [size, options] of Object.entries(SIZES)) describe(`on ${size}`, () => {
  let stage, page;
  const open = async (snapshot) => {
    stage = await Stage.open(browser, options, snapshot);
    page = stage.page;
  };
  afterEach(async () => {
    await stage.close();
    assert.deepEqual(stage.problems, []);
  });

  const tidy = (words) => words.replace(/\s+/g, " ").trim();
  const text = async (selector) => tidy(await page.locator(selector).innerText());
  const texts = async (selector) => (await page.locator(selector).allInnerTexts()).map(tidy);
  const steps = () => page.locator(".steps li").evaluateAll((items) => items.map((item) => [...item.children].map((part) => part.textContent).join(" ")));
  const press = (name, role = "button") => page.getByRole(role, { name }).first().click();
  const touch = (x, y) => (options.hasTouch ? page.touchscreen.tap(x, y) : page.mouse.click(x, y));
  const middleOf = async (selector) => {
    await page.locator(selector).first().evaluate((element) => element.scrollIntoView({ block: "center" }));
    const { x, y, width, height } = await page.locator(selector).first().boundingBox();
    return [x + width / 2, y + height / 2];
  };

  /** Text of the headline that is cut off, leaves it, or lies on other text. */
  const clashes = () => page.evaluate(() => {
    const headline = document.getElementById("headline");
    const frame = headline.getBoundingClientRect();
    const found = document.documentElement.scrollWidth > document.documentElement.clientWidth ? ["the page is too wide"] : [];
    const parts = [...headline.querySelectorAll(".time-left p, #order span, .tag, .steps li > *, .outlook div")];
    parts.forEach((part, index) => {
      const box = part.getBoundingClientRect();
      if (part.scrollWidth > part.clientWidth + 1 || box.right > frame.right || box.bottom > frame.bottom) found.push(part.textContent);
      for (const other of parts.slice(0, index)) {
        const { left, right, top, bottom } = other.getBoundingClientRect();
        if (box.left < right - 1 && left < box.right - 1 && box.top < bottom - 1 && top < box.bottom - 1) found.push(`${part.textContent} on ${other.textContent}`);
      }
    });
    return found;
  });

  test("the one countdown is the time left to act, and the plan is a timeline", async () => {
    await open(rig([blackout(107.5), trader(), iceberg()]));
    assert.equal(await text(".time-left"), "Time left to act 1 min 47 s Disconnect by 02:16:47");
    assert.deepEqual(await steps(), ["Restore thrust now", "Disconnect by 02:16:47", "Red circle about 02:17:45"]);
    assert.deepEqual((await text("body")).match(/\d+ (s|min|h)\b/g), ["1 min", "47 s", "6 min"], "besides the length of the vectors");
    await stage.pass(2000);
    assert.equal(await text("[role=timer]"), "1 min 45 s");

    await stage.show(rig([blackout(-5)]));
    assert.equal(await text(".time-left"), "Time left to act Now Disconnect was due 02:14:55");

    const ship = trader();
    ship.advice.options[0].status = "failed";
    ship.advice.options[1].advised = true;
    Object.assign(ship.advice, { plan: ship.advice.plan.slice(2), action: "muster" });
    await stage.show(rig([ship]));
    assert.deepEqual(await steps(),
      ["Call VHF failed", "Send standby not reported", "Muster by 02:25", "Shut down by 02:38", "500 m zone about 02:43"]);
    assert.equal(await text("[aria-current=step] strong"), "Muster");
  });

  test("nothing overlaps or moves, whatever the headline says", async () => {
    await open(underWay());
    const top = async () => (await page.locator("main").boundingBox()).y;
    const before = await top();
    for (const snapshot of [underWay(), rig([blackout(3598)]), rig([iceberg()]), rig([trader()], { blind: ["Cannot see icebergs"] })]) {
      await stage.show(snapshot);
      assert.deepEqual(await clashes(), []);
      assert.equal(await top(), before);
    }
  });

  test("the headline is no all clear before a close pass, or while the daemon is blind", async () => {
    await open(underWay());
    assert.match(await text("#headline"), /No threat needs action\. Closest pass BRAVO, 0\.6 NM at 02:35/);
    const near = underWay();
    near.picture.ships[1].lat /= 6;
    await stage.show(near);
    assert.match(await text("#headline"), /BRAVO will pass inside the zone\. Closest pass BRAVO, 18\d m/);
    await stage.show(rig([], { blind: ["No own position", "Cannot see ships"] }));
    assert.equal(await text("#order"), "No own position. Cannot see ships.");
    const starting = underWay();
    starting.picture.own = null;
    await stage.show(starting);
    assert.equal(await text("#order"), "Waiting for own position.");
    await stage.show(rig([iceberg()], { blind: ["Cannot see ships"] }));
    assert.match(await text("#headline"), /Tow iceberg A17.*Cannot see ships/);
  });

  test("cards come in the engine's order, each an order and a line, and Why tells what decided", async () => {
    const threats = [blackout(), trader(), iceberg()];
    await open(rig(threats, { alerts: threats.map((threat) => alertOn(threat, threat.kind === "iceberg" && { priority: "alarm" })) }));
    assert.deepEqual(await texts(".alert .order"), threats.map(({ advice }) => advice.text));
    assert.deepEqual(await texts(".alert .line"), ["Offset 9 m, 090° · 0.4 kn", "6.0 NM, 000° · CPA 40 m at 02:45", "8.0 NM, 270° · CPA 300 m at 18:15"]);
    assert.match(await text(".cause"), /^Decided by the expected costs Waiting no longer pays\./);

    await page.locator(".alert").nth(1).getByRole("button", { name: "Why" }).click();
    assert.match(await text(".cause"),
      /rule “standing-orders” She will pass nearer than the standing orders allow\. .* is 2 %\. The costs alone would say: .* act from 10 %/);
    assert.ok((await page.locator(".cause").boundingBox()).y < options.viewport.height / 1.2, "it is brought into view");
  });

  test("Acknowledge and Silence are in view however far the page is scrolled", async () => {
    await open(rig([blackout(), trader(), iceberg()]));
    for (const y of [0, 10_000]) {
      await page.evaluate((y) => [document.documentElement, document.getElementById("alerts")].forEach((part) => part.scrollTo(0, y)), y);
      const reachable = await page.locator("#answer button").evaluateAll((buttons) => buttons.map((button) => {
        const { left, top, right, bottom } = button.getBoundingClientRect();
        return [[left + 5, top + 5], [right - 5, bottom - 5]].every((point) => button.contains(document.elementFromPoint(...point)));
      }));
      assert.deepEqual(reachable, [true, true]);
    }
    await press("Acknowledge Position loss");
    assert.deepEqual(await stage.received(1), [{ topic: "cmd", command: "ack", alert: "position", revision: 7 }]);
  });

  test("one button silences all that sounds, and what is new sounds again", async () => {
    const alerts = [alertOn(blackout()), alertOn(trader(), { state: "acknowledged" }), alertOn(iceberg())];
    await open(rig([blackout(), trader(), iceberg()], { alerts }));
    const silence = page.getByRole("button", { name: "Silence" });
    await silence.click();
    assert.deepEqual((await stage.received(2)).map(({ command, alert }) => `${command} ${alert}`).sort(), ["silence iceberg-A17", "silence position"]);
    assert.ok(await silence.isDisabled());
    await stage.show(rig([blackout(), trader(), iceberg()]));
    assert.ok(await silence.isEnabled());
  });

  test("a finger that is on a button, or on its way, never answers another alert", async () => {
    const before = rig([iceberg()]);
    const overtaken = rig([blackout(), iceberg()]);
    await open(before);
    for (const selector of ["#answer .main", ".alert .main"]) {
      stage.commands.length = 0;
      await stage.show(before);
      await stage.pass(1500);
      await page.mouse.move(...(await middleOf(selector)));
      await page.mouse.down();
      await stage.show(overtaken);
      await page.mouse.up();
      assert.deepEqual((await stage.received(1)).map(({ alert }) => alert), ["iceberg-A17"]);

      await stage.pass(400);
      const point = await middleOf(selector);
      await touch(...point);
      await until("the refusal", () => page.isVisible("#notice"));
      await stage.pass(1500);
      await touch(...point);
      assert.deepEqual((await stage.received(2)).map(({ alert }) => alert), ["iceberg-A17", "position"]);
      for (let seconds = 0; seconds < 8; seconds += 2) await stage.pass(2000);
      assert.equal(stage.commands.length, 2);
    }
  });

  test("a new deadline keeps the keyboard's focus, and a new order takes it away", async () => {
    await open(rig([blackout(107)]));
    await page.focus(".alert .main");
    await stage.show(rig([blackout(95)], { alerts: [alertOn(blackout(95), { revision: 8 })] }));
    await page.keyboard.press("Enter");
    assert.equal((await stage.received(1))[0].revision, 8);
    await stage.show(rig([blackout(95)], { alerts: [alertOn(blackout(95), { revision: 9, action: "disconnect" })] }));
    assert.equal(await page.evaluate(() => document.activeElement.tagName), "BODY");
  });

  test("the Actions tab stays with its threat, and reports that people are being protected", async () => {
    await open(rig([trader()]));
    await press("Actions", "tab");
    await stage.show(rig([blackout(), trader()]));
    await stage.pass(1500);
    await press("protect-people started");
    assert.deepEqual(await stage.received(1), [{ topic: "in/action", threat: "ship-219000001", action: "protect-people", status: "started" }]);
    await press("Go to the most urgent");
    assert.equal(await text("#details h2"), "Report on Own position");
  });

  test("the target list sorts by any column, and any target can be queried", async () => {
    await open(underWay());
    assert.equal(await text("#own"), "HDG 090° COG 090° SOG 10.0 kn");
    await press("Targets", "tab");
    assert.deepEqual(await texts("button.target"), ["CHARLIE 3.0 NM 270° – –", "ALFA 5.0 NM 053° 3.0 NM 24 min", "BRAVO 8.2 NM 094° 0.6 NM 20 min"]);
    for (const [column, order] of [["CPA", "BAC"], ["CPA", "ABC"], ["BRG", "ABC"], ["TCPA", "BAC"], ["Range", "CAB"], ["Range", "BAC"], ["Name", "ABC"]]) {
      await press(`Sort by ${column}`);
      assert.equal((await texts("button.target")).map((row) => row[0]).join(""), order, column);
    }
    await press("BRAVO");
    assert.match(await text("#details"), /Ship BRAVO MMSI 211000002 Range 8.2 NM Bearing 094° CPA 0.6 NM CPA at 02:35 Course 270° Speed 14.0 kn/);
  });

  test("the plot turns head up, draws vectors of the chosen length, and answers a touch", async () => {
    await open(underWay());
    /** Where ships' ink lies, from the centre of the plot: its leftmost, rightmost, highest and lowest pixel. */
    const inked = () => page.evaluate(() => {
      const canvas = document.getElementById("plot");
      const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const box = { left: 0, right: 0, top: 0, bottom: 0 };
      for (let index = 0; index < width * height; index++) {
        const [red, green, blue] = data.subarray(index * 4);
        if (green - red < 45 || green - blue < 12) continue;
        const [x, y] = [(index % width) - width / 2, Math.floor(index / width) - height / 2];
        Object.assign(box, { left: Math.min(box.left, x), right: Math.max(box.right, x), top: Math.min(box.top, y), bottom: Math.max(box.bottom, y) });
      }
      return box;
    });
    const northUp = await inked();
    await press("Orientation");
    const headUp = await inked();
    assert.ok(Math.abs(headUp.top + northUp.right) <= 2 && Math.abs(headUp.bottom + northUp.left) <= 2, "east has turned to the top");

    // BRAVO is 8.2 NM ahead and CHARLIE 3 NM astern, and each symbol adds as much to its end.
    const pixelsPerMile = (-headUp.top - headUp.bottom) / (8.2 - 3);
    const [x, y] = await middleOf("#plot");
    await touch(x - 3 * pixelsPerMile, y - 4 * pixelsPerMile);
    await until("the query", async () => (await text("#details")).startsWith("Ship ALFA"));

    for (const minutes of [6, 12, 30]) await press(`Vector length: ${minutes} min`);
    assert.ok(Math.abs((await inked()).bottom / pixelsPerMile - (14 - 8.2)) < 0.3, "BRAVO makes 14 NM in the hour");
  });

  test("the dimmer and the night colours outlast a reload", async () => {
    await open(rig([blackout()]));
    await press("Night");
    await page.getByLabel("Dimmer").fill("40");
    await stage.reload();
    const styles = await page.evaluate(() => [getComputedStyle(document.body).backgroundColor, getComputedStyle(document.getElementById("shade")).opacity]);
    assert.deepEqual(styles, ["rgb(0, 0, 0)", "0.6"]);
    await press("Acknowledge Position loss");
    await stage.received(1);
  });
});
