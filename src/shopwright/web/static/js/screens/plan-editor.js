// Step five: edit the plan, see its cost at once, lock rows and solve again.
import { plannerOf, post } from "../api.js";
import { fill, h } from "../dom.js";
import { TablePage } from "../grid/table-page.js";
import { button, field, form } from "../parts/controls.js";
import { complain } from "../parts/messages.js";
import { Tabs } from "../parts/tabs.js";
import { go } from "../router.js";
import { Chore } from "../timing.js";
import { counted } from "../words.js";
import { freezeInput, timeLimitInput } from "./solve-options.js";
import { located, verdictOf } from "./verdict.js";

const PAUSE_MS = 80;

// Edits outlast a look at another screen. The run itself never changes.
const edited = new Map();

export async function planEditor(run, original) {
  const planner = await plannerOf(run.kind);
  const key = `${run.id}/${run.point}`;
  const plan = edited.get(key) ?? { ...original };
  const verdict = h(".verdict", { role: "status", "aria-label": "Cost and rules" });
  const checking = new Chore(check, PAUSE_MS, complain);
  const actions = replanForm(run, planner, plan, startOver);
  const pages = planner.plan.map((table) => new TablePage(asUsed(table, original[table.name]), plan[table.name], {
    onChange(rows) {
      plan[table.name] = rows;
      edited.set(key, plan);
      tabs.recount();
      checking.ask();
    },
  }));
  const tabs = new Tabs("The plan's tables", pages);

  function startOver() {
    for (const page of pages) if (page.sheet.rows !== original[page.name]) page.sheet.replace(original[page.name]);
  }

  async function check() {
    const answer = await post(`/runs/${run.id}/check`, { plan });
    if (checking.stale) return;
    const faults = [...answer.errors, ...answer.violations.map(located)];
    for (const page of pages) page.mark(faults.filter(({ sheet }) => sheet === page.name));
    tabs.recount();
    fill(verdict, verdictOf(answer, (fault) => tabs.open(fault.sheet)?.reveal(fault)));
    actions.update(answer, pages.some((page) => page.sheet.rows !== original[page.name]));
  }

  await check();
  return h(".editing.fills", tabs.element, h("aside.card.flush", verdict, actions.element));
}

/** Columns that only some problems have, such as a shop's step and machine, stay out of the others' plans. */
function asUsed(table, rows = []) {
  const isUsed = ({ name, added }) => !added || rows.some((row) => row[name] != null);
  return { ...table, columns: table.columns.filter(isUsed) };
}

function replanForm(run, planner, plan, startOver) {
  const [limit, freeze] = [timeLimitInput(), freezeInput(planner)];
  const order = async (fields) => go(`/runs/${(await post("/runs", { problem: run.problem, tables_of: run.id, start: plan, ...fields })).id}`);
  const solve = () => order({
    name: `replanned from run ${run.id}`,
    options: { ...run.options, time_limit: Number(limit.value), freeze_until: freeze?.value.trim() || null },
  });
  const locks = h("span");
  const reset = h("button.link", { type: "button", onclick: startOver }, "Drop all edits");
  const keep = button("", "Save as a run", () => order({ task: "edit", name: `edited from run ${run.id}` }),
    { title: "Keep this plan as a run of its own, to compare and download" });
  const again = h("button.button.primary", "Solve again");
  const element = form(".again", solve, h("p", locks, " ", reset),
    freeze ? field("Keep all before", freeze) : h("span"), field("Up to, seconds", limit), keep, again);

  function update({ feasible, errors }, isEdited) {
    const locked = Object.values(plan).flat().filter((row) => row.locked === true).length;
    locks.textContent = locked ? `Solving again keeps ${counted(locked, "locked row")}.` : "Lock the rows that must stay.";
    reset.hidden = !isEdited;
    keep.disabled = !feasible || !isEdited;
    again.disabled = errors.length > 0;
  }
  return { element, update };
}
