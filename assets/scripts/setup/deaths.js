/** The step for deaths. See mgsir/web/places/setup/deaths.py. */

import { component } from "../core/components.js";
import { all, around } from "../core/dom.js";
import * as link from "../core/link.js";

const unseen = new WeakSet();

/** A fit is of one scenario, so it goes when that changes and comes back with Undo. */
function showCurrentFit() {
  for (const element of all("[data-fit]")) {
    const fields = Object.entries(JSON.parse(element.dataset.fit ?? ""));
    element.hidden = fields.some(([name, text]) => (link.given(name) ?? null) !== text);
    // On a phone, a new fit appears below the screen.
    if (!element.hidden && unseen.delete(element))
      element.querySelector(".finding")?.scrollIntoView({ block: "nearest" });
  }
}

component("data-fit", (element) => {
  unseen.add(element);
  showCurrentFit();
});
link.subscribe(showCurrentFit);

/** @type {Record<string, string>} Filling in one of a pair empties the other. */
const ALTERNATIVES = {
  file: "pasted",
  pasted: "file",
  last_week: "doubling",
  doubling: "last_week",
};

document.addEventListener("input", (event) => {
  const [form, { name, value }] = [
    around(event, ".deaths-way"),
    /** @type {HTMLInputElement} */ (event.target),
  ];
  const other = value && form?.querySelector(`[name="${ALTERNATIVES[name] ?? "none"}"]`);
  if (other) /** @type {HTMLInputElement} */ (other).value = "";
});
