/** Joins Dash's elements to scripts, by their data attributes. */

import { all } from "./dom.js";

/** @typedef {(element: HTMLElement, data: any) => void} Render */

/** @type {Map<string, {render: Render, rendered: WeakMap<Element, string>}>} */
const components = new Map();
/** @type {(() => void)[]} */
const listeners = [];

/**
 * Calls `render` when an element with this attribute is mounted, and when its value changes.
 * A value that is JSON arrives parsed.
 * @param {string} attribute
 * @param {Render} render
 */
export function component(attribute, render) {
  components.set(attribute, { render, rendered: new WeakMap() });
}

/**
 * Calls `listener` after each batch of renderings.
 * @param {() => void} listener
 */
export function afterRender(listener) {
  listeners.push(listener);
}

const selector = () => [...components.keys()].map((attribute) => `[${attribute}]`).join();

/** @param {HTMLElement[]} elements */
function renderChanged(elements) {
  /** @type {(() => void)[]} */
  const due = [];
  for (const element of elements) {
    for (const [attribute, { render, rendered }] of components) {
      const text = element.getAttribute(attribute);
      if (text === null || text === rendered.get(element)) continue;
      rendered.set(element, text);
      due.push(() => render(element, /^[[{]/.test(text) ? JSON.parse(text) : text));
    }
  }
  for (const render of due) render();
  if (due.length) for (const listener of listeners) listener();
}

/**
 * The elements that a change may have given new data.
 * @param {MutationRecord} change
 */
function touched({ type, target, addedNodes }) {
  if (type === "attributes") return target instanceof HTMLElement ? [target] : [];
  const added = [...addedNodes].filter((node) => node instanceof HTMLElement);
  return added.flatMap((element) => [element, ...all(selector(), element)]);
}

/** Dash has no event for a component being mounted, so this watches the document. */
export function watchComponents() {
  const watched = { childList: true, subtree: true, attributeFilter: [...components.keys()] };
  new MutationObserver((changes) =>
    renderChanged(changes.flatMap(touched).filter((element) => element.isConnected)),
  ).observe(document.body, watched);
  renderChanged(all(selector()));
}
