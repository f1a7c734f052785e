// Sends one gesture to the server and carries out its reply. See mgsir/web/errands.py.
(window.mgsir ??= {}).errands = (() => {
  const POLL_MS = 100;
  const BUSY_MS = 2000;
  const PATIENCE_MS = 30000;
  const page = crypto.getRandomValues(new Uint32Array(3)).join("-");
  // Only an errand's latest request counts.
  const flights = new Map();
  let tickets = 0;

  const statusOf = (name) => document.getElementById(`${name}-status`);

  function say(name, text, kind = "") {
    const line = statusOf(name);
    if (!line) return;
    line.dataset.kind = kind;
    if (line.textContent !== text) line.textContent = text;
  }

  function cancel(name) {
    clearTimeout(flights.get(name)?.timer);
    flights.delete(name);
  }

  function send(name, values, finish) {
    cancel(name);
    if (!statusOf(name)) return;
    const ticket = ++tickets;
    const lost = { errand: name, ticket, status: "failed", say: "The server isn't answering." };
    const timer = setTimeout(() => receive(lost), PATIENCE_MS);
    flights.set(name, { ticket, values, finish, timer });
    dash_clientside.set_props(`${name}-sent`, { data: { ...values, page, ticket, leave: [] } });
  }

  function receive(reply) {
    const name = reply?.errand;
    const flight = flights.get(name);
    if (!flight || flight.ticket !== reply.ticket) return;
    clearTimeout(flight.timer);
    const busy = reply.status === "busy";
    if (busy || reply.status === "pending") {
      const progress = reply.total > 1 ? ` ${reply.done} of ${reply.total}` : "";
      say(name, busy ? "The server is busy. Trying again…" : `Working…${progress}`, "progress");
      const again = () => send(name, flight.values, flight.finish);
      flight.timer = setTimeout(again, busy ? BUSY_MS : POLL_MS);
      return;
    }
    flights.delete(name);
    say(name, reply.say ?? "", reply.status);
    flight.finish?.(reply);
    if (reply.file) save(reply.file);
    if (reply.edit) mgsir.link.edit(reply.edit);
  }

  function run(name, values, finish) {
    const server = location.origin + location.pathname;
    send(name, { ...values, server, link: mgsir.link.data() }, finish);
  }

  function save({ name, content }) {
    const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    mgsir.page.element("a", "", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  function chooseFile({ errand, accept, mostBytes }) {
    const chooser = mgsir.page.element("input", "", { type: "file", accept });
    chooser.addEventListener("change", () => {
      const [file] = chooser.files;
      if (file.size > mostBytes) {
        return say(errand, `The file is larger than ${mostBytes / 2 ** 20} MB.`, "failed");
      }
      const reader = new FileReader();
      reader.onerror = () => say(errand, "The file can't be read.", "failed");
      reader.onload = () =>
        run(errand, { filename: file.name, content: reader.result.split("base64,")[1] ?? "" });
      say(errand, "Reading…", "progress");
      reader.readAsDataURL(file);
    });
    chooser.click();
  }

  function press(button) {
    const { errand, accept, box, values = "{}" } = button.dataset;
    if (accept) return chooseFile(button.dataset);
    const input = box && document.querySelector(`#${box}`);
    say(errand, "Working…", "progress");
    run(errand, { ...JSON.parse(values), text: input?.value }, ({ status }) => {
      if (input && status === "done") dash_clientside.set_props(box, { value: "" });
    });
  }

  async function copy(button) {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source);
    // Without HTTPS there is no clipboard API. If both ways fail, the text is at least selected.
    const copied = await navigator.clipboard?.writeText(source.textContent).then(() => true, () => false);
    if (!copied && !document.execCommand("copy")) return;
    button.dataset.copied = "";
    setTimeout(() => delete button.dataset.copied, 2000);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-errand], [data-copy], [data-then-focus]");
    if (button?.dataset.errand) press(button);
    else if (button?.dataset.copy) copy(button);
    else if (button) document.getElementById(button.dataset.thenFocus).focus();
  });
  document.addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key !== "Enter" || isComposing || !target.id) return;
    document.querySelector(`[data-box="${CSS.escape(target.id)}"]`)?.click();
  });

  return { run, receive, cancel, say };
})();
