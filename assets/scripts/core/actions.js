/** Sends one gesture to the server, and carries out the reply. See mgsir/web/actions.py. */

import { clearEntries, markEntries, readEntries, readFile } from "../controls/entries.js";
import { cancel, request } from "./channel.js";
import { around, button, make, one, saveFile } from "./dom.js";
import * as link from "./link.js";
import { say, sayWaiting } from "./status.js";

// Reading a large file takes longer than any view's request.
const PATIENCE_MS = 40_000;

/** @type {Map<string, object>} Only an action's latest run counts. */
const runs = new Map();

/** @param {string} name */
const channelOf = (name) => one(`#${name}-channel`);

/**
 * Gives the reply, or null if a later run or `cancelAction` overtook this one.
 * @param {string} name
 * @param {object} [values] these may replace `link`
 */
export async function runAction(name, values = {}) {
  const run = {};
  runs.set(name, run);
  const isWanted = () => runs.get(name) === run;
  const channel = channelOf(name);
  const sent = { link: link.data(), server: location.origin + location.pathname, ...values };
  const reply = await request(name, sent, {
    isWanted,
    onWait: (waiting) => isWanted() && sayWaiting(channel, waiting, cancelButton(name)),
    patience: PATIENCE_MS,
  });
  if (!reply || !isWanted()) return null;
  say(channel, reply.message ?? "", reply.status === "done" ? "done" : "error");
  if (reply.file) {
    const bytes = Uint8Array.from(atob(reply.file.content), (letter) => letter.charCodeAt(0));
    saveFile(reply.file.name, new Blob([bytes], { type: "application/octet-stream" }));
  }
  if (reply.edit) link.edit(reply.edit);
  if (reply.next) runNext(reply.next);
  return reply;
}

/** @param {{action: string, values: object}} next */
function runNext({ action, values }) {
  sayWaiting(channelOf(action), { status: "pending" });
  runAction(action, values);
}

/** @param {string} name */
export function cancelAction(name) {
  runs.delete(name);
  say(channelOf(name), "");
}

/** @param {string} name */
function cancelButton(name) {
  const stop = () => {
    cancelAction(name);
    cancel(name);
  };
  return button("Cancel", stop, "quiet");
}

/**
 * @param {string} name
 * @param {string} accept
 * @param {number} mostBytes
 */
function sendFile(name, accept, mostBytes) {
  const chooser = make("input", { type: "file", accept });
  chooser.onchange = async () => {
    try {
      say(channelOf(name), "Reading…", "progress");
      await runAction(name, { file: await readFile(chooser, mostBytes) });
    } catch (error) {
      say(channelOf(name), /** @type {Error} */ (error).message, "error");
    }
  };
  chooser.click();
}

/** @param {HTMLElement} pressed */
async function press(pressed) {
  const { action, values, accept, mostBytes } = JSON.parse(pressed.dataset.run ?? "");
  if (accept) return sendFile(action, accept, mostBytes);
  const form = pressed.closest("[data-form]");
  const entries = form ? await readEntries(form) : {};
  if (!entries) return;
  sayWaiting(channelOf(action), { status: "pending" }, cancelButton(action));
  const reply = await runAction(action, { ...entries, ...values });
  if (!form || !reply) return;
  markEntries(form, reply.fields ?? []);
  if (reply.clear) clearEntries(form);
}

document.addEventListener("click", (event) => {
  const pressed = around(event, "[data-run]");
  if (pressed) press(pressed);
});
