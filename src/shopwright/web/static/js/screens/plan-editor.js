// Step five: edit the plan, see its cost at once, lock rows and solve again.
import { plannerOf, post } from "../api.js";
import { fill, h } from "../dom.js";
import { TablePage } from "../grid/table-page.js";
import { complain } from "../parts/messages.js";
import { Tabs } from "../parts/tabs.js";
import { Chore } from "../timing.js";
import { PlanDraft } from "./plan-draft.js";
import { replanForm } from "./replan.js";
import { located, verdictOf } from "./verdict.js";

const PAUSE_MS = 80;

export async function planEditor(run, view, life) {
  const planner = await plannerOf(run.kind);
  const draft = PlanDraft.of(run, planner, view.plan);
  const verdict = h(".verdict", { role: "status", "aria-label": "Cost and rules" });
  const checking = new Chore(check, PAUSE_MS, (error) => life.aborted || complain(error));
  const actions = replanForm(run, planner, draft);
  const pages = planner.plan.map((table) => new TablePage(table, draft.sheets.get(table.name), { life, timeUnit: () => view.time_unit }));
  const tabs = new Tabs("The plan's tables", pages);
  draft.watch(() => {
    tabs.recount();
    checking.ask();
  }, life);

  async function check() {
    const answer = await post(`/runs/${run.id}/check`, { plan: draft.plan });
    if (checking.stale) return;
    const faults = [...answer.errors, ...answer.violations.map(located)];
    for (const page of pages) page.mark(faults.filter(({ sheet }) => sheet === page.name));
    tabs.recount();
    fill(verdict, verdictOf(answer, (fault) => tabs.open(fault.sheet)?.reveal(fault)));
    actions.update(answer);
  }

  await check();
  return h(".editing.fills", tabs.element, h("aside.card.flush", verdict, actions.element));
}
