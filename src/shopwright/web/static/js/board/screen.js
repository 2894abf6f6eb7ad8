// The planning board: the plan to rearrange by hand, its price, and the ways to go on from it.
import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { button } from "../parts/controls.js";
import { complain } from "../parts/messages.js";
import { PlanDraft } from "../screens/plan-draft.js";
import { replanForm } from "../screens/replan.js";
import { Edits } from "./edits.js";
import { Gantt } from "./gantt.js";
import { aboutPanel, consequences, price } from "./panels.js";
import { Strip } from "./strip.js";

export async function planningBoard(run, life) {
  const [{ planner }, opened] = [run, await get(`/runs/${run.id}/board`)];
  const draft = PlanDraft.of(run, planner, opened.plan);
  const edits = new Edits(run, draft, opened, show, life);
  const cost = h(".board-price.grow", { role: "status", "aria-label": "Cost and rules" });
  const about = h(".board-about", { role: "group", "aria-label": "Selected work" });
  const rules = h(".board-rules");
  const Chart = opened.gantt ? Gantt : Strip;
  const chart = new Chart(opened.gantt ?? opened.strip, edits, describe, run.problem, life);
  const unreadable = h("p.empty.fills", { hidden: true }, "Some cells of the plan cannot be read. ", h("a", { href: `#/runs/${run.id}/edit` }, "Correct them in the table"), ", or undo.");
  const [undo, redo] = [["Undo", "Ctrl+Z"], ["Redo", "Ctrl+Y"]].map(([text, title]) => button(".small", text, () => {
    chart.element.focus();
    return edits.step(text.toLowerCase());
  }, { title }));
  const actions = replanForm(run, planner, draft, { tab: "/board", settled: () => edits.settled() });
  const repair = button(".primary", "Repair around my changes", async () => {
    await edits.settled();
    if (actions.element.reportValidity()) await actions.solveFrom(edits.withChangesLocked(), "repaired");
  }, { title: "Keep what you changed or locked, and replan the rest" });
  actions.element.querySelector(".primary").classList.remove("primary");
  actions.element.append(repair);

  function describe(pointed, isSelected) {
    about.ariaLive = isSelected ? "polite" : "off";
    const lock = isSelected && (() => {
      chart.element.focus();
      chart.toggleLock();
    });
    fill(about, pointed ? aboutPanel(pointed, edits.marksOf(pointed.row), lock) : h("p.muted", Chart.hint));
  }

  function show(answer, waiting = []) {
    const { verdict } = answer;
    [chart.element.hidden, unreadable.hidden] = [verdict.errors.length > 0, !verdict.errors.length];
    if (answer.gantt ?? answer.strip) chart.show(answer, waiting);
    else chart.refresh();
    fill(cost, price(verdict));
    fill(rules, consequences(verdict, edits.table, (row) => {
      chart.element.focus();
      chart.reveal(row);
    }));
    actions.update(verdict);
    [undo.disabled, redo.disabled] = [!edits.sheet.canUndo, !edits.sheet.canRedo];
    repair.disabled = !draft.isEdited || verdict.errors.length > 0;
  }

  function onkeydown(event) {
    const key = (event.ctrlKey || event.metaKey) && !event.target.matches("input") && letterOf(event);
    if (key === "f") search.select();
    else if (key === "z" || key === "y") edits.step(key === "y" || event.shiftKey ? "redo" : "undo").catch(complain);
    else return;
    event.preventDefault();
  }

  const search = finder(chart);
  if (draft.isEdited) await edits.load();
  else show(opened);
  return h("section.board.card.flush.fills", { onkeydown },
    h(".board-bar", cost, search, chart.tools, h(".joined", undo, redo)), chart.element, unreadable, h(".board-foot", about, rules), actions.element);
}

/** On a keyboard of another script, the Latin letter that the key bears. */
const letterOf = ({ key, code }) => (/^[a-z]$/i.test(key) ? key : code.replace("Key", "")).toLowerCase();

function finder(chart) {
  const input = h("input", { type: "search", placeholder: "Find", "aria-label": "Find on the board" });
  input.addEventListener("input", () => { input.ariaInvalid = null; });
  input.addEventListener("keydown", (event) => {
    const text = input.value.trim().toLowerCase();
    if (event.key === "Enter" && text) input.ariaInvalid = String(!chart.find(text));
  });
  return input;
}
