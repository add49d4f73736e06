// A daemon on free loopback ports, with a browser looking at its page.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const SITE = { lat: 46.7885, lon: -48.014 };

export function launch() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"] });
}

export async function until(what, holds) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(50)) {
    const value = await holds();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export class Bridge {
  published = [];
  problems = [];

  static async open(test, browser, { web = "", more = "", profile = "production" } = {}) {
    const bridge = new Bridge();
    [bridge.mqttPort, bridge.webPort] = [await freePort(), await freePort()];
    bridge.folder = mkdtempSync(join(tmpdir(), "leadtime-page-"));
    bridge.url = `http://127.0.0.1:${bridge.webPort}/`;
    writeFileSync(join(bridge.folder, "site.toml"), `
      site = { name = "t", profile = "${profile}", latitude = ${SITE.lat}, longitude = ${SITE.lon} }
      mqtt = { url = "mqtt://127.0.0.1:${bridge.mqttPort}", embedded = true }
      storage = { dir = "state" }
      [web]
      listen = "127.0.0.1:${bridge.webPort}"
      ${web}
      ${more}`);
    test.after(() => bridge.close());
    await bridge.start();
    bridge.page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    bridge.page.on("pageerror", (error) => bridge.problems.push(error.message));
    bridge.page.on("request", (request) => request.url().startsWith(bridge.url) || bridge.problems.push(request.url()));
    await bridge.page.goto(bridge.url);
    await bridge.page.waitForSelector("body:not(.stale)");
    return bridge;
  }

  async start() {
    this.daemon = spawn(process.env.LEADTIME_PROGRAM, ["run", "--config", join(this.folder, "site.toml")], { stdio: "ignore" });
    await until("the daemon", () => fetch(`${this.url}healthz`).then((response) => response.ok, () => false));
    this.subscriber?.kill();
    this.subscriber = spawn("mosquitto_sub", [...this.#broker(), "-t", "leadtime/t/out/#", "-F", "%j"]);
    createInterface(this.subscriber.stdout).on("line", (line) => this.published.push(JSON.parse(line)));
    await until("a status", () => this.published.length > 0);
  }

  async kill() {
    if (this.daemon.kill("SIGKILL")) await once(this.daemon, "exit");
  }

  publish(topic, ...payloads) {
    const input = payloads.map((payload) => `${JSON.stringify(payload)}\n`).join("");
    execFileSync("mosquitto_pub", [...this.#broker(), "-q", "1", "-t", `leadtime/t/${topic}`, "-l"], { input });
  }

  /** Waits for a message on MQTT that `matches`. */
  heard(topic, matches) {
    const payloads = () => this.published.filter((message) => message.topic === `leadtime/t/${topic}` && message.payload);
    return until(topic, () => payloads().map((message) => JSON.parse(message.payload)).find(matches));
  }

  async close() {
    await this.page?.close();
    this.subscriber?.kill();
    await this.kill();
    rmSync(this.folder, { recursive: true });
  }

  #broker() {
    return ["-h", "127.0.0.1", "-p", String(this.mqttPort)];
  }
}
