// The three files and their pickers. They stay in this page, which sends them for each preview.
((window.mgsir ??= {}).population ??= {}).files = (() => {
  const PATIENCE_MS = 40000;
  const PAUSE_MS = 250;
  const ACCEPTED = ".csv,.tsv,.txt,.tab,.dat,.xlsx,.xlsm";
  // A population and a table of groups each define the groups, so one replaces the other.
  const RIVAL = { population: "groups", groups: "population" };
  const parts = mgsir.population;
  const { make, button, set } = parts.cells;
  const byId = (id) => document.getElementById(id);

  const files = {};
  let options = {};
  let typedCuts = null;
  let tiles, cutsBox, timer, flight;
  // The reply on show, and the ticket and link revision of the one that is wanted.
  let reply = null;
  let [ticket, revision] = [0, null];
  // Whether the files wait to be applied, and the group fields from before and after they last were.
  let waiting = false;
  let applied = null;

  const roleOf = (option) => (option.startsWith("contacts-") ? "contacts" : files.groups ? "groups" : "population");
  const cuts = () => options.ages?.replaceAll(",", ", ") ?? typedCuts ?? parts.rules.cuts;
  const isCurrent = () => reply?.ticket === ticket && revision === mgsir.link.revision();

  function groupFields() {
    const names = ["preset", "groups", "vulnerable", "contacts", "policy", "lockdown", "population"];
    return [...names, ...parts.rules.columns.map(({ name }) => name)].map((name) => [name, mgsir.link.given(name)]);
  }

  const isUntouched = () => JSON.stringify(groupFields()) === JSON.stringify(applied?.after);

  // Another country or other cuts start from the preset's values again, not from the last import's.
  function baseLink() {
    const link = mgsir.link.data();
    if (!files.population || !link.fields || !isUntouched()) return link;
    const others = link.fields.filter(([name]) => !applied.before.some(([field]) => field === name));
    return { fields: [...others, ...applied.before.filter(([, text]) => text !== undefined)] };
  }

  function ask(pause = 0) {
    waiting = Object.keys(files).length > 0;
    [ticket, revision] = [ticket + 1, mgsir.link.revision()];
    if (!waiting) reply = null;
    clearTimeout(timer);
    timer = setTimeout(send, pause);
    draw();
  }

  function send() {
    if (flight || !waiting || reply?.ticket === ticket || !byId("import-preview")) return;
    if (applied && !mgsir.link.data().fields) {
      // baseLink can't undo the last import until the server has read the link. `show` then asks again.
      revision = null;
      return;
    }
    const lost = { ticket, problems: ["The server isn't answering."], retry: true, choices: reply?.choices ?? [], ways_out: [] };
    // Dash reports nothing when a request is lost, so silence is the only sign.
    flight = { ticket, timer: setTimeout(() => receive(lost), PATIENCE_MS) };
    const data = { ticket, link: baseLink(), files: { ...files }, options: { ...options, ages: cuts() } };
    dash_clientside.set_props("import-request", { data });
  }

  function receive(answer) {
    if (!flight || answer?.ticket !== flight.ticket) return;
    clearTimeout(flight.timer);
    flight = null;
    if (answer.ticket !== ticket) return send();
    const isFirst = !reply?.preview;
    reply = answer;
    draw();
    // On a phone the outcome is below the other files' boxes, out of sight.
    if (isFirst && status()[0] !== "question") {
      (byId("import-preview")?.firstChild ?? byId("import-status"))?.scrollIntoView({ block: "nearest" });
    }
  }

  function forget(role) {
    const isContacts = (name) => name.startsWith("contacts-");
    const stale = (name) => (role === "contacts" ? isContacts(name) : !isContacts(name) || name === "contacts-country");
    options = Object.fromEntries(Object.entries(options).filter(([name]) => !stale(name)));
    delete files[role];
    reply = null;
  }

  function take(role, file) {
    if (!file) return;
    const { refusal } = tiles[role];
    const limit = parts.rules.maxFileBytes;
    refusal.textContent = file.size <= limit ? "" :
      `“${file.name}” is larger than ${limit / 2 ** 20} MB. Keep only the rows that you need, such as one country.`;
    if (file.size > limit) return;
    const reader = new FileReader();
    reader.onerror = () => (refusal.textContent = `“${file.name}” can't be opened.`);
    reader.onload = () => {
      [role, RIVAL[role]].filter(Boolean).forEach(forget);
      files[role] = { name: file.name.toWellFormed?.() ?? file.name, data: reader.result.split("base64,")[1] ?? "" };
      ask();
    };
    reader.readAsDataURL(file);
  }

  function choose(changes, pause) {
    // The matrix follows the population's country.
    if ("country" in changes) delete options["contacts-country"];
    Object.assign(options, changes);
    ask(pause);
  }

  function apply() {
    if (!isCurrent()) return;
    const { changes, assumptions, files: read } = reply.preview;
    const before = isUntouched() && files.population ? applied.before : groupFields();
    if (read.some(({ subject }) => subject !== "contacts")) parts.assumptions.keep(assumptions);
    waiting = false;
    mgsir.link.edit(changes);
    revision = mgsir.link.revision();
    applied = files.population ? { before, after: groupFields() } : null;
    draw();
    parts.tab.show();
    byId("population-answer").focus();
  }

  function discard() {
    Object.keys(files).forEach(forget);
    tiles.population.input.focus();
    ask();
  }

  function buildTile(box) {
    const role = box.dataset.file;
    const input = make("input", { type: "file", accept: ACCEPTED, id: `${role}-file` });
    input.setAttribute("aria-labelledby", `${role}-action ${role}-title`);
    input.onchange = () => {
      take(role, input.files[0]);
      // The same file can then be chosen again, once it is corrected.
      input.value = "";
    };
    box.ondragover = (event) => event.preventDefault();
    box.ondrop = (event) => {
      event.preventDefault();
      take(role, event.dataTransfer.files[0]);
    };
    const tile = {
      box, input,
      action: make("span", { id: `${role}-action` }),
      name: make("span", { className: "file-name" }),
      refusal: make("p", { className: "faults", role: "alert" }),
      pickers: make("div", { className: "pickers" }),
      remove: button("Remove", () => {
        forget(role);
        input.focus();
        ask();
      }, "quiet"),
    };
    const pick = make("label", { className: "button" }, tile.action, input);
    box.querySelector(".file-tools").replaceChildren(
      make("div", { className: "row" }, pick, tile.name, tile.remove), tile.refusal, tile.pickers);
    return [role, tile];
  }

  function mount() {
    tiles = Object.fromEntries([...document.querySelectorAll("[data-file]")].map(buildTile));
    cutsBox = make("input", { type: "text", id: "cut-ages", autocomplete: "off" });
    cutsBox.onchange = () => {
      typedCuts = cutsBox.value.trim() || null;
      delete options.ages;
      if (files.population) ask();
    };
    const hint = make("span", { className: "caption" }, "Where each group begins. A 0 adds children.");
    tiles.population.pickers.after(make("label", { className: "picker" }, "Cut ages", cutsBox, hint));
    clearTimeout(flight?.timer);
    flight = null;
    if (waiting) ask();
    else draw();
  }

  // Pickers that haven't changed are kept, so that typing a country's name isn't interrupted.
  function drawPickers({ pickers }, choices) {
    const shape = JSON.stringify(choices.map(({ name, label, values }) => [name, label, values]));
    if (pickers.dataset.shape !== shape) {
      const focused = pickers.contains(document.activeElement) && document.activeElement.name;
      pickers.dataset.shape = shape;
      pickers.replaceChildren(...choices.map(({ name, label, values }) => {
        const prompt = make("option", { value: "", disabled: true }, "Choose…");
        const select = make("select", { name, ariaLabel: label }, prompt, ...values.map((value) => new Option(value, value)));
        select.onchange = () => choose({ [name]: select.value }, PAUSE_MS);
        return make("label", { className: "picker" }, label, select);
      }));
      [...pickers.querySelectorAll("select")].find(({ name }) => name === focused)?.focus();
    }
    if (reply?.ticket !== ticket) return;
    pickers.querySelectorAll("select").forEach((select, i) => set(select, { value: choices[i].chosen ?? "" }));
  }

  function drawReply(box) {
    const hadFocus = box.contains(document.activeElement);
    const ways = reply.ways_out.map((way) => button(way.label, () => choose(way.options)));
    if (reply.retry) ways.push(button("Try again", () => ask()));
    if (reply.preview) {
      const label = files.population || files.groups ? "Use these groups" : "Use these contacts";
      const use = Object.assign(button(label, apply, "button primary"), { id: "apply-import" });
      const rest = make("span", { className: "caption" }, "The disease, the measures and the goal stay as they are.");
      box.replaceChildren(...parts.preview.draw(reply.preview, ways, [use, button("Discard", discard), rest]));
    } else box.replaceChildren(make("div", { className: "row" }, ...ways));
    if (hadFocus) box.querySelector("button")?.focus();
  }

  // The status line's kind and text.
  function status() {
    if (!waiting) return ["", isCurrent() ? "Applied. The link now holds the result, and needs no file." : ""];
    if (!isCurrent()) return ["", "Reading…"];
    const open = reply.choices.find(({ name, chosen }) => chosen === null && !(name in options));
    if (open) return ["question", `The file needs a choice: pick “${open.label}” above.`];
    return reply.preview ? ["ready", "The preview is ready."] : ["error", reply.problems.join("\n")];
  }

  function draw() {
    const box = byId("import-preview");
    if (!box) return;
    for (const [role, tile] of Object.entries(tiles)) {
      tile.action.textContent = files[role] ? "Replace" : "Choose a file";
      tile.input.parentElement.classList.toggle("primary", role === "population" && !Object.keys(files).length);
      tile.name.textContent = files[role]?.name ?? "or drop it here";
      tile.remove.hidden = !files[role];
      tile.box.toggleAttribute("data-chosen", role in files);
      drawPickers(tile, (reply?.choices ?? []).filter(({ name }) => roleOf(name) === role));
    }
    if (cutsBox.dataset.text !== cuts()) cutsBox.value = cutsBox.dataset.text = cuts();
    const [kind, text] = status();
    byId("import-status").dataset.kind = kind;
    set(byId("import-status"), { textContent: text });
    box.dataset.import = !waiting ? "none" : !isCurrent() ? "stale" : reply.preview ? "ready" : "refused";
    if (!waiting && reply) box.replaceChildren(button("Preview these files again", () => ask()));
    else if (!reply) box.replaceChildren();
    else if (isCurrent()) drawReply(box);
    else if (byId("apply-import")) byId("apply-import").ariaDisabled = "true";
  }

  // A preview holds the rest of the scenario too, so it follows the link.
  function show() {
    if (waiting && revision !== mgsir.link.revision()) ask(PAUSE_MS);
    else if (!waiting) set(byId("import-status"), { textContent: status()[1] });
  }

  return { mount, show, receive };
})();
