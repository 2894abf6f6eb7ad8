// Whether a run's plan will hold: its likely cost, and the dates to promise.
import { download, get } from "../api.js";
import { fill, h } from "../dom.js";
import { chartCards } from "../parts/charts.js";
import { button, form } from "../parts/controls.js";
import { summaryCard, tableBlock } from "../parts/summary.js";

export const canSimulate = (run) => run.kind !== "redundancy";

export function simulationForm(run, life) {
  const runs = h("input", { type: "number", min: 1, max: 1000000, step: 1, required: true, value: 10000 });
  const seed = h("input", { type: "number", min: 0, step: 1, required: true, value: 0 });
  const answer = h(".stack", { "aria-live": "polite" });

  async function simulate() {
    const path = (what) => `/runs/${run.id}/simulation/${what}?runs=${Number(runs.value)}&seed=${Number(seed.value)}`;
    const report = path("report");
    fill(answer, h("p.card.empty", "Simulating…"));
    const view = await get(path("view")).finally(() => fill(answer));
    fill(answer, summaryCard(view, "feasible"), chartCards(view.charts, life), tableBlock(view.tables),
      h("p", button("", "Report of this simulation ↓", () => download(report))));
  }

  return [form(".card.stack", simulate, {},
    h("p.muted", "This plan is carried out many times, each with other luck. Say what may vary in the table Uncertainty of ",
      h("a", { href: `#/problems/${run.problem}` }, "the data"), ". That table counts as it is now, and all else as it was for this run."),
    h(".row", h("label.inline", "Runs", runs), h("label.inline.grow", "Seed", seed), h("button.button.primary", "Simulate"))), answer];
}
