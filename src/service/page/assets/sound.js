// The audible signal: three short tones for an alarm, two for a warning (IMO MSC.302(87)).

import { rank } from "./situations.js";

/** Tones in a signal, and seconds between signals. @type {Record<string, [number, number]>} */
const SIGNALS = { emergency: [7, 4], alarm: [3, 7], warning: [2, 15] };
const PITCH_HZ = 880;
/** As long as the engine silences an alert. */
const SILENCE_MS = 30_000;

export class Sound {
  #audio = new AudioContext();
  #last = { priority: "", at: 0 };
  /** What asks to be heard, and until when it is silenced. @type {Map<string, number>} */
  #causes = new Map();

  /** A browser keeps quiet until somebody has touched the page. */
  get allowed() {
    return this.#audio.state === "running";
  }

  allow() {
    return this.#audio.resume();
  }

  get isSounding() {
    return [...this.#causes.values()].some((until) => until <= performance.now());
  }

  /** Anything new still sounds, and so does a rise in priority. */
  silence() {
    for (const cause of this.#causes.keys()) this.#causes.set(cause, performance.now() + SILENCE_MS);
  }

  /** Call often, with all that is unacknowledged. @param {{id: string, priority: string}[]} alerts */
  follow(alerts) {
    const before = this.#causes;
    this.#causes = new Map();
    let priority = "";
    for (const alert of alerts) {
      const cause = `${alert.id} ${alert.priority}`;
      const until = before.get(cause) ?? 0;
      this.#causes.set(cause, until);
      if (until <= performance.now() && rank(alert.priority) > rank(priority)) priority = alert.priority;
    }
    const [tones, every] = SIGNALS[priority] ?? [0, 0];
    const now = performance.now() / 1000;
    if (!this.allowed || (priority === this.#last.priority && now - this.#last.at < every)) return;
    this.#last = { priority, at: now };
    this.play(tones);
  }

  /** @param {number} tones */
  play(tones) {
    for (let tone = 0; tone < tones; tone++) {
      const oscillator = new OscillatorNode(this.#audio, { frequency: PITCH_HZ });
      oscillator.connect(new GainNode(this.#audio, { gain: 0.4 })).connect(this.#audio.destination);
      oscillator.start(this.#audio.currentTime + tone * 0.35);
      oscillator.stop(this.#audio.currentTime + tone * 0.35 + 0.2);
    }
  }
}
