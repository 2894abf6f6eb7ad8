// Step one: choose a decision and its example, or bring a file.
import { download, get, planners, post } from "../api.js";
import { h } from "../dom.js";
import { button, select } from "../parts/controls.js";
import { icon } from "../parts/icons.js";
import { runTable } from "../parts/run-table.js";
import { go } from "../router.js";
import { uploader } from "./upload.js";

const RECENT_RUNS = 4;

export async function startScreen(life) {
  const [all, runs] = await Promise.all([planners(), get(`/runs?limit=${RECENT_RUNS}`)]);
  const upload = uploader(life);
  const element = h(".screen",
    h("header.welcome", h("h1", "What do you need to decide?"),
      h("p", "Try an example, or fill in its workbook with your own data and drop it here.")),
    upload.trouble,
    h(".planners", all.map(plannerCard), upload.card),
    runs.length > 0 && h("section.card.flush", { "aria-label": "Recent runs" }, runTable(runs)));
  return { title: "Start", element };
}

function plannerCard({ kind, title, decision, examples }) {
  const choices = examples.map((name) => [name, `Example: ${name.replaceAll("-", " ")}`]);
  const example = select(choices, { "aria-label": `Example of ${title}`, hidden: examples.length < 2 });
  const open = async () => go(`/problems/${(await post("/problems", { kind, example: example.value })).id}`);
  return h("section.card", { "aria-label": title },
    h(".heading", icon(kind), h("h2", title)),
    h("p", decision),
    example,
    h(".row",
      button(".soft", "Try example", open),
      button(".quiet", "Workbook ↓", () => download(`/planners/${kind}/workbook?example=${example.value}`),
        { "aria-label": "Download workbook" })));
}
