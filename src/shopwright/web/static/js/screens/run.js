// One run: live while it is solved, then its plan, tables, editor and comparison.
import { download, get, patch, plannerOf, post, remove } from "../api.js";
import { planningBoard } from "../board/screen.js";
import { h } from "../dom.js";
import { chartCards } from "../parts/charts.js";
import { button, heading, nameField } from "../parts/controls.js";
import { confirmDeleting } from "../parts/messages.js";
import { summaryCard, tableBlock, tableTabs } from "../parts/summary.js";
import { go } from "../router.js";
import { refreshPlaces } from "../sidebar.js";
import { hasPlan, isActive, runNumber, runTitle, when } from "../words.js";
import { comparison } from "./compare.js";
import { frontPicker } from "./front.js";
import { listsToPrint } from "./lists.js";
import { liveCards } from "./live.js";
import { planEditor } from "./plan-editor.js";
import { quoteForm } from "./quote.js";
import { canSimulate, simulationForm } from "./simulate.js";

const TABS = { "": "Plan", board: "Board", lists: "Dispatch lists", tables: "Tables", edit: "Edit and replan", compare: "Compare", simulate: "Simulate", quote: "Quote" };

export async function runScreen(life, id, tab = "", other = undefined) {
  const run = await get(`/runs/${id}`);
  run.planner = await plannerOf(run.kind);
  if (!hasTab(run, tab)) tab = "";
  const style = hasPlan(run) && { board: ".fixed.wide", tables: ".fixed", edit: ".fixed" }[tab];
  const element = h(`.screen${style || ""}`, top(run, tab), outdatedNote(run, tab), await content(run, life, tab, other));
  return { title: runTitle(run), problem: run.problem, element };
}

const hasResult = (run) => !isActive(run) && run.state !== "cancelled";
const isEditor = (tab) => ["board", "edit"].includes(tab);
const hasTab = (run, tab) => ({ board: run.planner.has_board, lists: run.planner.has_lists, simulate: canSimulate(run), quote: run.kind === "promise" })[tab] ?? true;

function top(run, tab) {
  const rename = (name) => patch(`/runs/${run.id}`, { name }).then(refreshPlaces);
  const file = (text, path, title, style = "") => button(style, `${text} ↓`, () => download(`/runs/${run.id}/${path}`),
    { title, "aria-label": `Download ${text.toLowerCase()}` });
  return heading(nameField("Name of the run", run.name, runNumber(run), rename),
    [h("a", { href: `#/problems/${run.problem}` }, run.problem_name), run.name && ` · ${runNumber(run)}`, ` · ${when(run.created)}`],
    !isActive(run) && button(".quiet", "Delete", () => discard(run)),
    // Beside the editor, a download would seem to hold the edits.
    hasResult(run) && !isEditor(tab) && [
      file("Data", "input", "The problem as it was for this run"),
      file("Report", "report", "One page with the charts, which works offline"),
      file("Workbook", "workbook", "The result as a spreadsheet", ".primary"),
    ]);
}

async function content(run, life, tab, other) {
  if (isActive(run)) return liveCards(run, life);
  if (!hasResult(run)) return h("p.card.empty", "This run was cancelled before it began.");
  if (hasPlan(run) && tab === "compare") return [tabLinks(run, tab), await comparison(run, other, life)];
  if (hasPlan(run) && tab === "simulate") return [tabLinks(run, tab), simulationForm(run, life)];
  if (hasPlan(run) && tab === "quote") return [tabLinks(run, tab), await quoteForm(run)];
  if (hasPlan(run) && tab === "board") return [tabLinks(run, tab), await planningBoard(run, life)];
  if (hasPlan(run) && tab === "lists") return [tabLinks(run, tab), await listsToPrint(run)];
  const view = await get(`/runs/${run.id}/view`);
  if (!view.plan) {
    return [mishap(run), summaryCard(view, run.status ?? ""), chartCards(view.charts, life), tableBlock(view.tables),
      run.task !== "sweep" && h("p", h("a.button", { href: `#/problems/${run.problem}` }, "Back to the data"))];
  }
  if (tab === "tables") return [tabLinks(run, tab), view.tables.length ? tableTabs(view.tables) : h("p.card.empty", "This plan has no rows.")];
  if (tab === "edit") return [tabLinks(run, tab), await planEditor(run, view, life)];
  return [tabLinks(run, ""), mishap(run),
    view.front ? frontPicker(run, view, life) : [summaryCard(view, run.status), chartCards(view.charts, life)]];
}

function outdatedNote(run, tab) {
  if (!run.outdated) return null;
  const isSweep = run.task === "sweep";
  const start = hasPlan(run) && !isSweep ? run.id : null;
  const order = { problem: run.problem, task: isSweep ? "sweep" : "solve", start, options: { ...run.options, freeze_until: null } };
  const again = async () => go(`/runs/${(await post("/runs", { ...order, name: start ? `replanned from run ${run.id}` : "" })).id}`);
  return h(".note.warn.row", h("span.grow", h("strong", "The data has changed since this run."), " Its figures and rules are those of the earlier data."),
    !isEditor(tab) && !isActive(run) && button(".small", "Solve with the current data", again));
}

function tabLinks(run, open) {
  const tabs = Object.entries(TABS).filter(([tab]) => hasTab(run, tab));
  return h("nav.tabs", { "aria-label": "This run" }, tabs.map(([tab, text]) => h("a",
    { href: `#/runs/${run.id}${tab && `/${tab}`}`, "aria-current": tab === open && "page" }, text)));
}

function mishap(run) {
  const kept = hasPlan(run) ? "This is the best plan that it had found. To go on from it, choose Edit and replan." : "";
  if (run.state === "failed") return h(".note.bad", h("strong", run.outcome), " ", kept);
  return run.state === "interrupted" && h(".note.warn", h("strong", "This run was interrupted before it ended."), " ", kept);
}

async function discard(run) {
  if (!(await confirmDeleting(`Delete ${runTitle(run)}?`, "Its result is deleted for good. The problem stays."))) return;
  await remove(`/runs/${run.id}`);
  go(`/problems/${run.problem}`);
}
