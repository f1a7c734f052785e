// Which values are assumptions. They are no part of the link, so this browser tab remembers them.
((window.mgsir ??= {}).population ??= {}).assumptions = (() => {
  const KEY = "mgsir-assumptions";
  let known = [];
  try {
    known = JSON.parse(sessionStorage.getItem(KEY)) ?? [];
  } catch {
    // With storage switched off, the marks last until the page is reloaded.
  }

  function keep(assumptions) {
    known = assumptions;
    try {
      sessionStorage.setItem(KEY, JSON.stringify(known));
    } catch {
      // As above.
    }
  }

  // A mark holds while its value does. A link without shares is a preset, which assumes nothing.
  function find(group, parameter, value) {
    if (mgsir.link.given("share") === undefined) return undefined;
    return known.find((a) => a.group === group && a.parameter === parameter && a.value === value);
  }

  const add = (assumptions) => keep([...assumptions, ...known]);

  // The old name keeps its marks, for the Back button.
  const rename = (old, group) => add(known.filter((a) => a.group === old).map((a) => ({ ...a, group })));

  function mark(cell, assumption) {
    const { set } = mgsir.population.cells;
    cell.classList.toggle("assumed", Boolean(assumption));
    const title = assumption ? `Assumed: ${assumption.rule}` : "";
    set(cell.querySelector("input") ?? cell, { title });
  }

  // One line for each parameter, with its rules and whom they apply to.
  function explain(assumptions) {
    const { make } = mgsir.population.cells;
    const lines = new Map();
    for (const { group, parameter, source, rule } of assumptions) {
      if (!lines.has(parameter)) lines.set(parameter, new Map());
      const origin = source === "preset" ? `from ${rule.replace(/, ages \S+$/, " at these ages")}` : rule;
      lines.get(parameter).set(origin, [...(lines.get(parameter).get(origin) ?? []), group]);
    }
    const label = (parameter) =>
      mgsir.population.rules.columns.find(({ name }) => name === parameter)?.label ?? "Vulnerable";
    const whom = (groups) => (groups.length > 3 ? `${groups.length} groups` : groups.join(", "));
    return [...lines].map(([parameter, origins]) => {
      const text = [...origins].map(([origin, groups]) => `${origin} (${whom(groups)})`).join("; ");
      return make("li", {}, make("strong", {}, `${label(parameter)}: `), `${text}.`);
    });
  }

  function key() {
    const { make } = mgsir.population.cells;
    return [make("span", { className: "assumed" }, "Marked values"), " are assumptions to check"];
  }

  return { keep, add, find, rename, mark, explain, key };
})();
