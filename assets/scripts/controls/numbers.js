/** Controls for a parameter that holds numbers: boxes with a unit, and sliders. */

import { make } from "../core/dom.js";
import * as link from "../core/link.js";
import { setDragging } from "../core/views.js";
import { parseNumber } from "../text/numbers.js";
import { locale, numberBox } from "./boxes.js";
import { labelOf, labels, notesOf } from "./control.js";

/**
 * @typedef {import("./control.js").Description} Description
 * @typedef {import("../text/units.js").Unit} Unit
 */

const UNIT_NAMES = {
  plain: "",
  percent: "%",
  people: "people",
  money: "money",
  wages: "wages",
  price: "money",
};

/** @param {Unit["name"]} name */
const unitName = (name) =>
  (UNIT_NAMES[name] === "money" && link.report().currency) || UNIT_NAMES[name];

/**
 * @param {Unit["name"]} name
 * @param {number | null} group
 * @returns {Unit}
 */
function unitOf(name, group) {
  const { population, gdp, share, wage } = link.report().values;
  if (name === "price" && gdp && population) {
    let wages = 0;
    for (const j of share.keys()) wages += share[j] * wage[j];
    return { name, whole: gdp / (population * wages) };
  }
  if (name === "people") return { name, whole: population * (group === null ? 1 : share[group]) };
  return name === "money" ? { name, whole: gdp } : { name };
}

/**
 * The choice among the units that the scenario allows. Real outbreaks start in people and money.
 * @param {Description} description
 * @param {() => void} onChange
 */
function unitPicker({ label, units = ["plain"] }, onChange) {
  const select = make("select", { className: "unit", ariaLabel: `${label}: unit` });
  const fixed = make("span", { className: "unit" });
  /** @type {Unit["name"] | undefined} */
  let chosen;
  select.onchange = () => {
    chosen = units.find((name) => name === select.value);
    onChange();
  };
  const usable = () =>
    units.filter(
      (name) => ["plain", "percent", "wages"].includes(name) || unitOf(name, null).whole,
    );

  return {
    elements: [select, fixed],
    show() {
      const names = usable();
      const counted = link.report().flags.own && names.find((x) => unitOf(x, null).whole);
      const name = names.find((x) => x === chosen) || counted || names[0] || "plain";
      if (select.textContent !== names.map(unitName).join("")) {
        select.replaceChildren(...names.map((x) => new Option(unitName(x), x)));
      }
      Object.assign(select, { value: name, hidden: names.length < 2 });
      Object.assign(fixed, { textContent: unitName(name), hidden: names.length > 1 });
      return name;
    },
    /**
     * More than all, in a box of percent, can only be a head count.
     * @param {string} typed
     */
    switchesToPeople(typed) {
      const number = parseNumber(typed, locale());
      if (!number || number.percent || number.value <= 100) return false;
      if (select.value !== "percent" || !usable().includes("people")) return false;
      chosen = "people";
      return true;
    },
  };
}

/**
 * The boxes of one parameter, one for each group if it has a value for each.
 * @param {Description} description
 * @param {ReturnType<typeof notesOf>} notes
 */
export function numberBoxes(description, notes) {
  const { name, label, perGroup, empty, low, high, noShare } = description;
  const element = make("div", { className: perGroup ? "boxes by-group" : "boxes" });
  const picker = unitPicker(description, showValues);
  /** @type {ReturnType<typeof numberBox>[]} */
  let boxes = [];
  let builtFor = "";

  /**
   * @param {number | null} typed
   * @param {string} gesture
   */
  function write(typed, gesture) {
    // Where the other groups have no value yet, they take this one.
    const values = boxes.map((box) => (typed === null ? "none" : (box.value() ?? typed)));
    link.edit({ [name]: String(new Set(values).size > 1 ? values : values[0]) }, gesture);
  }

  /** @param {string[]} groups */
  function build(groups) {
    const rows = groups.map((group, j) => {
      const box = numberBox({
        bounds: { low, high, noShare },
        optional: empty === "none",
        onNote: notes.onNote,
        onValue: write,
        unitFor: (typed) =>
          picker.switchesToPeople(typed) ? unitOf("people", perGroup ? j : null) : undefined,
      });
      box.input.ariaLabel = perGroup ? `${label}: ${group}` : label;
      box.input.placeholder = description.placeholder || (empty ? "none" : "");
      notes.describe(box.input);
      return { box, cell: make("label", {}, make("span", { title: group }, group), box.input) };
    });
    boxes = rows.map(({ box }) => box);
    const cells = rows.map(({ box, cell }) => (perGroup ? cell : box.input));
    element.replaceChildren(make("div", {}, ...cells), ...picker.elements);
  }

  function showValues() {
    const { values, problems } = link.report();
    const groups = perGroup ? (values.groups ?? []) : [""];
    if (builtFor !== JSON.stringify(groups)) build(groups);
    builtFor = JSON.stringify(groups);
    if (!link.isReported() || !(name in values)) return;
    const unit = picker.show();
    const isFaulty = problems.some(({ field }) => field === name);
    const each = [values[name]].flat();
    boxes.forEach((box, j) => {
      // The report of a faulty link holds the preset's value, which isn't what was given.
      if (isFaulty && box.value() === undefined) {
        box.show(null, unitOf(unit, perGroup ? j : null));
        box.input.placeholder = link.given(name) ?? "";
      }
      if (isFaulty || (problems.length && box.value() !== undefined)) return;
      const differ = !perGroup && new Set(each).size > 1;
      if (differ) box.input.placeholder = "by group";
      box.show(differ ? null : (each[j] ?? each[0]), unitOf(unit, perGroup ? j : null));
    });
  }

  showValues();
  return {
    element,
    first: () => boxes[0],
    /** @type {import("./control.js").Show} */
    show({ cause, names }) {
      if (cause === "open" || names.includes("preset")) for (const box of boxes) box.forget();
      showValues();
      notes.show();
    },
  };
}

/** @type {import("./control.js").Build} */
export function numberField(element, description) {
  const label = labelOf(description);
  const notes = notesOf(description.name, description.help);
  const boxes = numberBoxes(description, notes);
  const first = boxes.first();
  if (first && !description.perGroup) labels(label, first.input);
  element.classList.toggle("inline", !description.perGroup);
  element.replaceChildren(label, boxes.element, ...notes.elements);
  return boxes.show;
}

let drags = 0;

/** @type {import("./control.js").Build} */
export function sliderField(element, description) {
  const { name, track: { low, high, step } = { low: 0, high: 1, step: 0.01 } } = description;
  const label = labelOf(description);
  const notes = notesOf(name, description.help);
  const boxes = numberBoxes({ ...description, label: `${description.label}, typed` }, notes);
  const range = make("input", { type: "range", min: `${low}`, max: `${high}`, step: `${step}` });
  labels(label, range);
  notes.describe(range);

  function fill() {
    range.style.setProperty("--filled", `${(100 * (range.valueAsNumber - low)) / (high - low)}%`);
  }

  range.onpointerdown = () => {
    drags += 1;
    setDragging(true);
  };
  range.oninput = () => {
    link.edit({ [name]: range.value }, `${name} ${drags}`);
    boxes.first()?.show(range.valueAsNumber);
    fill();
  };
  element.replaceChildren(label, boxes.element, range, ...notes.elements);

  return (change) => {
    boxes.show(change);
    const each = [link.report().values[name] ?? []].flat();
    if (!link.isReported() || !each.length) return;
    // Only the thumb is held to the track and its steps. The field changes when the thumb moves.
    range.value = String(each.reduce((sum, x) => sum + x) / each.length);
    fill();
  };
}
