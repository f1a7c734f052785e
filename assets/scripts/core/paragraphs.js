/** Text that follows a slider, and so can't wait for React. See `paragraph` in widgets.py. */

import { component } from "./components.js";
import { make, setText } from "./dom.js";

/**
 * Paragraphs stay in place, so that a screen reader announces only those that change.
 * @param {HTMLElement} box
 * @param {{text: string, attributes: Record<string, string>}[]} paragraphs
 */
function fill(box, paragraphs) {
  for (const [row, { text, attributes }] of paragraphs.entries()) {
    const line = box.children[row] ?? box.appendChild(make("p"));
    setText(line, text);
    for (const [name, value] of Object.entries(attributes)) line.setAttribute(name, value);
  }
  for (const extra of [...box.children].slice(paragraphs.length)) extra.remove();
}

component("data-paragraphs", fill);
