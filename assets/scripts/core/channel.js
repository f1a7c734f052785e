/** The one way to the server, with its retries. See mgsir/web/channels.py. */

import { pauseAfter, refusal } from "./replies.js";
import { delay, painted } from "./timing.js";

/**
 * @typedef {import("./replies.js").Reply} Reply
 * @typedef {[target: [id: string, name: string], value: any]} Output
 */

const FIRST_PATIENCE_MS = 6000;
const LONGEST_PATIENCE_MS = 60_000;
const HEADERS = { "Content-Type": "application/json" };

const page = crypto.getRandomValues(new Uint32Array(3)).join("-");
/** @type {Set<string>} Channels for which the server is still at work. */
const working = new Set();
/** @type {Set<string>} Those among them whose work is no longer wanted. */
const abandoned = new Set();
/** Settles once the outputs of earlier links are shown. */
let outdated = Promise.resolve();

addEventListener("pagehide", () => working.size && navigator.sendBeacon(`_leave/${page}`));

/**
 * @param {string} name
 * @param {object} values
 * @param {number} patience
 * @returns {Promise<{reply: Reply, outputs?: Output[]}>}
 */
async function exchange(name, values, patience) {
  abandoned.delete(name);
  const body = JSON.stringify({ ...values, page, leave: [...abandoned] });
  for (const left of abandoned) working.delete(left);
  abandoned.clear();
  working.add(name);
  try {
    const signal = AbortSignal.timeout(patience);
    const response = await fetch(`_ask/${name}`, {
      method: "POST",
      headers: HEADERS,
      body,
      signal,
    });
    if (response.ok) return await response.json();
    return { reply: refusal(response.status, await response.text()) };
  } catch {
    return { reply: { status: "lost" } };
  }
}

/** @param {Output[]} outputs */
function show(outputs) {
  for (const [[id, name], value] of outputs) {
    const element = document.getElementById(id);
    if (name !== "children") element?.setAttribute(name, value);
    // Any call of Dash costs as much as a chart's lines, also if it changes nothing.
    else if (value !== null || element?.firstChild)
      dash_clientside.set_props(id, { [name]: value });
  }
}

/**
 * Asks until there is an answer. Gives null if that is no longer wanted before it comes.
 * @param {string} name
 * @param {object} values
 * @param {{isWanted: () => boolean, onWait: (reply: Reply) => void, patience?: number}} caller
 */
export async function request(name, values, { isWanted, onWait, patience = FIRST_PATIENCE_MS }) {
  for (let losses = 0; isWanted(); ) {
    const longer = Math.min(patience * 2 ** losses, LONGEST_PATIENCE_MS);
    const { reply, outputs = [] } = await exchange(name, values, longer);
    if (isWanted()) {
      await outdated;
      show(outputs);
      if (outputs.length) await painted();
    } else {
      // In a drag, the next request leaves first, so that the server solves while Plotly draws.
      outdated = outdated.then(() => delay(0)).then(() => show(outputs));
    }
    if (!["pending", "busy", "lost"].includes(reply.status)) {
      working.delete(name);
      return reply;
    }
    if (reply.status === "lost") losses += 1;
    onWait(reply);
    const pause = pauseAfter(reply, losses);
    if (pause && isWanted()) await delay(pause);
  }
  return null;
}

/**
 * The next request tells the server to drop this channel's work.
 * @param {string} name
 */
export function abandon(name) {
  if (working.has(name)) abandoned.add(name);
}

/**
 * Tells the server at once.
 * @param {string} name
 */
export function cancel(name) {
  navigator.sendBeacon(`_leave/${page}:${name}`);
}
