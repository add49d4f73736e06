// The connection to the daemon: the event stream in, commands out.

/** @import {Polygon, Sample, Snapshot} from "./types.js" */

const RETRY_MS = 1000;
/** A stream that has been silent this long is given up: a cut cable sends no goodbye. */
const SILENCE_MS = 4000;

export class Link {
  token = sessionStorage.getItem("token") ?? "";
  onUnauthorised = () => {};

  /** Follows the stream for ever. @param {(snapshot: Snapshot) => void} onSnapshot */
  async follow(onSnapshot) {
    for (;;) {
      // Whatever went wrong, the page has turned stale by itself and the mend is the same.
      await this.#read(onSnapshot).catch(() => {});
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }

  /** @param {string} id @returns {Promise<Sample[]>} */
  async history(id) {
    const response = await this.#fetch(`api/history/${encodeURIComponent(id)}`, { signal: AbortSignal.timeout(SILENCE_MS) });
    return response.json();
  }

  /** @returns {Promise<Polygon[]>} */
  async chart() {
    return (await this.#fetch("api/chart", {})).json();
  }

  /** Throws with the reason if the command is refused. @param {string} topic @param {object} payload */
  async send(topic, payload) {
    // `crypto.randomUUID` is missing on plain HTTP.
    const request_id = `page-${crypto.getRandomValues(new Uint32Array(3)).join("-")}`;
    await this.#fetch(`api/${topic}`, { method: "POST", body: JSON.stringify({ ...payload, request_id }) });
  }

  /** @param {string} path @param {RequestInit} request */
  async #fetch(path, request) {
    const headers = { "Content-Type": "application/json", ...(this.token && { Authorization: `Bearer ${this.token}` }) };
    const response = await fetch(path, { ...request, headers, cache: "no-store" });
    if (response.ok) return response;
    if (response.status === 401) this.onUnauthorised();
    const text = await response.text();
    throw new Error(text.startsWith("{") ? JSON.parse(text).reason : text);
  }

  /** @param {(snapshot: Snapshot) => void} onSnapshot */
  async #read(onSnapshot) {
    const stop = new AbortController();
    let watchdog = setTimeout(() => stop.abort(), SILENCE_MS);
    const response = await this.#fetch("api/events", { signal: stop.signal });
    const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => stop.abort(), SILENCE_MS);
      const events = (unfinished + part.value).split("\n\n");
      unfinished = events.pop() ?? "";
      const latest = events.findLast((event) => event.startsWith("event: snapshot"));
      if (latest) onSnapshot(JSON.parse(latest.slice(latest.indexOf("{"))));
    }
  }
}
