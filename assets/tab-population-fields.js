// The link's fields that depend on the groups, as lists of text. Faulty values are kept as typed.
((window.mgsir ??= {}).population ??= {}).fields = (() => {
  const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
  const POLICY_TYPES = ["uniform", "semi", "full"];
  const rules = () => mgsir.population.rules;
  const text = (name) => mgsir.link.value(name).trim();
  const isUnset = (value) => /^(none|null|)$/i.test(value);
  const trimmed = (list) => list.map((item) => String(item).trim());
  const number = (value) => (DECIMAL.test(value) ? Number(value) : NaN);
  const rounded = (value, digits = 12) => String(Number(value.toPrecision(digits)));
  const sum = (values) => values.reduce((total, value) => total + number(value), 0);

  // As in mgsir/scenarios/kinds.py: JSON, or else plain text that is split.
  function parse(value, split) {
    if (!/^[[{"]/.test(value)) return split(value);
    try {
      return JSON.parse(value);
    } catch {
      return value;
    }
  }

  const parseList = (value) => trimmed([parse(value, (plain) => plain.split(","))].flat());

  function parseRows(value) {
    const rows = parse(value, (plain) => plain.split("/").map((row) => row.split(",")));
    return [rows].flat().map((row) => trimmed([row].flat()));
  }

  const names = (field) => (isUnset(text(field)) ? [] : parseList(text(field)));
  const groups = () => names("groups").slice(0, 2 * rules().maxGroups);
  const vulnerable = () => names("vulnerable");
  const perGroup = (list) => groups().map((_, j) => list[list.length === 1 ? 0 : j] ?? "");
  const column = (name) => perGroup(parseList(text(name)));
  const hasContacts = () => !isUnset(text("contacts"));

  function contacts() {
    const [all, rows] = [groups(), hasContacts() ? parseRows(text("contacts")) : null];
    return all.map((_, j) => all.map((_, k) => (rows ? rows[j]?.[k] ?? "" : "1")));
  }

  const isPlain = (item) => !/[,/]|^[[{"]|^(none|null|uniform|semi|full|)$/i.test(item);
  const spellList = (list) => (list.every(isPlain) ? list.join(",") || "none" : JSON.stringify(list));
  const spellColumn = (list) => spellList(new Set(list).size === 1 && isPlain(list[0]) ? [list[0]] : list);
  const spellRows = (rows) => (rows.flat().every(isPlain) ? rows.join("/") : JSON.stringify(rows));

  // Every field that changes when the groups become `named`, each a copy of the one in `sources`.
  function regroup(sources, named) {
    const old = groups();
    const pick = (list) => sources.map((j) => list[j]);
    const members = (list) => named.filter((_, j) => list.includes(old[sources[j]]));
    const changes = { groups: spellList(named), vulnerable: spellList(members(vulnerable())) };
    for (const { name } of rules().columns) {
      const spelt = spellColumn(pick(column(name)));
      if (spelt !== text(name)) changes[name] = spelt;
    }
    if (hasContacts()) changes.contacts = spellRows(pick(contacts()).map(pick));
    if (!POLICY_TYPES.includes(text("policy").toLowerCase())) {
      changes.policy = spellRows(parseRows(text("policy")).map(members).filter((b) => b.length));
    }
    if (!isUnset(text("lockdown"))) changes.lockdown = regroupLockdown(pick, old, named);
    return changes;
  }

  // The forms are those of mgsir/scenarios/plans.py.
  function regroupLockdown(pick, old, named) {
    const levels = (value) =>
      spellColumn(pick(perGroup(typeof value === "string" ? parseList(value) : trimmed([value].flat()))));
    const byName = (paths) =>
      Object.fromEntries(pick(old).map((source, j) => [named[j], paths?.[source]]));
    const plan = parse(text("lockdown"), (plain) => plain);
    if (typeof plan !== "object" || Array.isArray(plan)) return levels(plan);
    if ("on_load" in plan && "level" in plan) return JSON.stringify({ ...plan, level: levels(plan.level) });
    if (!Array.isArray(plan.edges)) return levels(old.map((group) => plan[group]));
    return JSON.stringify({ edges: plan.edges, levels: byName(plan.levels ?? plan.lockdown) });
  }

  return {
    groups, vulnerable, column, contacts, hasContacts, regroup,
    spellList, spellColumn, spellRows, number, rounded, sum,
    population: () => number(text("population")),
  };
})();
