// Builds elements. Strings only ever become text nodes, so no name can turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | ((event: Event) => void)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false || name.startsWith("aria-")) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * `key` says what it acts on, and so tells it from every other button that could stand in its place.
 * @param {string} key @param {string | Child[]} label @param {() => void} click @param {Attributes} [attributes]
 */
export const button = (key, label, click, attributes = {}) =>
  html("button", { type: "button", "data-key": key, click, ...attributes }, ...[label].flat());

/**
 * @param {string} key @param {string} label @param {[string, string][]} options Values and their labels.
 * @param {string} chosen @param {(value: string) => void} choose
 */
export function select(key, label, options, chosen, choose) {
  const change = (/** @type {Event} */ event) => {
    const control = /** @type {HTMLSelectElement} */ (event.target);
    const value = control.value;
    // It shows what the engine holds, and so changes only when the engine agrees.
    control.value = chosen;
    choose(value);
  };
  const items = options.map(([value, text]) => html("option", { value, selected: value === chosen }, text));
  return html("select", { "data-key": `${key} ${chosen}`, "aria-label": label, change }, ...items);
}

/** @param {[string, Child][]} rows */
export const facts = (rows) =>
  html("table", { class: "facts" }, ...rows.map(([label, value]) => value && html("tr", {}, html("th", {}, label), html("td", {}, value))));

/**
 * Makes `parent` show `children`, touching only what differs: a redraw each second must not take away the
 * focus, close a menu, or swallow a click. A control is kept, with its handler, only while its key stays.
 * @param {Element} parent @param {Child[]} children
 */
export function show(parent, ...children) {
  const wanted = [...html("div", {}, ...children).childNodes];
  wanted.forEach((node, index) => {
    const present = parent.childNodes[index];
    if (!present) parent.append(node);
    else if (!(present instanceof Element && node instanceof Element && isSameKind(present, node))) {
      if (!present.isEqualNode(node)) present.replaceWith(node);
    } else if (!present.isEqualNode(node)) {
      for (const name of present.getAttributeNames()) if (!node.hasAttribute(name)) present.removeAttribute(name);
      for (const { name, value } of node.attributes) if (present.getAttribute(name) !== value) present.setAttribute(name, value);
      show(present, ...node.childNodes);
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/** The text and the room that each fitted element last had. @type {WeakMap<Element, string>} */
const fitted = new WeakMap();
const SMALLEST_FIT = 0.4;

/** Makes the text smaller until it fits its box, which so keeps its size. @param {HTMLElement} box */
export function fitText(box) {
  const root = document.documentElement.style;
  const wanted = `${box.clientWidth} ${box.clientHeight} ${box.textContent}`;
  if (fitted.get(box) === wanted) return;
  fitted.set(box, wanted);
  const text = /** @type {HTMLElement} */ (box.firstElementChild);
  for (let share = 1; share >= SMALLEST_FIT; share -= 0.05) {
    // It is kept on the root, since `show` would take a style off the box.
    root.setProperty(`--fit-${box.id}`, String(share));
    if (text.offsetHeight <= box.clientHeight) return;
  }
}

/** @param {Element} a @param {Element} b */
const isSameKind = (a, b) => a.tagName === b.tagName && a.getAttribute("data-key") === b.getAttribute("data-key");
