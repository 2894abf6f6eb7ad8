// Step four, on a front: choose a point, and see its plan.
import { get, patch } from "../api.js";
import { fill, h } from "../dom.js";
import { ChartCard, chartCards } from "../parts/charts.js";
import { form } from "../parts/controls.js";
import { complain } from "../parts/messages.js";
import { summaryCard } from "../parts/summary.js";
import { Chore } from "../timing.js";
import { show } from "../words.js";

const FLAT_HEIGHT = 330; // so that the chosen point's figures stay in sight

function marked({ charts: [chart], point }) {
  const { x, y } = chart.data[0];
  const mark = { x: x[point - 1], y: y[point - 1], text: `Point ${point}`, ax: 34, ay: -34, standoff: 7, bgcolor: "#fff" };
  return { ...chart, layout: { ...chart.layout, height: FLAT_HEIGHT, annotations: [mark], uirevision: "kept" } };
}

export function frontPicker(run, first, life) {
  const number = h("input", { type: "number", min: 1, max: first.front.points });
  const wishes = h("input.wishes", { placeholder: "such as cost<=80", required: true, autocomplete: "off" });
  const caption = h("strong.grow", { role: "status" });
  const details = h(".stack");
  let [wanted, drawn] = [null, new AbortController()];

  const picking = new Chore(async () => {
    await patch(`/runs/${run.id}`, { point: wanted });
    const view = await get(`/runs/${run.id}/view`);
    if (!picking.stale && !life.aborted) showPoint(view);
  }, 60, complain);

  function pick(point) {
    wanted = point;
    picking.ask();
  }

  function showPoint(view) {
    drawn.abort();
    drawn = new AbortController();
    number.value = view.front.point;
    caption.textContent = view.front.caption;
    flat.show(marked(view.front));
    fill(details, summaryCard(view, run.status), chartCards(view.charts, drawn.signal));
  }

  const flat = new ChartCard(marked(first.front), life, pick);
  number.addEventListener("input", () => number.value && number.validity.valid && pick(Number(number.value)));
  flat.element.append(h(".row.picking", caption,
    h("label.inline", "Point", number, `of ${show(first.front.points)}`),
    form(".row", () => pick(wishes.value), h("label.inline", "or wishes", wishes), h("button.button", "Choose"))));
  life.addEventListener("abort", () => drawn.abort());
  showPoint(first);
  return [flat.element, details, first.front.charts.slice(1).map((chart) => new ChartCard(chart, life, pick).element)];
}
