// Keeps a press from reaching a button that the officer did not aim at.
//
// Nothing is redrawn while a finger is on a button. A button that takes the place of another is dead for a moment,
// because a finger may already be on its way. A button's `data-key` or `id` says what it acts on.

/** Longer than it takes to see a change and hold back a finger, and than a double tap. */
const SETTLE_MS = 1000;
/** A hand that rests on the screen must not freeze it. */
const LONGEST_HOLD_MS = 2000;
/** The click follows the lifting of the finger within this time. */
const CLICK_LAG_MS = 150;
/** A button that shifts by less than this has not moved. */
const STILL_PX = 4;

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

/** @param {Element} button */
const keyOf = (button) => button.getAttribute("data-key") ?? button.id;

/** @param {Event} event */
const buttonOf = ({ target }) => (target instanceof Element ? target.closest("button") : null);

const buttons = () => [...document.querySelectorAll("button")].filter(keyOf);

export class Steady {
  /** @type {{key: string, box: Box, until: number}[]} */
  #vacated = [];
  /** When each dead button comes to life. @type {Map<string, number>} */
  #settling = new Map();
  #press = { key: "", wasSettling: false, holdsUntil: 0 };

  /** @param {() => void} onIgnored Called for each press that is not obeyed. */
  constructor(onIgnored) {
    document.addEventListener("pointerdown", (event) => {
      const button = buttonOf(event);
      const key = button ? keyOf(button) : "";
      this.#press = { key, wasSettling: this.#settling.has(key), holdsUntil: button ? performance.now() + LONGEST_HOLD_MS : 0 };
    }, true);
    for (const lifted of ["pointerup", "pointercancel"]) {
      document.addEventListener(lifted, () => {
        this.#press.holdsUntil = Math.min(this.#press.holdsUntil, performance.now() + CLICK_LAG_MS);
      }, true);
    }
    document.addEventListener("click", (event) => {
      const button = buttonOf(event);
      if (!button) return;
      const { key, wasSettling } = this.#press;
      // A key press has no pointer. A touch that lands beside a button may still be given to it by the browser.
      const isMisaimed = event.detail > 0 && key !== "" && (wasSettling || key !== keyOf(button));
      if (!isMisaimed && !this.#settling.has(keyOf(button))) return;
      event.stopPropagation();
      onIgnored();
    }, true);
  }

  get isPressed() {
    return performance.now() < this.#press.holdsUntil;
  }

  /** For a change that the officer did not ask for. @param {() => void} draw */
  redraw(draw) {
    const focused = document.activeElement && keyOf(document.activeElement);
    const before = boxes();
    draw();
    const after = boxes();
    const now = performance.now();
    this.#vacated = this.#vacated.filter(({ until }) => until > now);
    for (const [key, box] of before) {
      if (!isSamePlace(box, after.get(key))) this.#vacated.push({ key, box, until: now + SETTLE_MS });
    }
    for (const [key, box] of after) {
      const isUsurper = !isSamePlace(box, before.get(key)) && this.#vacated.some((left) => left.key !== key && overlap(left.box, box));
      if (isUsurper) this.#settling.set(key, now + SETTLE_MS);
    }
    // The keyboard's focus follows its button, and never passes to another.
    if (focused && document.activeElement === document.body) buttons().find((button) => keyOf(button) === focused)?.focus({ preventScroll: true });
    this.settle();
  }

  /** Call often, and after every drawing. */
  settle() {
    for (const [key, until] of this.#settling) if (until <= performance.now()) this.#settling.delete(key);
    for (const button of buttons()) button.ariaDisabled = this.#settling.has(keyOf(button)) ? "true" : null;
  }
}

/** The part of each button that is not scrolled out of its panel. */
function boxes() {
  /** @type {Map<string, Box>} */
  const found = new Map();
  for (const button of buttons()) {
    const { left, top, right, bottom } = button.getBoundingClientRect();
    const panel = button.closest(".scroll")?.getBoundingClientRect() ?? { top, bottom };
    const box = { left, right, top: Math.max(top, panel.top), bottom: Math.min(bottom, panel.bottom) };
    if (box.top < box.bottom) found.set(keyOf(button), box);
  }
  return found;
}

/** @param {Box} a @param {Box | undefined} b */
const isSamePlace = (a, b) => b !== undefined && Math.abs(a.left - b.left) < STILL_PX && Math.abs(a.top - b.top) < STILL_PX;

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
