// What becomes of an edited plan: it is solved again, or kept as a run.
import { post } from "../api.js";
import { h } from "../dom.js";
import { button, field, form, select } from "../parts/controls.js";
import { go } from "../router.js";
import { counted } from "../words.js";
import { freezeInput, timeLimitInput } from "./solve-options.js";

/** The new run opens at `tab`. `settled()` waits for edits that are still on their way to the draft. */
export function replanForm(run, planner, draft, { tab = "", settled = () => {} } = {}) {
  const [limit, freeze] = [timeLimitInput(), freezeInput(planner)];
  const data = run.outdated && select([["current", "The current data"], ["earlier", "This run's earlier data"]]);
  const order = async (fields) => go(`/runs/${(await post("/runs", { problem: run.problem, ...fields })).id}${tab}`);
  const solveFrom = (start, verb = "replanned") => order({
    start,
    ...(data?.value === "current" ? { start_of: run.id } : { tables_of: run.id }),
    name: `${verb} from run ${run.id}`,
    options: { ...run.options, time_limit: Number(limit.value), freeze_until: freeze?.value.trim() || null },
  });
  const withPlan = (action) => async () => {
    await settled();
    await action(draft.plan);
  };
  const locks = h("span");
  const reset = h("button.link", { type: "button", onclick: () => draft.startOver() }, "Drop all edits");
  const keep = button("", "Save as a run", withPlan((start) => order({ task: "edit", start, tables_of: run.id, name: `edited from run ${run.id}` })),
    { title: "Keep this plan as a run of its own, to compare and download" });
  const again = h("button.button.primary", "Solve again");
  const element = form(".again", withPlan(solveFrom), h("p", locks, " ", reset), data && field("Solve again with", data, ".wide"),
    freeze ? field("Keep all before", freeze) : h("span"), field("Up to, seconds", limit), keep, again);

  function update({ feasible, errors }) {
    const locked = Object.values(draft.plan).flat().filter((row) => row.locked === true).length;
    locks.textContent = locked ? `Solving again keeps ${counted(locked, "locked row")}.` : "Lock the rows that must stay.";
    reset.hidden = !draft.isEdited;
    keep.disabled = !feasible || !draft.isEdited;
    again.disabled = errors.length > 0;
  }
  return { element, update, solveFrom };
}
