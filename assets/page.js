// Starts the page, and joins the link to the controls, the views and the header's buttons.
(window.mgsir ??= {}).page = (() => {
  const COPIED_MS = 2000;
  const TAB_PATIENCE_MS = 6000;
  let openTab = null;
  let started = false;
  let mounted = [];

  function element(tag, text = "", properties = {}) {
    return Object.assign(document.createElement(tag), { textContent: text }, properties);
  }

  function editButton(label, changes) {
    const button = element("button", label, { className: "button", type: "button" });
    button.dataset.edit = JSON.stringify(changes);
    return button;
  }

  function publishLink() {
    if (!mgsir.views.isDragging()) dash_clientside.set_props("link", { data: mgsir.link.data() });
  }

  function isTabOpen() {
    const mountedTab = document.getElementById(`opening-${openTab?.ticket}`);
    return mountedTab !== null && openTab.name === mgsir.link.value("tab");
  }

  function requestTab(patience = TAB_PATIENCE_MS) {
    const request = { name: mgsir.link.value("tab"), ticket: (openTab?.ticket ?? 0) + 1 };
    openTab = request;
    dash_clientside.set_props("open-tab", { data: request });
    setTimeout(() => openTab === request && !isTabOpen() && requestTab(2 * patience), patience);
  }

  function showTab() {
    if (openTab?.name !== mgsir.link.value("tab")) requestTab();
  }

  function linkChanged(names) {
    showTab();
    mgsir.views.linkChanged(names);
    mgsir.controls.show();
    publishLink();
  }

  function showProblems(problems) {
    const box = document.getElementById("problems");
    const items = problems.map(({ field, label, message }) => {
      const item = element("li");
      item.append(element("strong", `${label}: `), `${message} `);
      if (mgsir.link.given(field) !== undefined) {
        item.append(editButton("Remove this value", { [field]: null }));
      }
      return item;
    });
    const list = element("ul");
    list.append(...items);
    const heading = element("p", "Nothing is computed until this is put right, or reset.");
    if (items.length || box.firstChild) box.replaceChildren(...(items.length ? [heading, list] : []));
  }

  function showReport(report) {
    mgsir.link.adopt(report);
    // Safari refuses more than a few changes of the address a second.
    if (!mgsir.views.isDragging()) mgsir.link.showAddress();
    mgsir.controls.showReport(report);
    showProblems(report.problems);
    if (report.fields) showTab();
  }

  async function copyLink(button) {
    mgsir.link.showAddress();
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      // Without HTTPS there is no clipboard API.
      const box = document.body.appendChild(element("textarea", location.href));
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      button.focus();
      if (!copied) return void prompt("Copy this link:", location.href);
    }
    button.textContent = "Link copied";
    setTimeout(() => (button.textContent = "Copy link"), COPIED_MS);
  }

  const ACTIONS = {
    copy: copyLink,
    sheet(button) {
      const open = document.getElementById("page").classList.toggle("sheet");
      button.ariaExpanded = String(open);
      // The half of the screen that is left goes to the answer, not to the header and tabs.
      const panel = document.getElementById("panel");
      if (open && panel.getBoundingClientRect().top > 0) panel.scrollIntoView();
    },
    skip: () => document.getElementById("panel").focus(),
    reset() {
      const faulty = mgsir.controls.problems().map(({ field }) => [field, null]);
      mgsir.link.edit({ ...Object.fromEntries(faulty), preset: mgsir.link.resetPreset() });
    },
  };

  function onClick(event) {
    const target = event.target.closest("[data-edit], [data-action], a[href^='?']");
    if (!target) return;
    if (target.dataset.edit) mgsir.link.edit(JSON.parse(target.dataset.edit));
    else if (target.dataset.action) ACTIONS[target.dataset.action](target);
    else if (!(event.ctrlKey || event.metaKey || event.shiftKey || target.target)) {
      event.preventDefault();
      mgsir.link.visit(target.getAttribute("href").slice(1));
      scrollTo(0, 0);
    }
  }

  function endDrag() {
    if (!mgsir.views.isDragging()) return;
    mgsir.controls.read();
    mgsir.views.setDragging(false);
    mgsir.link.showAddress();
    publishLink();
  }

  function start(page) {
    started = true;
    mgsir.controls.start();
    mgsir.views.discover();
    document.addEventListener("click", onClick);
    document.addEventListener("pointerdown", (event) => {
      if (event.target.closest(".control-slider")) mgsir.views.setDragging(true);
    }, true);
    for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, endDrag);
    addEventListener("blur", endDrag);
    addEventListener("pagehide", mgsir.views.leaveAll);
    mgsir.link.start(JSON.parse(page.dataset.settings), linkChanged);
  }

  // Dash has no event for components being mounted.
  new MutationObserver(() => {
    const page = document.getElementById("page");
    if (!page) return;
    if (!started) start(page);
    const parts = [...page.querySelectorAll(
      "[data-tab], [data-status], [data-view], [data-control], [data-chart], [aria-pressed]")];
    if (parts.length === mounted.length && parts.every((part, i) => part === mounted[i])) return;
    mounted = parts;
    mgsir.charts.addTools();
    mgsir.views.discover();
    mgsir.controls.show();
    mgsir.views.showStates();
    mgsir.views.schedule();
  }).observe(document.body, { childList: true, subtree: true });

  (window.dash_clientside ??= {}).mgsir = {
    receive: (reply) => mgsir.views.receive(reply),
    errandReturned: (reply) => mgsir.errands.receive(reply),
    readControls: () => mgsir.controls.read(),
    applyEdits(changes) {
      if (!changes) return;
      dash_clientside.set_props("edits", { data: null });
      mgsir.link.edit(changes);
    },
    chooseGoal(click) {
      if (!click) return;
      // Cleared, so that the same point can be chosen again.
      dash_clientside.set_props(dash_clientside.callback_context.triggered_id, { clickData: null });
      const changes = click.points[0]?.customdata;
      if (changes) mgsir.link.edit(changes);
    },
  };

  return { element, editButton, showReport, isTabOpen };
})();
