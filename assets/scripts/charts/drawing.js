/** Draws figures with Plotly, in the system's colour scheme and at the size of their box. */

import * as link from "../core/link.js";
import { recoloured } from "./colours.js";
import { frameOf, withinRange } from "./frame.js";

/**
 * @typedef {object} State
 * @property {Figure} figure
 * @property {Promise<unknown>} drawing the last in line
 * @property {[width: number, height: number]} [room] kept, since measuring it forces a layout
 * @property {string} [size] at which this figure was drawn
 * @property {string | null} [frame] the `frameOf` what is on show
 * @property {(number | string)[]} [range] of the x axis on show
 * @property {boolean} [held] whether that is longer than the figure's own
 */

const AT_ONCE = {
  mode: "immediate",
  frame: { duration: 0, redraw: false },
  transition: { duration: 0 },
};
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false };

const dark = matchMedia("screen and (prefers-color-scheme: dark)");
/** @type {Map<HTMLElement, State>} */
const plots = new Map();
const arrival = new Promise((loaded) => {
  if ("Plotly" in window) loaded(null);
  else document.getElementById("plotly")?.addEventListener("load", loaded);
});

/** @type {Record<string, string>} */
let darkColours = {};
let holding = false;

/** @param {Record<string, string>} colours each light colour's stand-in, as #rrggbb */
export function setDarkColours(colours) {
  darkColours = colours;
}

/**
 * In a drag, a time axis only grows, so that a sooner vaccine is seen to shorten the lines.
 * @param {boolean} now
 */
export function holdAxes(now) {
  holding = now;
  for (const [box, { figure, held }] of plots) if (held && !now) drawFigure(box, figure);
}

/** Settles once every figure that has arrived is drawn. */
export const chartsDrawn = () => Promise.all([...plots.values()].map((x) => x.drawing));

/**
 * @param {HTMLElement} box
 * @param {State} state
 */
async function plot(box, state) {
  const [width, height] = state.room ?? [box.clientWidth, box.clientHeight];
  if (!width || state.size === `${width} ${height}`) return;
  const isFirst = !box.firstChild;
  state.size = `${width} ${height}`;
  // Plotly writes into what it is given.
  const { data, layout } = recoloured(state.figure, dark.matches ? darkColours : {});
  const shown = holding ? withinRange(layout, state.range) : layout;
  Object.assign(state, { range: shown.xaxis?.range?.slice(), held: shown !== layout });
  const sized = { ...shown, width, height };
  const before = state.frame;
  state.frame = frameOf({ data, layout: sized });
  // Moving the lines within the same axes takes less than half the time.
  if (state.frame && state.frame === before) return Plotly.animate(box, { data }, AT_ONCE);
  const drawn = await Plotly.react(box, { data, layout: sized, config: CONFIG });
  // A point's `customdata` may hold the changes that a click on it makes.
  if (isFirst) {
    drawn.on("plotly_click", ({ points }) => {
      const changes = points[0]?.customdata;
      if (changes?.constructor === Object) link.edit(changes);
    });
  }
}

/** @param {HTMLElement} box */
function queue(box) {
  const state = plots.get(box);
  if (state) state.drawing = state.drawing.then(() => plot(box, state)).catch(reportError);
}

const sizes = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    const state = plots.get(/** @type {HTMLElement} */ (target));
    if (state) state.room = [target.clientWidth, target.clientHeight];
    queue(/** @type {HTMLElement} */ (target));
  }
});

/**
 * @param {HTMLElement} box
 * @param {Figure} figure
 */
export function drawFigure(box, figure) {
  for (const old of plots.keys()) {
    if (old.isConnected) continue;
    plots.delete(old);
    sizes.unobserve(old);
    if (old.firstChild) Plotly.purge(old);
  }
  if (!plots.has(box)) sizes.observe(box);
  const state = plots.get(box) ?? { drawing: arrival };
  plots.set(box, Object.assign(state, { figure, size: undefined }));
  queue(box);
}

dark.addEventListener("change", () => {
  for (const [box, { figure }] of plots) drawFigure(box, figure);
});
