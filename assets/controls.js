// Shows the link's fields in the controls, and turns what the user does to them into edits.
(window.mgsir ??= {}).controls = (() => {
  const TYPING_PAUSE_MS = 600;
  const GOAL_UNITS = {
    max_deaths: ["%", "The least loss with at most this share dying."],
    max_loss: ["%", "The fewest deaths for this share of yearly GDP."],
    chi: ["", "In yearly wages. The plan weighs lives against output."],
  };
  const link = () => mgsir.link;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const records = new WeakMap();
  let typing = null;
  let gesture = 0;
  let problems = [];
  let meanings = {};

  // Moves the decimal point in the text, since multiplying would turn 0.07 into 7.000000000000001.
  function shift(text, places) {
    const parts = /^\s*([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?\s*$/i.exec(text);
    return parts ? String(Number(`${parts[1]}e${Number(parts[2] ?? 0) + places}`)) : text;
  }

  // "0,5" is a half. "1,000" could be either of two numbers, so it stays a fault.
  const withPoint = (typed) => typed.replace(/^\s*(?![1-9]\d{0,2},\d{3}\b)(\d*),(\d+\s*%?)\s*$/, "$1.$2");

  // A new kind of goal starts at the plan on show, so that the answer barely moves.
  function goalNearPlan(goal) {
    const shown = document.querySelector("[data-state=fresh] #outcome")?.dataset ?? {};
    const [figure, fallback] = {
      max_deaths: [shown.deaths, 0.002],
      max_loss: [shown.loss, 0.1],
      chi: [shown.valueOfLife, 60],
    }[goal];
    if (!(Number(figure) > 0)) return String(fallback);
    const unit = 10 ** (Math.floor(Math.log10(figure)) - 2);
    return String(Number((Math.ceil(figure / unit - 1e-3) * unit).toPrecision(3)));
  }

  const goalPlaces = () => (link().goal() === "chi" ? 0 : 2);
  const KINDS = {
    text: {
      typed: true,
      show: (name) => link().value(name),
      write(name, text, { empty, number }) {
        if (text.trim() || !empty) return { [name]: number ? withPoint(text) : text };
        return { [name]: empty === "remove" ? null : empty };
      },
    },
    choice: {
      show: (name) => link().value(name).trim().toLowerCase() || null,
      write: (name, choice) => ({ [name]: choice }),
    },
    slider: {
      // Only the thumb is held inside the track. The field keeps its text until the thumb moves.
      show(name, { range }) {
        const [low, high] = JSON.parse(range);
        const values = link().value(name).replace(/[[\]]/g, "").split(",").map(parseFloat);
        const mean = values.reduce((sum, x) => sum + x) / values.length;
        return Number.isNaN(mean) ? undefined : Math.min(high, Math.max(low, mean));
      },
      write: (name, number) => ({ [name]: String(number) }),
    },
    goalKind: {
      show: () => link().goal(),
      write: (_, goal) => ({ [goal]: goalNearPlan(goal) }),
    },
    goalValue: {
      typed: true,
      show: () => shift(link().value(link().goal()), goalPlaces()),
      write(_, text) {
        // "none" would bring back the preset's goal unseen.
        const number = withPoint(text).replace(goalPlaces() ? /%\s*$|none|null/i : /none|null/i, "");
        return { [link().goal()]: shift(number, -goalPlaces()) };
      },
    },
  };

  function recordOf(element) {
    if (!records.has(element)) {
      const id = JSON.parse(element.dataset.control);
      records.set(element, { id, kind: KINDS[id.control], data: element.dataset });
    }
    return records.get(element);
  }

  const held = (control) => dash_component_api.getLayout(control.id)?.props.value;

  function commit(control) {
    const { id, kind, data } = control;
    const changes = kind.write(id.field, control.held, data);
    // What was typed stays as typed: "0.20" isn't rewritten to "0.2" under the cursor.
    control.writing = true;
    link().edit(changes, kind.typed || id.control === "slider" ? `${id.field}:${gesture}` : null);
    control.writing = false;
  }

  function finishTyping() {
    if (!typing) return;
    const { control, timer } = typing;
    clearTimeout(timer);
    typing = null;
    commit(control);
  }

  // Components also report values that `show` gave them, so only touched ones count.
  function read() {
    for (const control of all("[data-control]").map(recordOf)) {
      if (!control.touched || held(control) === undefined || held(control) === control.held) continue;
      control.held = held(control);
      if (typing?.control !== control) finishTyping();
      if (!control.kind.typed) commit(control);
      else {
        clearTimeout(typing?.timer);
        typing = { control, timer: setTimeout(finishTyping, TYPING_PAUSE_MS) };
      }
    }
  }

  function show() {
    for (const control of all("[data-control]").map(recordOf)) {
      const value = control.kind.show(control.id.field, control.data);
      if (value === undefined || value === control.shown) continue;
      control.shown = value;
      if (control.writing || value === control.held) continue;
      Object.assign(control, { held: value, touched: false });
      dash_clientside.set_props(control.id, { value });
    }
    for (const button of all("[data-edit][aria-pressed], .tab-button")) {
      const changes = Object.entries(JSON.parse(button.dataset.edit));
      const on = changes.every(([name, text]) =>
        text === null ? link().given(name) === undefined : link().value(name) === text);
      button.setAttribute(button.matches(".tab-button") ? "aria-current" : "aria-pressed", on);
    }
    for (const summary of all("summary[data-fields]")) {
      const names = JSON.parse(summary.dataset.fields);
      const changed = names.filter(link().isChanged).length;
      const faulty = problems.some(({ field }) => names.includes(field));
      summary.dataset.mark = faulty ? "needs a fix" : changed ? `${changed} changed` : "";
    }
    const [unit, meaning] = GOAL_UNITS[link().goal()];
    document.querySelector(".control-goalValue").dataset.unit = unit;
    meanings.goal = meaning;
    for (const line of all("[data-meaning]")) setText(line, meanings[line.dataset.meaning] ?? "");
    all("[data-field]").forEach(showError);
  }

  function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  function showError(field) {
    const names = field.dataset.field === "goal" ? link().GOALS : [field.dataset.field];
    const text = problems.find((problem) => names.includes(problem.field))?.beside ?? "";
    setText(field.querySelector(".field-error"), text);
    [...field.querySelectorAll("input:not([type=hidden])")].at(-1)?.setAttribute("aria-invalid", !!text);
  }

  function showReport(report) {
    problems = report.problems;
    meanings = { ...meanings, ...report.meanings };
    show();
  }

  function touch(event) {
    const element = event.target.closest?.("[data-control]");
    if (element) recordOf(element).touched = true;
  }

  function endGesture() {
    read();
    finishTyping();
    gesture += 1;
  }

  function start() {
    for (const type of ["pointerdown", "keydown", "input", "click"]) {
      document.addEventListener(type, touch, true);
    }
    document.addEventListener("keydown", (event) => event.key === "Enter" && endGesture(), true);
    for (const type of ["focusout", "pointerdown"]) {
      document.addEventListener(type, () => {
        // Pressing a slider's track moves the focus to its thumb in the middle of the drag.
        if (type === "pointerdown" || !mgsir.views.isDragging()) endGesture();
      }, true);
    }
    addEventListener("popstate", () => {
      clearTimeout(typing?.timer);
      if (typing) typing.control.shown = undefined;
      typing = null;
    });
  }

  return { start, read, show, showReport, withPoint, problems: () => problems };
})();
