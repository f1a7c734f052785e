// The editable table of groups.
((window.mgsir ??= {}).population ??= {}).groups = (() => {
  // Whole "shares" that add up to more than this are head counts.
  const LEAST_HEAD_COUNT = 1000;
  const parts = mgsir.population;
  const { assumptions, cells, fields } = parts;
  const { make, button, set } = cells;
  let everyColumn = false;
  let view, rows;

  function edit(changes, news = "") {
    view.news.textContent = news;
    mgsir.link.edit(changes);
    parts.tab.show();
  }

  const addsUp = (shares) => Math.abs(fields.sum(shares) - 1) <= parts.rules.shareTolerance;
  const canScale = (shares) => shares.every((x) => fields.number(x) >= 0) && fields.sum(shares) > 0;
  const scaled = (shares) => fields.spellColumn(shares.map((x) => fields.rounded(x / fields.sum(shares))));

  function rescale() {
    const shares = fields.column("share");
    const total = fields.sum(shares);
    const areHeads = total > LEAST_HEAD_COUNT && shares.every((x) => Number.isInteger(Number(x)));
    view.add.focus({ preventScroll: true });
    edit({ share: scaled(shares), ...(areHeads && { population: String(total) }) }, "The shares add up to 1 again.");
  }

  // Half of the last group, so that the scenario stays whole until the copy is edited.
  function add() {
    const old = fields.groups();
    const last = old.length - 1;
    let number = old.length + 1;
    while (old.includes(`group ${number}`)) number += 1;
    const group = `group ${number}`;
    const changes = fields.regroup([...old.keys(), last], [...old, group]);
    const shares = fields.column("share");
    const half = fields.number(shares[last]) >= 0 ? String(shares[last] / 2) : "";
    changes.share = fields.spellColumn([...shares.slice(0, last), half || shares[last], half]);
    const copied = parts.rules.columns.filter(({ name, main }) => main && name !== "share");
    assumptions.add(copied.map(({ name }) => (
      { group, parameter: name, value: Number(fields.column(name)[last]), rule: `copied from ${old[last]}` })));
    edit(changes, `The new group is half of “${old[last]}”, with the same values and contacts.`);
    rows.at(-1).name.focus();
    rows.at(-1).name.select();
  }

  function remove(j) {
    const old = fields.groups();
    const kept = [...old.keys()].filter((k) => k !== j);
    const changes = fields.regroup(kept, kept.map((k) => old[k]));
    const shares = kept.map((k) => fields.column("share")[k]);
    let news = `“${old[j]}” is removed.`;
    // Shares that are still being typed are left alone.
    if (addsUp(fields.column("share")) && canScale(shares)) {
      changes.share = scaled(shares);
      if (fields.population()) changes.population = fields.rounded(fields.population() * fields.sum(shares));
      news += " The other shares are scaled to add up to 1.";
    }
    edit(changes, news);
    rows[Math.min(j, rows.length - 1)].name.focus();
  }

  function rename(j, box) {
    const old = fields.groups();
    const name = (box.value = box.value.replace(/\p{Cc}/gu, " ").trim());
    if (!name || old.some((other, k) => k !== j && other === name)) {
      box.value = old[j];
      const reason = name ? `There is already a group “${name}”` : "A group needs a name";
      view.news.textContent = `${reason}, so “${old[j]}” keeps its name.`;
      return;
    }
    assumptions.rename(old[j], name);
    edit(fields.regroup([...old.keys()], old.with(j, name)));
  }

  function setVulnerable(j, on) {
    const chosen = fields.groups().filter((group, k) => (k === j ? on : fields.vulnerable().includes(group)));
    edit({ vulnerable: fields.spellList(chosen) });
  }

  function buildRow(j) {
    const name = make("input", {
      type: "text", ariaLabel: `Name of group ${j + 1}`, maxLength: parts.rules.maxNameLength,
      autocomplete: "off", spellcheck: false, onchange: () => rename(j, name),
    });
    const vulnerable = make("input", { type: "checkbox", onchange: () => setVulnerable(j, vulnerable.checked) });
    const boxes = parts.rules.columns.map(({ name }) =>
      cells.numberBox((text) => edit({ [name]: fields.spellColumn(fields.column(name).with(j, text)) })));
    const row = { name, vulnerable, boxes, people: make("td"), remove: button("×", () => remove(j), "quiet remove") };
    const cell = (control) => make("td", {}, control);
    row.cells = [cell(name), cell(vulnerable), row.people, ...boxes.map(cell), cell(row.remove)];
    return row;
  }

  function build(count) {
    const heading = (label, title = "") => make("th", { scope: "col", title }, label);
    rows = Array.from({ length: count }, (_, j) => buildRow(j));
    view.people = heading("People");
    view.headings = parts.rules.columns.map(({ label, help }) => heading(label, help));
    const vulnerable = heading("Vulnerable", "A semi-targeted plan treats these groups apart from the rest.");
    const head = [heading("Group"), vulnerable, view.people, ...view.headings, heading("Remove")];
    view.table.replaceChildren(cells.table("Groups", head, rows.map((row) => row.cells)));
  }

  function mount() {
    rows = null;
    view = {
      table: make("div"),
      add: button("Add a group", add),
      sum: make("span", { role: "alert" }),
      rescale: button("Rescale them to 1", rescale, "button primary"),
      faults: make("p", { className: "faults", role: "alert" }),
      news: make("p", { className: "caption", role: "status" }),
      rules: make("ul"),
    };
    view.shares = make("p", { className: "row faults", id: "share-sum" }, view.sum, view.rescale);
    view.assumed = make("details", { className: "assumptions" }, make("summary", {}, ...assumptions.key()), view.rules);
    const toggle = cells.checkbox("Show every parameter", everyColumn, (on) => {
      everyColumn = on;
      show();
    });
    document.getElementById("group-editor").replaceChildren(
      view.table, make("div", { className: "row" }, view.add, toggle, view.news),
      view.shares, view.faults, view.assumed);
  }

  function showRow(row, group, share, mark) {
    if (row.name.dataset.text !== group) row.name.value = row.name.dataset.text = group;
    set(row.vulnerable, { checked: fields.vulnerable().includes(group), ariaLabel: `${group} is vulnerable` });
    set(row.remove, { ariaLabel: `Remove ${group}`, disabled: rows.length === 1 });
    mark(row.vulnerable, group, "vulnerable", row.vulnerable.checked);
    const people = Math.round(share * fields.population());
    set(row.people, { hidden: view.people.hidden, textContent: people >= 0 ? people.toLocaleString("en") : "–" });
  }

  function show() {
    const groups = fields.groups();
    if (rows?.length !== groups.length) build(groups.length);
    const shares = fields.column("share");
    const needsScaling = !addsUp(shares) && canScale(shares);
    const [faults, sound, assumed] = [[], [], []];

    function mark(control, ...value) {
      const assumption = assumptions.find(...value);
      assumptions.mark(control.parentElement, assumption);
      if (assumption) assumed.push(assumption);
    }

    view.people.hidden = !fields.population();
    rows.forEach((row, j) => showRow(row, groups[j], addsUp(shares) ? shares[j] : NaN, mark));
    parts.rules.columns.forEach((column, c) => {
      const texts = fields.column(column.name);
      const found = rows.map(({ boxes }, j) => {
        mark(boxes[c], groups[j], column.name, fields.number(texts[j]));
        return cells.showNumber(boxes[c], `${column.label} of ${groups[j]}`, texts[j], column);
      }).filter(Boolean);
      if (!(column.name === "share" && needsScaling)) {
        faults.push(...found);
        if (!found.length) sound.push(column.name);
      }
      const inUse = rows.some(({ boxes }) => boxes[c] === document.activeElement);
      const hidden = !(everyColumn || column.main || inUse || found.length || new Set(texts).size > 1);
      for (const cell of [view.headings[c], ...rows.map(({ boxes }) => boxes[c].parentElement)]) set(cell, { hidden });
    });

    const full = groups.length >= parts.rules.maxGroups;
    set(view.add, { disabled: full || !groups.length, title: full ? `At most ${parts.rules.maxGroups} groups` : "" });
    view.shares.hidden = !needsScaling;
    set(view.sum, { textContent: needsScaling ? `The shares add up to ${fields.rounded(fields.sum(shares), 8)}, not to 1.` : "" });
    cells.showFaults(view.faults, faults, sound);
    view.assumed.hidden = !assumed.length;
    const lines = assumptions.explain(assumed);
    if (lines.map((line) => line.textContent).join("") !== view.rules.textContent) view.rules.replaceChildren(...lines);
  }

  return { mount, show };
})();
