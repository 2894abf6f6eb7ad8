// Draws the page's charts and, on a front, shows the plan of the point that is clicked.
"use strict";

const PLOT_OPTIONS = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "sendChartToCloud"] };

function draw(plot, chart) {
  plot.style.height = `${chart.layout.height}px`;
  return Plotly.react(plot, chart.data, chart.layout, PLOT_OPTIONS);
}

function tableOf(rows) {
  const table = document.createElement("table");
  const columns = Object.keys(rows[0]);
  const fill = (line, tag, values) => values.forEach((value, index) => {
    const cell = line.appendChild(document.createElement(tag));
    cell.textContent = value ?? "";
    if (typeof rows[0][columns[index]] === "number") cell.className = "number";
  });
  fill(table.createTHead().insertRow(), "th", columns);
  const body = table.createTBody();
  rows.forEach((row) => fill(body.insertRow(), "td", columns.map((column) => row[column])));
  const frame = document.createElement("div");
  frame.className = "scroll";
  frame.append(table);
  return frame;
}

function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function enablePicking(panel) {
  const points = await unpack(panel.dataset.points);
  const input = panel.querySelector("input");
  const fronts = [...document.querySelectorAll("[data-picks] .plot")];
  async function show(number) {
    const point = points[number - 1];
    if (!point) return;
    input.value = number;
    panel.querySelector("h2").textContent = point.caption;
    panel.querySelector(".tables").replaceChildren(
      ...Object.values(point.plan).filter((rows) => rows.length).map(tableOf));
    const { x, y } = fronts[0].data[0];
    const mark = { x: x[number - 1], y: y[number - 1], text: `Point ${number}`, ax: 34, ay: -34, standoff: 7, bgcolor: "#fff" };
    await Plotly.relayout(fronts[0], { annotations: [mark] });
    if (point.chart) await draw(panel.querySelector(".plot"), point.chart);
  }
  fronts.forEach((plot) => plot.on("plotly_click", (event) => show(event.points[0].customdata)));
  input.addEventListener("input", () => show(Number(input.value)));
  await show(Number(input.value));
}

(async () => {
  for (const figure of document.querySelectorAll("figure.chart")) {
    await draw(figure.querySelector(".plot"), JSON.parse(figure.querySelector("script").textContent));
  }
  const panel = document.getElementById("picked");
  if (panel) await enablePicking(panel);
  delete document.body.dataset.drawing;
})();
