// Step three: watch cost and bound close in, and stop early.
import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { ChartCard } from "../parts/charts.js";
import { button } from "../parts/controls.js";
import { figureList } from "../parts/summary.js";
import { reload } from "../router.js";
import { poll } from "../timing.js";
import { counted, isActive } from "../words.js";

const POLL_MS = 300;
const PHASES = {
  compiling: "Preparing this planner for your computer. It happens once, and the clock stands still.",
  finishing: "The search is over. Finishing the result…",
};

function sentence({ state, ahead, task, progress, status }) {
  if (state === "queued") return ahead ? `Waiting, with ${counted(ahead, "run")} ahead.` : "Starting…";
  if (state === "stopping") return "Stopping…";
  if (!progress) return "Starting…";
  if (task === "sweep") return "Solving one scenario after another.";
  return PHASES[progress.phase] ?? (status ? "Improving the plan and its proof." : "Looking for a first plan.");
}

function stopText({ state, task, status }) {
  if (state === "queued") return "Cancel";
  return task === "solve" && status ? "Stop and keep the best plan" : "Stop";
}

export function liveCards(first, life) {
  const path = `/runs/${first.id}`;
  const status = h("p.status.grow", { role: "status" });
  const stop = button("", "", async () => show(await post(`${path}/stop`)));
  const figures = h("");
  const bar = h("progress", { value: 0, "aria-label": "Progress" });
  const cards = h(".stack", h("section.card.live", h(".row", status, stop), figures, bar));
  const say = (element, text) => element.textContent === text || fill(element, text);
  let chart;

  function show(run) {
    if (!isActive(run)) return;
    say(status, sentence(run));
    say(stop, stopText(run));
    fill(figures, figureList(run.progress?.figures ?? []));
    bar.value = run.progress?.share ?? 0;
    if (!run.progress?.chart) return;
    if (chart) chart.show(run.progress.chart);
    else cards.append((chart = new ChartCard(run.progress.chart, life)).element);
  }

  show(first);
  poll(life, POLL_MS, async () => {
    const run = await get(path);
    if (life.aborted) return false;
    if (isActive(run)) show(run);
    else reload();
    return isActive(run);
  }, (error) => say(status, error.message));
  return [cards, h("p.muted", "You can leave this page. The run goes on, and is kept.")];
}
