// What the editors and the preview are built from. Users' text only ever becomes text nodes.
((window.mgsir ??= {}).population ??= {}).cells = (() => {
  const SHOWN_DIGITS = 4;
  const LONGEST_NUMBER = 14;
  const MOST_FAULTS = 4;
  const fields = () => mgsir.population.fields;

  function make(tag, properties = {}, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  const button = (label, onclick, className = "button") =>
    make("button", { type: "button", className, onclick }, label);

  function checkbox(label, checked, onchange) {
    const box = make("input", { type: "checkbox", checked, onchange: () => onchange(box.checked) });
    return make("label", { className: "check" }, box, label);
  }

  function table(label, head, rows) {
    const body = make("tbody", {}, ...rows.map((row) => make("tr", {}, ...row)));
    const content = make("table", {}, make("thead", {}, make("tr", {}, ...head)), body);
    const properties = { className: "table", role: "group", tabIndex: 0, ariaLabel: label };
    return make("div", { ...properties, onkeydown: moveFocus }, content);
  }

  // Up and down always move. Left and right do so once the cursor is at that end of the text.
  function moveFocus(event) {
    const { target, key } = event;
    const cell = target.closest("td, th");
    if (!cell || event.altKey || event.shiftKey || event.ctrlKey || event.metaKey) return;
    const row = cell.parentElement;
    const shown = [...row.cells].filter((other) => !other.hidden && other.querySelector("input"));
    const isText = target.type === "text";
    const next = {
      ArrowUp: row.previousElementSibling?.cells[cell.cellIndex],
      ArrowDown: row.nextElementSibling?.cells[cell.cellIndex],
      ArrowLeft: (!isText || target.selectionEnd === 0) && shown[shown.indexOf(cell) - 1],
      ArrowRight: (!isText || target.selectionStart === target.value.length) && shown[shown.indexOf(cell) + 1],
    }[key];
    if (!next) return;
    event.preventDefault();
    next.querySelector("input, button").focus();
  }

  // "12%" and "0,5" are understood.
  function tidy(typed) {
    const plain = mgsir.controls.withPoint(typed.trim());
    const hundredths = fields().number(plain.replace(/\s*%$/, "")) / 100;
    return plain.endsWith("%") && Number.isFinite(hundredths) ? fields().rounded(hundredths) : plain;
  }

  // Shows a few digits, and all of them while it has the focus.
  function numberBox(commit) {
    const box = make("input", { type: "text", inputMode: "decimal", autocomplete: "off", spellcheck: false });
    box.onfocus = () => {
      box.value = box.dataset.text;
      box.select();
    };
    box.onblur = () => paint(box);
    box.onchange = () => {
      box.value = tidy(box.value);
      commit(box.value);
    };
    return box;
  }

  function paint(box) {
    const { text } = box.dataset;
    const value = fields().number(text);
    const short = Math.abs(value) < 10 ** SHOWN_DIGITS ? fields().rounded(value, SHOWN_DIGITS) : text;
    box.value = box === document.activeElement ? text : short;
    // A number that is cut off would read as another.
    box.style.setProperty("--length", `${Math.min(short.length, LONGEST_NUMBER)}ch`);
  }

  // Returns what is wrong with the value, if anything.
  function showNumber(box, label, text, { low, high, allowed }) {
    if (box.dataset.text !== text) {
      box.dataset.text = text;
      paint(box);
    }
    const fits = fields().number(text) >= low && fields().number(text) <= high;
    set(box, { ariaLabel: label, ariaInvalid: String(!fits) });
    return fits ? null : `${label}: ${text ? `“${text}” is not allowed` : "a number is needed"}. Allowed: ${allowed}.`;
  }

  // Writing an unchanged value would still cost a layout, in each of 800 cells.
  function set(node, properties) {
    for (const [name, value] of Object.entries(properties)) if (node[name] !== value) node[name] = value;
  }

  // `faults` are the editor's own. The server's are added for the `others` among its fields.
  function showFaults(box, faults, others) {
    const settled = document.getElementById("page").dataset.state !== "stale";
    const reported = mgsir.controls.problems().filter(({ field }) => settled && others.includes(field));
    const lines = [...faults, ...reported.map(({ label, message }) => `${label}: ${message}`)];
    const more = lines.length > MOST_FAULTS ? [`And ${lines.length - MOST_FAULTS} more.`] : [];
    set(box, { textContent: [...lines.slice(0, MOST_FAULTS), ...more].join("\n") });
  }

  // From white to a teal that dark text is still easy to read on.
  function heat(value, highest) {
    const strength = value > 0 ? Math.sqrt(Math.min(value / highest, 1)) : 0;
    return `color-mix(in srgb, var(--hottest) ${Math.round(100 * strength)}%, white)`;
  }

  return { make, button, checkbox, table, numberBox, showNumber, showFaults, set, heat };
})();
