// The audible signal: three short tones for an alarm, two for a warning (IMO MSC.302(87)).

/** Tones in a signal, and seconds between signals. @type {Record<string, [number, number]>} */
const SIGNALS = { emergency: [7, 4], alarm: [3, 7], warning: [2, 15] };
const PITCH_HZ = 880;

export class Sound {
  #audio = new AudioContext();
  #last = { priority: "", at: 0 };

  /** A browser keeps quiet until somebody has touched the page. */
  get allowed() {
    return this.#audio.state === "running";
  }

  allow() {
    return this.#audio.resume();
  }

  /** Call often, with the highest priority that is unacknowledged. @param {string} priority */
  follow(priority) {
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
