/** Tables of text, from `widgets.table_data` or from a chart. */

import { component } from "./components.js";
import { all, make } from "./dom.js";

/**
 * @typedef {string | {text: string, href?: string, note?: string}} Cell
 * @typedef {object} TableData
 * @property {string} title
 * @property {string[]} head
 * @property {Cell[][]} body
 * @property {boolean[]} [words] for each column, whether it holds words and not figures
 */

const UNBROKEN_LETTERS = 14;
const PHONE_LETTERS = 52;
const LONG_WORD = /\S{20}/;

/** @param {Cell} cell */
function contentOf(cell) {
  if (typeof cell === "string") return [cell];
  const text = cell.href ? make("a", { href: cell.href }, cell.text) : cell.text;
  return cell.note ? [text, make("p", { className: "caption" }, cell.note)] : [text];
}

/**
 * Whether a phone has no room for the columns side by side.
 * @param {string[]} head
 * @param {Cell[][]} body
 */
function isWide(head, body) {
  /** @param {Cell} cell */
  const least = (cell) => Math.min(typeof cell === "string" ? cell.length : 99, UNBROKEN_LETTERS);
  const widths = head.map((_, j) => Math.max(0, ...body.map((row) => least(row[j] ?? ""))));
  return head.length > 4 || widths.reduce((sum, x) => sum + x + 2, 0) > PHONE_LETTERS;
}

/**
 * The box scrolls by itself if it must, so a keyboard has to reach it.
 * @param {HTMLElement} box
 * @param {TableData} data
 */
export function fillTable(box, { title, head, body, words = [] }) {
  /** @param {number} column */
  const classOf = (column) => (words[column] ? "words" : "");
  const headings = head.map((x, j) => make("th", { scope: "col", className: classOf(j) }, x));
  const rows = body.map((row) => {
    const cells = row.map((x, j) => make("td", { className: classOf(j) }, ...contentOf(x)));
    // A phone shows a wide table's rows as cards, with the heading beside each value.
    for (const [j, cell] of cells.entries()) cell.dataset.label = head[j];
    return make("tr", {}, ...cells);
  });
  const className = isWide(head, body) && rows.length <= 60 ? "wide" : "";
  const thead = make("thead", {}, make("tr", {}, ...headings));
  Object.assign(box, { tabIndex: 0, role: "group", ariaLabel: title });
  box.replaceChildren(make("table", { className }, thead, make("tbody", {}, ...rows)));
  for (const cell of all("th, td", box)) {
    const text = cell.textContent ?? "";
    if (text.length <= UNBROKEN_LETTERS && cell.matches("td")) cell.classList.add("short");
    if (text === "–") cell.classList.add("none");
    if (LONG_WORD.test(text)) cell.classList.add("long");
  }
}

component("data-table", fillTable);
