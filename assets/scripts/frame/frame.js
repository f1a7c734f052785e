/** Starts the page, and runs the header: the title and the commands. See mgsir/web/frame.py. */

import { setDarkColours } from "../charts/drawing.js";
import { textBox } from "../controls/boxes.js";
import { component } from "../core/components.js";
import { all, around, make, one, setText } from "../core/dom.js";
import * as link from "../core/link.js";
import { isDragging, setDragging, update } from "../core/views.js";
import { openExport, startNavigation } from "./navigation.js";
import { offerUndo, showProblems } from "./notices.js";

const COPIED_MS = 2000;

let settings = { name: "", defaultPreset: "", places: {}, darkColours: {} };

const title = textBox(
  (gesture, finished) => finished && link.edit({ title: title.value.trim() || null }, gesture),
  { ariaLabel: "The scenario's title", title: "Rename the scenario" },
);

/**
 * @param {string} text
 * @param {HTMLElement} pressed
 */
async function copy(text, pressed) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Without HTTPS there is no clipboard API.
    const box = make("textarea", { value: text });
    (document.querySelector("dialog[open]") ?? document.body).appendChild(box).select();
    const copied = document.execCommand("copy");
    box.remove();
    if (!copied) return void prompt("Copy this:", text);
  }
  pressed.dataset.label ??= pressed.textContent ?? "";
  pressed.style.minWidth = `${pressed.offsetWidth}px`;
  setText(pressed, "Copied");
  setTimeout(() => setText(pressed, pressed.dataset.label ?? ""), COPIED_MS);
}

/** @type {Record<string, (pressed: HTMLElement) => void>} */
const COMMANDS = {
  export: openExport,
  close: (pressed) => pressed.closest("dialog")?.close(),
  skip: () => one("main").focus(),
  undo: link.undo,
  reset() {
    const { texts, problems } = link.report();
    const faulty = Object.fromEntries(problems.map(({ field }) => [field, null]));
    link.edit({ ...faulty, preset: texts.preset ?? settings.defaultPreset });
  },
  copy(pressed) {
    link.showAddress();
    copy(location.href, pressed);
  },
  "copy-code": (pressed) => copy(one("#snippet").textContent ?? "", pressed),
  sheet(pressed) {
    pressed.ariaExpanded = String(one("#page").classList.toggle("sheet"));
  },
};

/** @param {MouseEvent} event */
function onClick(event) {
  const pressed = around(event, "[data-edit], [data-command], a[href^='?']");
  if (!pressed) return;
  const { edit, command = "" } = pressed.dataset;
  if (edit) link.edit(JSON.parse(edit));
  else if (command) COMMANDS[command]?.(pressed);
  else if (!(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    link.visit(pressed.getAttribute("href")?.slice(1) ?? "");
  }
}

function showFlags() {
  const { flags } = link.report();
  for (const element of all("[data-when]")) {
    const [first = "", second] = (element.dataset.when ?? "").split(" ");
    const hidden = second ? !!flags[second] : !flags[first];
    if (element.hidden !== hidden) element.hidden = hidden;
  }
}

function showReport() {
  const name = link.report().title;
  if (!("typing" in title.dataset) && title.value !== name) title.value = name;
  const heading = [name, settings.name].filter(Boolean).join(" · ");
  if (document.title !== heading) document.title = heading;
  if (!isDragging() && link.isReported()) link.showAddress();
  showProblems();
  showFlags();
  update();
}

function endDrag() {
  if (!isDragging()) return;
  setDragging(false);
  if (link.isReported()) link.showAddress();
}

component("data-scenario-title", (element) => element.replaceChildren(title));
component("data-when", showFlags);
component("data-page", (_, given) => {
  settings = given;
  setDarkColours(settings.darkColours);
  startNavigation(settings.places);
  link.subscribe((change) => {
    offerUndo(change);
    one("[data-command=undo]").toggleAttribute("disabled", !link.canUndo());
    if (change.cause === "report") showReport();
  });
  document.addEventListener("click", onClick);
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, endDrag);
  link.start(Object.keys(settings.places));
});
