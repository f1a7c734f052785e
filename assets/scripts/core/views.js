/**
 * Keeps each view on show up to date with the link. See mgsir/web/views.py.
 *
 * A view has one request in flight at most, and then asks for the latest link only. Urgent views
 * go first. The others wait for them, and for the end of a drag.
 */

import { chartsDrawn, holdAxes } from "../charts/drawing.js";
import { abandon, cancel, request } from "./channel.js";
import { afterRender, component } from "./components.js";
import { all, button, isOnShow } from "./dom.js";
import * as link from "./link.js";
import { GOALS } from "./query.js";
import { say, sayWaiting } from "./status.js";

/**
 * @typedef {object} View
 * @property {string} name
 * @property {HTMLElement} element
 * @property {boolean} [urgent]
 * @property {boolean} [once] a layout, which doesn't depend on the link
 * @property {boolean} [cancellable]
 * @property {string} [after] the view that must be settled first
 * @property {boolean} [asking]
 * @property {boolean} [drawn] whether it has ever shown anything
 * @property {boolean} [lost] whether its last request went unanswered
 * @property {number} [revision] of the link that `state` is about
 * @property {"fresh" | "partial" | "failed"} [state]
 */

const LINK_VIEW = "address";
const QUIET_MS = 80;
// Changing only these leaves the frontiers as they are, so their work goes on.
const SAME_FRONTIERS = [...GOALS, "policy"];

/** @type {Map<string, View>} */
const views = new Map();
/** @type {ReturnType<typeof setTimeout> | undefined} */
let quiet;
let dragging = false;

export const isDragging = () => dragging;

/** @param {View} view */
function stateOf({ once, revision, state }) {
  return state && (once || revision === link.revision()) ? state : "stale";
}

/** @param {View} view */
const isSettled = (view) => ["fresh", "failed"].includes(stateOf(view));
const onShow = () => [...views.values()].filter((x) => x.name !== LINK_VIEW && isOnShow(x.element));

function showStates() {
  const page = document.getElementById("page");
  if (!page) return;
  for (const region of all("[data-region]")) {
    const view = views.get(region.dataset.region ?? "");
    const state = view ? stateOf(view) : "stale";
    if (region.dataset.state !== state) region.dataset.state = state;
  }
  const shown = onShow();
  const failed = link.report().problems.length || shown.some((x) => x.state === "failed");
  const ready = link.isReported() && shown.every(isSettled);
  page.dataset.state = !ready ? "stale" : failed ? "failed" : "fresh";
  const lost = [...views.values()].some((view) => view.asking && view.lost);
  page.classList.toggle("offline", lost);
}

/**
 * @param {View} view
 * @param {number} revision
 */
function stop(view, revision) {
  Object.assign(view, { revision, state: "failed" });
  cancel(view.name);
  const resume = button("Start again", () => {
    view.state = undefined;
    say(view.element, "");
    update();
  });
  say(view.element, "Cancelled.", "done", resume);
  resume.focus();
  showStates();
}

/** @param {View} view */
async function draw(view) {
  const revision = link.revision();
  const isCurrent = () => view.once || revision === link.revision();
  const isWanted = () => isCurrent() && isOnShow(view.element) && !isSettled(view);

  /** @param {import("./channel.js").Reply} reply */
  function onWait(reply) {
    view.lost = reply.status === "lost";
    if (reply.link) link.adopt(reply.link, revision);
    if (isWanted()) {
      const buttons = view.cancellable ? [button("Cancel", () => stop(view, revision))] : [];
      sayWaiting(view.element, reply, ...buttons);
      if (reply.drawn) Object.assign(view, { revision, state: "partial" });
    }
    showStates();
  }

  view.asking = true;
  const values = view.once ? {} : { link: link.data(), blank: !view.drawn };
  const reply = await request(view.name, values, { isWanted, onWait });
  if (reply) {
    if (reply.link) link.adopt(reply.link, revision);
    if (isCurrent()) await chartsDrawn();
    const sound = reply.status === "done" && !reply.link?.problems.length;
    Object.assign(view, { revision, state: sound ? "fresh" : "failed", lost: false });
    view.drawn ||= reply.drawn;
    const { message = "", remedy } = isCurrent() || dragging ? reply : { message: "", remedy: 0 };
    const buttons = remedy ? [button(remedy.label, () => link.edit(remedy.edit))] : [];
    say(view.element, message, "error", ...buttons);
  } else if (!isOnShow(view.element)) abandon(view.name);
  view.asking = false;
  update();
}

/** @param {View[]} wanted */
function start(wanted) {
  for (const view of wanted) {
    const mustWait = wanted.some((other) => other.name === view.after && !isSettled(other));
    if (!view.asking && !isSettled(view) && !mustWait) draw(view);
  }
}

/** Starts whatever is due. Call it after showing or hiding a part of the page. */
export function update() {
  clearTimeout(quiet);
  const shown = onShow();
  const first = shown.filter((view) => view.urgent || view.once);
  const reader = views.get(LINK_VIEW);
  start(first);
  if (reader && !link.isReported() && !first.some((view) => view.urgent)) start([reader]);
  showStates();
  if (dragging || !first.every(isSettled)) return;
  quiet = setTimeout(() => start(onShow()), QUIET_MS);
}

/** @param {boolean} now */
export function setDragging(now) {
  dragging = now;
  holdAxes(now);
  document.getElementById("page")?.classList.toggle("dragging", now);
  update();
}

component("data-view", (element, options) => views.set(options.name, { ...options, element }));
afterRender(update);

link.subscribe(({ cause, names }) => {
  if (cause !== "edit" && cause !== "open") return;
  const sameFrontiers = cause === "edit" && names.every((name) => SAME_FRONTIERS.includes(name));
  for (const view of views.values()) {
    if (!view.urgent && !(sameFrontiers && view.name.endsWith("frontier"))) abandon(view.name);
    if (!dragging && !view.lost) say(view.element, "");
  }
  update();
});
