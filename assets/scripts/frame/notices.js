/** What the page says unasked: the link's faults, and that a scenario was replaced. */

import { button, make, one } from "../core/dom.js";
import * as link from "../core/link.js";

const TOAST_MS = 12_000;

/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;
let shownProblems = "[]";

/**
 * @param {string} text nothing takes the last notice away
 * @param {...HTMLElement} buttons
 */
export function toast(text, ...buttons) {
  clearTimeout(timer);
  const box = one(".toast");
  if (!text && !box.firstChild) return;
  box.replaceChildren(...(text ? [make("span", {}, text), ...buttons] : []));
  timer = setTimeout(() => toast(""), buttons.length ? TOAST_MS : TOAST_MS / 4);
}

export function showProblems() {
  const { problems } = link.report();
  if (JSON.stringify(problems) === shownProblems) return;
  shownProblems = JSON.stringify(problems);
  const items = problems.map(({ field, label, message }) => {
    const remove = button("Remove this value", () => link.edit({ [field]: null }));
    remove.hidden = link.given(field) === undefined;
    return make("li", {}, make("strong", {}, `${label}: `), `${message} `, remove);
  });
  const warning = make("p", {}, "Until this is put right, the dimmed answer below leaves it out.");
  one(".problems").replaceChildren(...(items.length ? [make("ul", {}, ...items), warning] : []));
}

/** @param {import("../core/link.js").Change} change */
export function offerUndo({ cause, names }) {
  if (cause === "report" || cause === "tab") return;
  const { changed, title } = link.report();
  if (!names.includes("preset") || !changed.length) return toast("");
  const edits = changed.length === 1 ? "your change" : `your ${changed.length} changes`;
  const undo = button("Undo", link.undo);
  toast(`This replaced “${title}” and ${edits}.`, undo);
}
