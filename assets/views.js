// Keeps each view on the page up to date with the link. See mgsir/web/views.py for the server.
//
// A view has at most one request in flight, and then asks for the latest link only. Urgent views
// go first. The others wait for them, and for the end of a drag.
(window.mgsir ??= {}).views = (() => {
  const QUIET_MS = 120;
  const BUSY_MS = 1500;
  const FIRST_PATIENCE_MS = 6000;
  const MOST_FRAMES_TO_DRAW = 600;
  // Changing only these leaves the frontiers as they are, so their work goes on.
  const SAME_FRONTIERS = ["max_deaths", "max_loss", "chi", "policy"];

  const page = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const views = new Map();
  const left = new Set();
  const link = () => mgsir.link;
  let tickets = 0;
  let dragging = false;
  let checked = 0;
  let quietTimer = null;

  const tabViews = () => [...views.values()].filter((view) => view.name !== "address");
  const isSettled = (view) => view.settled === link().revision();
  const regions = (view) => document.querySelectorAll(`[data-view="${view.name}"]`);

  function showState(view) {
    const state = isSettled(view) ? view.outcome : "stale";
    for (const element of [...regions(view), view.element]) {
      if (element.dataset.state !== state) element.dataset.state = state;
    }
  }

  function showStates() {
    const shown = tabViews();
    shown.forEach(showState);
    const ready = mgsir.page.isTabOpen() && checked === link().revision() && shown.every(isSettled);
    const failed = mgsir.controls.problems().length || shown.some((v) => v.outcome === "failed");
    document.getElementById("page").dataset.state = !ready ? "stale" : failed ? "failed" : "fresh";
  }

  function say(view, text, kind = "", remedy = null) {
    if (view.element.textContent === text && !remedy) return;
    view.element.dataset.kind = kind;
    view.element.replaceChildren(...(text ? [mgsir.page.element("span", text)] : []));
    if (remedy) view.element.append(mgsir.page.editButton(remedy.label, remedy.edit));
  }

  // One line for the whole page, since a view's own status may be hidden.
  function showSilence() {
    const lost = [...views.values()].some((view) => view.lost);
    const text = lost ? "The server isn't answering. Trying again…" : "";
    say(views.get("address"), text, lost ? "trouble" : "");
    document.getElementById("page").classList.toggle("silent", lost);
  }

  function send(view) {
    if (view.flight || view.resting || view.answered === link().revision()) return;
    if (!view.element.isConnected) return;
    const ticket = ++tickets;
    // Dash reports nothing when a request is lost, so silence is the only sign.
    const timer = setTimeout(() => {
      Object.assign(view, { flight: null, lost: true, patience: Math.min(2 * view.patience, 60000) });
      showSilence();
      schedule();
    }, view.patience);
    Object.assign(view, { flight: { ticket, timer, revision: link().revision() }, working: true });
    left.delete(view.name);
    const data = { page, ticket, link: link().data(), leave: [...left] };
    left.clear();
    dash_clientside.set_props(`${view.name}-request`, { data });
  }

  function schedule() {
    clearTimeout(quietTimer);
    // The views of a tab that is being replaced have nothing more to do.
    const shown = mgsir.page.isTabOpen() ? tabViews() : [];
    const urgent = shown.filter((view) => view.urgent);
    urgent.forEach(send);
    if (!urgent.length && checked !== link().revision()) send(views.get("address"));
    if (dragging || !urgent.every(isSettled)) return;
    const others = shown.filter((view) => !view.urgent);
    others.filter((view) => view.polling === link().revision()).forEach(send);
    quietTimer = setTimeout(() => others.forEach(send), urgent.length ? QUIET_MS : 0);
  }

  function rest(view, milliseconds) {
    view.resting = true;
    setTimeout(() => {
      view.resting = false;
      schedule();
    }, milliseconds);
  }

  function isDrawn(view, { charts = [], ticket }) {
    const stamp = (id) => document.querySelector(`#${id} .js-plotly-plot`)?._fullLayout?.datarevision;
    const graphs = [...regions(view)].flatMap((region) => [...region.querySelectorAll(".plot")]);
    return (
      charts.every((id) => stamp(id) === ticket) &&
      graphs.every((graph) => graph.querySelector(".js-plotly-plot")?._fullLayout)
    );
  }

  function settle(view, reply, revision, frames = 0) {
    if (revision !== link().revision() || views.get(view.name) !== view) return;
    const done = reply.status === "done";
    if (done && !isDrawn(view, reply) && frames < MOST_FRAMES_TO_DRAW) {
      requestAnimationFrame(() => settle(view, reply, revision, frames + 1));
      return;
    }
    Object.assign(view, { settled: revision, outcome: done ? "fresh" : "failed" });
    say(view, reply.message ?? "", "error", reply.remedy);
    if (done) mgsir.charts.refreshTables();
    showStates();
    schedule();
  }

  function receive(reply) {
    const view = views.get(reply?.view);
    if (!view?.flight || view.flight.ticket !== reply.ticket) return;
    const { revision, timer } = view.flight;
    clearTimeout(timer);
    Object.assign(view, { flight: null, lost: false, patience: FIRST_PATIENCE_MS });
    // Any view's reply checks the link, so this one may never be asked again.
    views.get("address").lost = false;
    showSilence();
    const current = revision === link().revision();
    if (current && checked !== revision) {
      checked = revision;
      mgsir.page.showReport(reply.link);
    } else if (dragging && view.urgent) mgsir.controls.showReport(reply.link);

    if (reply.status === "busy") {
      say(view, "The server is busy. Trying again…", "trouble");
      rest(view, BUSY_MS * (1 + Math.random()));
    } else if (reply.status === "pending") {
      const progress = reply.total > 1 ? ` ${reply.done} of ${reply.total}` : "";
      if (current) {
        say(view, `Working…${progress}`, "progress");
        view.polling = revision;
        rest(view, 1000 * reply.rest);
      }
    } else {
      Object.assign(view, { answered: revision, working: false });
      if (reply.status === "done") say(view, "");
      settle(view, reply, revision);
    }
    schedule();
  }

  // `names` are the fields that changed, or null for a whole new link.
  function linkChanged(names) {
    const sameFrontiers = names?.every((name) => SAME_FRONTIERS.includes(name));
    for (const view of views.values()) {
      if (view.working && !view.urgent && !sameFrontiers) {
        left.add(view.name);
        view.working = false;
      }
      if (view.element.dataset.kind !== "trouble" && !dragging) say(view, "");
    }
    showStates();
    schedule();
  }

  // Follows the views that tabs bring and take away. Tells whether there were any.
  function discover() {
    let changed = false;
    for (const view of views.values()) {
      if (view.element.isConnected) continue;
      clearTimeout(view.flight?.timer);
      if (view.working) left.add(view.name);
      changed = views.delete(view.name);
    }
    for (const element of document.querySelectorAll("[data-status]")) {
      const { status: name, urgent } = element.dataset;
      if (views.has(name)) continue;
      views.set(name, { name, element, urgent: urgent === "true", patience: FIRST_PATIENCE_MS });
      changed = true;
    }
    return changed;
  }

  function setDragging(now) {
    dragging = now;
    document.getElementById("page").classList.toggle("dragging", now);
    schedule();
  }

  function leaveAll() {
    if (left.size || tabViews().some((view) => view.working)) navigator.sendBeacon(`_leave/${page}`);
  }

  return {
    receive, linkChanged, discover, showStates, schedule, setDragging, leaveAll,
    isDragging: () => dragging,
  };
})();
