/**
 * The page's only state: the link's fields, as text, kept in step with the address bar.
 * The browser never interprets them. It shows the server's reading, the `Report`.
 */

import { applyChanges, decode, encode, splitTab } from "./query.js";

/**
 * @typedef {import("./query.js").Changes} Changes
 * @typedef {{field: string, label: string, message: string}} Problem
 *
 * @typedef {object} Report See mgsir/web/address.py. Of a faulty link, it reads the sound fields.
 * @property {Problem[]} problems
 * @property {string} title
 * @property {string} [currency] of GDP, where it is known
 * @property {Record<string, any>} values each parameter's value; a list if it has one per group
 * @property {Record<string, string>} texts each parameter, spelt as in a link
 * @property {Record<string, [kind: string, detail: string]>} [origins] where values came from
 * @property {string[]} changed the parameters that differ from the preset
 * @property {Record<string, string>} meanings
 * @property {Record<string, boolean>} flags
 * @property {string} [query] the link in its usual spelling
 * @property {import("./query.js").Field[]} [fields] the fields of a link that arrived as a query
 *
 * @typedef {object} Change
 * @property {"edit" | "open" | "tab" | "report"} cause
 * @property {string[]} names the fields that were edited
 */

const FIRST_TAB = "plan";
const ADDRESS_MS = 300;

/** @type {((change: Change) => void)[]} */
const listeners = [];
/** @type {string[]} */
let tabs = [];
/** @type {import("./query.js").Field[]} */
let fields = [];
/** @type {string | null} The query as it arrived, until the server has unpacked it. */
let unread = null;
/** @type {string | null} */
let lastGesture = null;
/** @type {Report} */
let lastReport = {
  problems: [],
  title: "",
  values: {},
  texts: {},
  changed: [],
  meanings: {},
  flags: {},
};
let query = "";
let openTab = FIRST_TAB;
let edited = false;
let needsEntry = false;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let addressTimer;
let currentRevision = 0;
let reportedRevision = 0;

/** Counts the changes of the fields. Another tab is no change. */
export const revision = () => currentRevision;
export const report = () => lastReport;
export const isReported = () => reportedRevision === currentRevision;
export const tab = () => openTab;
export const canUndo = () => needsEntry || history.state?.depth > 0;

/** @param {string} name */
export const given = (name) => fields.find(([field]) => field === name)?.[1];

/**
 * The field's text, or else its value in the preset.
 * @param {string} name
 */
export const text = (name) => given(name) ?? lastReport.texts[name] ?? "";

/** The link as requests carry it. */
export const data = () => ({ edited, ...(unread === null ? { fields } : { query: unread }) });

/** @param {(change: Change) => void} listener */
export function subscribe(listener) {
  listeners.push(listener);
}

/**
 * @param {Change["cause"]} cause
 * @param {string[]} [names]
 */
function notify(cause, names = []) {
  for (const listener of listeners) listener({ cause, names });
}

function search() {
  return `?${[query, openTab === FIRST_TAB ? "" : `tab=${openTab}`].filter(Boolean).join("&")}`;
}

export function showAddress() {
  clearTimeout(addressTimer);
  if (needsEntry) history.pushState({ depth: (history.state?.depth ?? 0) + 1 }, "", search());
  else if (location.search !== search()) history.replaceState(history.state, "", search());
  needsEntry = false;
}

/** A new address costs as much time as a chart, and Safari refuses more than a few a second. */
function showAddressSoon() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(showAddress, ADDRESS_MS);
}

/** Leaves the link as it is in the history. The next address gets an entry of its own. */
function addToHistory() {
  showAddress();
  needsEntry = true;
}

export function undo() {
  showAddress();
  history.back();
}

/** @param {string} whole a query */
function open(whole) {
  const { tab: named = FIRST_TAB, rest } = splitTab(whole, tabs);
  openTab = named;
  lastGesture = null;
  if (rest !== query || !currentRevision) {
    unread = query = rest;
    fields = decode(rest);
    edited = false;
    currentRevision += 1;
    notify("open");
  }
  notify("tab");
}

/**
 * Opens another link without loading the page again.
 * @param {string} whole
 */
export function visit(whole) {
  addToHistory();
  open(whole);
  showAddress();
}

/**
 * @param {Changes} changes
 * @param {string | null} [gesture] edits of one gesture, such as a drag, are undone together
 */
export function edit({ tab: named, ...changes }, gesture = null) {
  const [newTab] = [named ?? []].flat();
  // A tab that isn't known stays among the fields, as a fault that can be removed.
  const changed = applyChanges(fields, named === undefined ? changes : { ...changes, tab: null });
  const isNew = encode(changed) !== encode(fields);
  if (!isNew && newTab === undefined) return;
  const isStep = (isNew || newTab !== openTab) && (gesture === null || gesture !== lastGesture);
  if (isStep) addToHistory();
  lastGesture = gesture;
  openTab = newTab ?? openTab;
  if (isNew) {
    fields = changed;
    query = encode(fields);
    if (unread !== null) unread = query;
    edited = true;
    currentRevision += 1;
  }
  if (gesture === null) showAddress();
  else showAddressSoon();
  if (isNew) notify("edit", Object.keys(changes));
  if (newTab !== undefined) notify("tab");
}

/**
 * Notes in the address which part of a place is being read, and tells nobody.
 * @param {string} name
 */
export function noteTab(name) {
  openTab = name;
  showAddress();
}

/**
 * Takes the server's reading. That of an earlier revision only keeps a drag's captions moving.
 * @param {Partial<Report>} reading
 * @param {number} ofRevision
 */
export function adopt(reading, ofRevision) {
  if (ofRevision <= reportedRevision) return;
  reportedRevision = ofRevision;
  lastReport = { ...lastReport, ...reading };
  if (isReported()) {
    if (reading.fields) [fields, unread] = [reading.fields, null];
    query = reading.query ?? query;
  }
  notify("report");
}

/** @param {string[]} knownTabs */
export function start(knownTabs) {
  tabs = knownTabs;
  addEventListener("popstate", () => {
    needsEntry = false;
    open(location.search.slice(1));
  });
  open(location.search.slice(1));
}
