// The page's files and a made-up stream of snapshots, for what a daemon cannot be made to do on cue.

import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { until } from "./bridge.js";

const ASSETS = new URL("../../src/service/page/assets/", import.meta.url);
const TYPES = { html: "text/html", css: "text/css", js: "text/javascript" };

export const SIZES = {
  "a large screen": { viewport: { width: 1920, height: 1080 } },
  "a small screen": { viewport: { width: 1024, height: 768 }, hasTouch: true },
  "a phone": { viewport: { width: 390, height: 664 }, hasTouch: true, isMobile: true },
};

/** The browser's clock stands still, and moves only by `pass`, so that a busy computer changes nothing. */
export class Stage {
  commands = [];
  problems = [];
  history = [];
  chart = [];
  #streams = new Set();
  #shown = 0;

  static async open(browser, options, snapshot) {
    const stage = new Stage();
    stage.server = createServer((request, response) => stage.#serve(request, response)).listen(0, "127.0.0.1");
    await once(stage.server, "listening");
    stage.page = await browser.newPage(options);
    stage.page.on("pageerror", (error) => stage.problems.push(error.message));
    await stage.page.clock.install({ time: 0 });
    await stage.page.clock.pauseAt(3_600_000);
    await stage.page.goto(`http://127.0.0.1:${stage.server.address().port}/`);
    await stage.show(snapshot);
    return stage;
  }

  /** Sends a snapshot, and waits until the page has it. */
  async show(snapshot) {
    this.snapshot = snapshot;
    // The page takes a snapshot for alive only if its time has moved.
    this.#shown += 1;
    const time = new Date(Date.parse(snapshot.status.time) + this.#shown).toISOString();
    await until("the page to listen", () => this.#streams.size > 0);
    await this.page.evaluate(() => (document.getElementById("clock").textContent = ""));
    const json = JSON.stringify({ ...snapshot, status: { ...snapshot.status, time } });
    for (const stream of this.#streams) stream.write(`event: snapshot\ndata: ${json}\n\n`);
    await until("the snapshot", () => this.page.textContent("#clock"));
  }

  /** Lets up to two seconds pass. */
  async pass(milliseconds) {
    await this.show(this.snapshot);
    await this.page.clock.runFor(milliseconds);
  }

  async reload() {
    this.#streams.clear();
    await this.page.reload();
    await this.show(this.snapshot);
  }

  /** Waits for this many commands, and gives all that there are, without the request ids. */
  async received(count) {
    await until("the commands", () => this.commands.length >= count);
    return this.commands;
  }

  async close() {
    await this.page.close();
    this.server.closeAllConnections();
    this.server.close();
  }

  async #serve(request, response) {
    const path = request.url.slice(1) || "index.html";
    if (path === "api/events") {
      response.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
      this.#streams.add(response);
      response.on("close", () => this.#streams.delete(response));
    } else if (path.startsWith("api/history/")) {
      response.end(JSON.stringify(this.history));
    } else if (path === "api/chart") {
      response.end(JSON.stringify(this.chart));
    } else if (request.method === "POST") {
      const command = { topic: path.replace("api/", ""), ...JSON.parse(await text(request)) };
      delete command.request_id;
      delete command.by;
      this.commands.push(command);
      response.end("{}");
    } else if (readdirSync(ASSETS).includes(path)) {
      response.writeHead(200, { "Content-Type": `${TYPES[path.split(".").pop()]}; charset=utf-8` }).end(readFileSync(new URL(path, ASSETS)));
    } else {
      response.writeHead(404).end();
    }
  }
}
