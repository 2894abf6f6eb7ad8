// Step six: a run beside an earlier one.
import { get } from "../api.js";
import { h } from "../dom.js";
import { chartCards } from "../parts/charts.js";
import { select } from "../parts/controls.js";
import { summaryCard, tableBlock } from "../parts/summary.js";
import { go } from "../router.js";
import { hasPlan, runTitle } from "../words.js";

export async function comparison(run, wanted, life) {
  // A new upload is a new problem, and its runs are worth comparing with the old one's.
  const [own, recent] = await Promise.all([get(`/runs?problem=${run.problem}`), get("/runs?limit=1000")]);
  const others = [...own, ...recent.filter((each) => each.problem !== run.problem)]
    .filter((each) => each.id !== run.id && each.kind === run.kind && hasPlan(each));
  if (!others.length) {
    return h("p.card.empty", "There is no other plan to compare with yet. ",
      h("a", { href: `#/problems/${run.problem}` }, "Change a figure in the data"), " and solve again.");
  }
  const against = Number(wanted ?? (others.find((each) => each.problem === run.problem && each.id < run.id) ?? others[0]).id);
  const view = await get(`/runs/${run.id}/comparison?against=${against}`);
  const text = (each) => [runTitle(each), each.problem !== run.problem && each.problem_name, each.outcome].filter(Boolean).join(" · ");
  const choice = select(others.map((each) => [each.id, text(each)]), {}, against);
  choice.addEventListener("change", () => go(`/runs/${run.id}/compare/${choice.value}`));
  const summary = summaryCard(view);
  summary.append(h("label.inline", "Against", choice));
  return [summary, chartCards(view.charts, life), tableBlock(view.tables)];
}
