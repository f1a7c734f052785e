// Draws the tables that a user types in, and has them checked. See mgsir/web/editor.py.
//
// `data-typed` is "checking" or "faulty" while a table says something other than the link does.
(() => {
  const TYPING_PAUSE_MS = 600;
  const NEXT_PHASE_DAYS = 30;
  const element = (...parts) => mgsir.page.element(...parts);
  // For each editor: the form that its table stands for, as text, and its pending check.
  const states = new WeakMap();

  const boxesOf = (row) => [...row.querySelectorAll("input, select")];
  const typedRows = (editor) => [...editor.querySelectorAll("tbody tr")].map(boxesOf);
  const texts = (editor) => typedRows(editor).map((row) => row.map((box) => box.value));

  function box({ label, unit, options }, text, rowName) {
    const choices = Object.entries(options).map(([value, name]) => new Option(name, value));
    const control = choices.length
      ? element("select")
      : element("input", "", { inputMode: "decimal", autocomplete: "off", spellcheck: false });
    control.append(...choices);
    Object.assign(control, { value: text, ariaLabel: `${rowName}: ${label}${unit && ` (${unit})`}` });
    const cell = element("td");
    Object.assign(cell.dataset, { label, unit });
    cell.append(control);
    return cell;
  }

  function button(text, label, className, use) {
    const made = element("button", text, { type: "button", className, ariaLabel: label });
    made.addEventListener("click", use);
    return made;
  }

  function nextRow({ boxes, new_row: [, ...rest] }, rows) {
    const unused = Object.keys(boxes[0].options).find((name) => !rows.some(([x]) => x === name));
    return [unused ?? String((Number(rows.at(-1)[0]) || 0) + NEXT_PHASE_DAYS), ...rest];
  }

  function draw(editor, rows) {
    const form = JSON.parse(states.get(editor).form);
    const change = (alter, focusRow) => () => {
      const altered = alter(texts(editor));
      draw(editor, altered);
      typedRows(editor).at(Math.min(focusRow, altered.length - 1))[0].focus();
      check(editor);
    };
    const table = element("table");
    const head = [form.noun, ...form.boxes.map(({ label }) => label)];
    table.createTHead().insertRow().append(...head.map((x) => element("th", x, { scope: "col" })));
    const body = table.createTBody();
    rows.forEach((row, i) => {
      const name = form.new_row ? `${form.noun} ${i + 1}` : form.noun;
      const line = body.insertRow();
      line.append(element("th", name, { scope: "row" }));
      line.append(...row.map((text, j) => box(form.boxes[j], text, name)));
      const remove = change((all) => all.toSpliced(i, 1), i);
      const last = line.insertCell();
      if (rows.length > 1) last.append(button("Remove", `Remove ${name.toLowerCase()}`, "quiet", remove));
    });
    const scroller = element("div", "", { className: "typing-rows" });
    scroller.append(table);
    const add = change((all) => [...all, nextRow(form, all)], Infinity);
    const tools = element("div", "", { className: "row" });
    if (form.new_row) tools.append(button(`Add a ${form.noun.toLowerCase()}`, null, "button", add));
    tools.append(button("Undo my changes", null, "button undo", () => {
      reset(editor);
      typedRows(editor)[0][0].focus();
    }));
    editor.replaceChildren(scroller, tools);
  }

  function reset(editor) {
    clearTimeout(states.get(editor)?.timer);
    states.set(editor, { form: editor.dataset.form });
    mgsir.errands.cancel(editor.dataset.editor);
    mgsir.errands.say(editor.dataset.editor, "");
    delete editor.dataset.typed;
    draw(editor, JSON.parse(editor.dataset.form).rows);
  }

  function check(editor) {
    const state = states.get(editor);
    clearTimeout(state.timer);
    state.timer = null;
    editor.dataset.typed = "checking";
    const rows = texts(editor).map((row) => row.map(mgsir.controls.withPoint));
    mgsir.errands.run(editor.dataset.editor, { rows }, ({ form, fields = [] }) => {
      typedRows(editor).forEach((row, i) =>
        row.forEach((control, j) => (control.ariaInvalid = String(fields.includes(`${i},${j}`)))));
      state.form = form ?? state.form;
      if (form) delete editor.dataset.typed;
      else editor.dataset.typed = "faulty";
    });
  }

  // A new link redraws the table only if it says something new, so that typing isn't disturbed.
  function follow(editor) {
    if (editor.dataset.state !== "fresh" || !editor.dataset.form) return;
    if (editor.dataset.form !== states.get(editor)?.form) reset(editor);
    else if (editor.dataset.typed === "faulty") check(editor);
  }

  new MutationObserver((changes) => {
    const targets = new Set(changes.map(({ target }) => target));
    for (const target of targets) if (target.dataset.editor) follow(target);
    if (changes.some(({ attributeName }) => attributeName === "data-edit")) mgsir.controls.show();
  }).observe(document.body, { subtree: true, attributeFilter: ["data-form", "data-state", "data-edit"] });

  document.addEventListener("input", ({ target }) => {
    const editor = target.closest("[data-editor]");
    if (!editor) return;
    const state = states.get(editor);
    clearTimeout(state.timer);
    mgsir.errands.cancel(editor.dataset.editor);
    editor.dataset.typed = "checking";
    state.timer = setTimeout(() => check(editor), TYPING_PAUSE_MS);
  });

  document.addEventListener("change", ({ target }) => {
    const editor = target.closest("[data-editor]");
    if (editor && states.get(editor).timer) check(editor);
  });

  // A template replaces what was typed, even if the link holds that template already.
  document.addEventListener("click", ({ target }) => {
    const editor = target.closest("[data-edit]")?.closest(".card")?.querySelector("[data-typed]");
    if (editor) reset(editor);
  }, true);
})();
