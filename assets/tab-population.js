// The tab "Your population": mounts its parts, and shows them each change of the link.
// Dash loads the parts, tab-population-*.js, in alphabetical order and before this file.
// See mgsir/web/tabs/population/ for the server.
((window.mgsir ??= {}).population ??= {}).tab = (() => {
  const parts = mgsir.population;
  let mounted = null;

  function show() {
    const editor = document.getElementById("group-editor");
    // A packed link is unreadable until the server has unpacked it.
    if (!editor || mgsir.link.given("z") !== undefined) return;
    const all = [parts.groups, parts.contacts, parts.files];
    if (editor !== mounted) {
      mounted = editor;
      parts.rules = JSON.parse(editor.dataset.rules);
      all.forEach((part) => part.mount());
    }
    all.forEach((part) => part.show());

    // Faults that the editors explain beside their cells needn't push the page down as well.
    const ours = ["contacts", ...parts.rules.columns.map(({ name }) => name)];
    const problems = mgsir.controls.problems();
    const explained = problems.length > 0 && problems.every(({ field }) => ours.includes(field));
    editor.closest("[data-tab]").toggleAttribute("data-explains-problems", explained);
    document.getElementById("download-template").disabled = problems.length > 0;
  }

  // The frame sets the page's state after each change of the link, each reply and each new tab.
  new MutationObserver((changes) => changes.some(({ target }) => target.id === "page") && show())
    .observe(document.body, { attributeFilter: ["data-state"], subtree: true });

  dash_clientside.mgsir.receivePreview = (reply) => parts.files.receive(reply);
  return { show };
})();
