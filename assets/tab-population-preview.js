// What was read from the files, before it is applied. See mgsir/web/tabs/population/preview.py.
((window.mgsir ??= {}).population ??= {}).preview = (() => {
  const { assumptions, cells } = mgsir.population;
  const { make } = cells;
  const list = (lines) => make("ul", {}, ...lines.map((line) => make("li", {}, line)));
  const heading = (scope) => (text) => make("th", { scope }, text);

  function groupsTable({ groups: { names, columns }, assumptions: assumed }) {
    const rows = names.map((group, j) => [heading("row")(group), ...columns.map(({ name, texts }) => {
      const cell = make("td", {}, texts[j]);
      assumptions.mark(cell, assumed.find((a) => a.group === group && a.parameter === name));
      return cell;
    })]);
    return cells.table("The groups as read", ["Group", ...columns.map(({ label }) => label)].map(heading("col")), rows);
  }

  function contactsTable({ groups: { names }, daily_contacts: matrix }) {
    const highest = Math.max(...matrix.flat());
    const rows = matrix.map((row, j) => [heading("row")(names[j]), ...row.map((contacts) => {
      const cell = make("td", {}, contacts.toFixed(2));
      cell.style.background = cells.heat(contacts, highest);
      return cell;
    })]);
    const title = "Daily contacts of one person";
    return make("div", { className: "matrix" }, make("h3", {}, title),
      make("p", { className: "caption" }, "They will be made reciprocal and turned into rates per pair."),
      cells.table(title, [make("td"), ...names.map(heading("col"))], rows));
  }

  function fileReport({ filename, read, skipped }) {
    const left = skipped.length ? [make("h4", {}, "Skipped"), list(skipped)] : [];
    return make("div", {}, make("h3", {}, `Read from ${filename}`), list(read), ...left);
  }

  // `actions` stand right under the groups, so that they are in sight without scrolling.
  function draw(preview, waysOut, actions) {
    const rules = assumptions.explain(preview.assumptions);
    const assumed = make("div", {}, make("h3", {}, ...assumptions.key()), make("ul", {}, ...rules));
    return [
      make("h3", {}, "Preview: nothing has changed yet"),
      groupsTable(preview),
      ...preview.warnings.map((warning) => make("p", { className: "note" }, warning)),
      make("div", { className: "row" }, ...waysOut),
      make("div", { className: "row" }, ...actions),
      make("div", { className: "reports" }, ...preview.files.map(fileReport),
        rules.length ? assumed : "", preview.daily_contacts ? contactsTable(preview) : ""),
    ];
  }

  return { draw };
})();
