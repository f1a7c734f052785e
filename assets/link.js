// The page's only state: the link's fields, as text, kept in step with the address bar.
(window.mgsir ??= {}).link = (() => {
  const GOALS = ["max_deaths", "max_loss", "chi"];
  // After an edit of these, the server fits an own plan to the scenario. The field keeps the whole
  // plan, so that moving the vaccine day there and back loses no phase.
  const PLAN_FIELDS = ["lockdown", "vaccine_day", "groups", "max_lockdown"];
  let fitPlan = false;
  let settings, onChange;
  let fields = [];
  // The query as it arrived, until the server has unpacked it into fields.
  let unread = null;
  let implied = {};
  let revision = 0;
  let address = "";
  let lastGesture = null;

  const given = (name) => fields.find(([field]) => field === name)?.[1];
  const isSet = (text) => text !== undefined && !/^\s*(none|null)\s*$/i.test(text);
  const preset = () => (given("preset") ?? settings.defaultPreset).trim().toLowerCase();
  const hasPreset = () => Object.hasOwn(settings.presets, preset());
  const defaults = () => settings.presets[hasPreset() ? preset() : settings.defaultPreset];

  function value(name) {
    if (name === "preset") return hasPreset() ? preset() : "";
    if (name === "tab") {
      const tab = given("tab")?.toLowerCase();
      return settings.tabs.includes(tab) ? tab : settings.tabs[0];
    }
    return given(name) ?? implied[name] ?? defaults()[name] ?? "";
  }

  function goal() {
    return GOALS.find((name) => isSet(given(name))) ?? GOALS.find((n) => isSet(defaults()[n]));
  }

  function encode() {
    const escape = (text) =>
      encodeURIComponent(text.toWellFormed?.() ?? text).replace(/%2C|%2F|%3A/g, decodeURIComponent);
    return fields.map((field) => field.map(escape).join("=")).join("&");
  }

  function open(query) {
    unread = address = query;
    fitPlan = false;
    fields = [...new URLSearchParams(query)];
    lastGesture = null;
    revision += 1;
    onChange(null);
  }

  function visit(query) {
    showAddress();
    history.pushState(null, "", `?${query}`);
    open(query);
  }

  // Edits that share a `gesture`, such as one drag, make one entry in the history.
  function edit(changes, gesture = null) {
    const before = JSON.stringify(fields);
    if (changes.preset) {
      const kept = settings.viewFields.filter((name) => name !== "lockdown");
      fields = [["v", settings.version], ...fields.filter(([name]) => kept.includes(name))];
    }
    if (GOALS.some((name) => changes[name] != null)) {
      fields = fields.filter(([name]) => !GOALS.includes(name));
    }
    for (const [name, texts] of Object.entries(changes)) {
      const place = fields.findIndex(([field]) => field === name);
      fields = fields.filter(([field]) => field !== name);
      const added = [texts ?? []].flat().map((text) => [name, String(text)]);
      fields.splice(place < 0 ? fields.length : place, 0, ...added);
    }
    if (JSON.stringify(fields) === before) return;
    fitPlan ||= PLAN_FIELDS.some((name) => name in changes);
    if (gesture === null || gesture !== lastGesture) {
      showAddress();
      history.pushState(null, "", `?${encode()}`);
    }
    address = encode();
    if (unread !== null) unread = address;
    lastGesture = gesture;
    revision += 1;
    onChange(Object.keys(changes));
  }

  // Takes the server's reading of the current fields.
  function adopt(report) {
    if (report.fields) [fields, unread] = [report.fields, null];
    implied = report.implied ?? {};
    address = report.query ?? address;
  }

  function showAddress() {
    if (location.search !== `?${address}`) history.replaceState(null, "", `?${address}`);
  }

  function start(pageSettings, listener) {
    [settings, onChange] = [pageSettings, listener];
    addEventListener("popstate", () => open(location.search.slice(1)));
    open(location.search.slice(1));
  }

  return {
    GOALS, start, visit, edit, adopt, showAddress, given, value, goal,
    revision: () => revision,
    isChanged: (name) => value(name) !== defaults()[name],
    resetPreset: () => (hasPreset() ? preset() : settings.defaultPreset),
    data: () => ({ fitPlan, ...(unread === null ? { fields: [...fields] } : { query: unread }) }),
  };
})();
