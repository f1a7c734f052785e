// Each chart's table alternative and files. All are made from the figure on show, so they agree.
(window.mgsir ??= {}).charts = (() => {
  const IMAGE = { width: 1000, height: 600 };
  const element = (...parts) => mgsir.page.element(...parts);
  const plotOf = (chart) => chart.querySelector(".js-plotly-plot");

  // Undoes the escaping of users' names for Plotly, and drops Plotly's own markup.
  function text(markup = "") {
    const entities = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };
    const bare = String(markup).replace(/<br>/g, " ").replace(/<[^>]*>/g, "");
    return bare.replace(/&(lt|gt|amp);/g, (entity) => entities[entity]);
  }

  // A column for each series if they share their x values, and otherwise a row for each point.
  function rowsOf(chart) {
    const { data = [], layout = {} } = plotOf(chart) ?? {};
    const traces = data.filter((trace) => trace.x && trace.y && trace.meta?.table !== false);
    if (!traces.length) return [];
    const [x, y] = traces[0].orientation === "h" ? ["y", "x"] : ["x", "y"];
    const [across, up] = [x, y].map((name) => text(layout[`${name}axis`]?.title?.text) || "Name");
    const cell = (value) => (typeof value === "string" ? text(value) : (value ?? ""));
    if (traces.every((trace) => String(trace[x]) === String(traces[0][x]))) {
      const head = [across, ...traces.map((trace) => `${text(trace.name)}: ${up}`)];
      return [head, ...traces[0][x].map((at, i) => [at, ...traces.map((t) => t[y][i])].map(cell))];
    }
    const points = (trace) => trace[x].map((at, i) => [trace.name, at, trace[y][i]].map(cell));
    return [["Series", across, up], ...traces.flatMap(points)];
  }

  function fillTable(chart) {
    const [head = [], ...body] = rowsOf(chart);
    const table = element("table");
    table.createTHead().insertRow().append(...head.map((h) => element("th", h, { scope: "col" })));
    const rows = table.createTBody();
    for (const row of body) rows.insertRow().append(...row.map((value) => element("td", value)));
    const box = element("div", "", { className: "table", tabIndex: 0, role: "group" });
    box.ariaLabel = `${chart.dataset.chart}, as a table`;
    box.append(table);
    chart.querySelector(".chart-table").replaceChildren(box);
  }

  function toggleTable(chart, button) {
    const open = button.ariaExpanded !== "true";
    button.ariaExpanded = String(open);
    if (open) fillTable(chart);
    else chart.querySelector(".chart-table").replaceChildren();
  }

  function refreshTables() {
    for (const table of document.querySelectorAll(".chart-table table")) {
      fillTable(table.closest("[data-chart]"));
    }
  }

  function save(chart, extension, href) {
    const name = chart.dataset.chart.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
    element("a", "", { href, download: `${name}.${extension}` }).click();
  }

  function csvCell(value) {
    if (typeof value !== "string") return value;
    // A spreadsheet would run these as formulas.
    const safe = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
    return /[",;\n\r]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  function saveCsv(chart) {
    const lines = rowsOf(chart).map((row) => `${row.map(csvCell).join(",")}\r\n`);
    const address = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    save(chart, "csv", address);
    setTimeout(() => URL.revokeObjectURL(address), 60000);
  }

  // An image stands alone, so it gets the title and legend that the page shows around the chart.
  async function saveImage(chart, format) {
    const { data, layout } = plotOf(chart);
    const title = element("span", chart.dataset.chart).innerHTML;
    const standalone = {
      ...structuredClone(layout),
      title: { text: title, x: 0.02, font: { size: 20, color: "#14233c" } },
      margin: { l: 80, r: 30, t: 70, b: 60 },
      showlegend: data.length > 1,
      legend: { orientation: "v" },
    };
    const options = { format, ...IMAGE, scale: format === "png" ? 2 : 1 };
    save(chart, format, await Plotly.toImage({ data, layout: standalone }, options));
  }

  const TOOLS = {
    Table: toggleTable,
    PNG: (chart) => saveImage(chart, "png"),
    SVG: (chart) => saveImage(chart, "svg"),
    CSV: saveCsv,
  };

  // Plain buttons: every mounted Dash component slows every update.
  function addTools() {
    for (const bar of document.querySelectorAll(".chart-tools:empty")) {
      const chart = bar.closest("[data-chart]");
      for (const [name, use] of Object.entries(TOOLS)) {
        const button = element("button", name, { type: "button", className: "quiet" });
        button.ariaLabel = `${chart.dataset.chart}: ${name}`;
        if (name === "Table") button.ariaExpanded = "false";
        button.addEventListener("click", () => plotOf(chart)?.data?.length && use(chart, button));
        bar.append(button);
      }
    }
  }

  return { addTools, refreshTables };
})();
