// The editable contact matrix, whose cells are its heat map.
((window.mgsir ??= {}).population ??= {}).contacts = (() => {
  const parts = mgsir.population;
  const { cells, fields } = parts;
  const { make, set } = cells;
  let linked = true;
  let view, boxes;

  function commit(j, k, text) {
    const matrix = fields.contacts();
    matrix[j][k] = text;
    if (linked) matrix[k][j] = text;
    mgsir.link.edit({ contacts: fields.spellRows(matrix) });
  }

  function build(groups) {
    boxes = groups.map((_, j) => groups.map((_, k) => cells.numberBox((text) => commit(j, k, text))));
    view.headings = ["col", "row"].map((scope) => groups.map(() => make("th", { scope })));
    const [top, side] = view.headings;
    const rows = boxes.map((row, j) => [side[j], ...row.map((box) => make("td", {}, box))]);
    view.table.replaceChildren(cells.table("Contact matrix", [make("td"), ...top], rows));
  }

  function mount() {
    boxes = null;
    view = {
      table: make("div", { className: "matrix" }),
      highest: make("span"),
      note: make("p", { className: "caption" }),
      faults: make("p", { className: "faults", role: "alert" }),
    };
    const mirror = cells.checkbox("Editing a cell changes its mirror too", linked, (on) => (linked = on));
    mirror.firstChild.role = "switch";
    view.equal = cells.button("Mix everyone equally", () => {
      mirror.firstChild.focus();
      mgsir.link.edit({ contacts: "none" });
    });
    const scale = make("span", { className: "heat-key caption" }, "0", make("i"), view.highest);
    document.getElementById("contact-editor").replaceChildren(
      make("div", { className: "row" }, mirror, view.equal, scale), view.table, view.note, view.faults);
  }

  function show() {
    const [groups, matrix] = [fields.groups(), fields.contacts()];
    if (boxes?.length !== groups.length) build(groups);
    for (const line of view.headings) line.forEach((heading, j) => set(heading, { textContent: groups[j] }));
    const rates = matrix.map((row) => row.map(fields.number));
    const highest = Math.max(0, ...rates.flat().filter(Number.isFinite));
    const faults = boxes.flatMap((row, j) => row.map((box, k) => {
      box.parentElement.style.background = cells.heat(rates[j][k], highest);
      const label = `Contacts of ${groups[j]} with ${groups[k]}`;
      return cells.showNumber(box, label, matrix[j][k], parts.rules.contacts);
    })).filter(Boolean);
    cells.showFaults(view.faults, faults, faults.length ? [] : ["contacts"]);

    const lopsided = !faults.length && rates.some((row, j) => row.some((rate, k) => rate !== rates[k][j]));
    const note = !fields.hasContacts() ? "Everyone mixes equally. Edit a cell or add a survey's matrix to change that."
      : lopsided ? "Some cells differ from their mirror, so one group meets another more often than it is met." : "";
    set(view.note, { textContent: note });
    set(view.highest, { textContent: fields.rounded(highest, 3) });
    view.equal.disabled = !fields.hasContacts();
  }

  return { mount, show };
})();
