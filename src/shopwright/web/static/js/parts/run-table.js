// A list of runs.
import { h } from "../dom.js";
import { runTitle, standing, when } from "../words.js";

export const dot = (run) => h("span", { class: `dot ${standing(run).tone}` });

export function runTable(runs) {
  const row = (run) => h("tr",
    h("td", h("a", { href: `#/runs/${run.id}` }, runTitle(run))),
    h("td", run.problem_name),
    h("td", dot(run), standing(run).word),
    h("td", run.outcome),
    h("td.muted", when(run.created)));
  const headings = ["Run", "Problem", "State", "Result", "Started"].map((text) => h("th", text));
  return h("table.runs", h("thead", h("tr", headings)), h("tbody", runs.map(row)));
}
