// Step two: see the tables, correct them, and solve.
import { download, get, post, remove } from "../api.js";
import { h, refill } from "../dom.js";
import { TablePage } from "../grid/table-page.js";
import { button, form, heading, nameField } from "../parts/controls.js";
import { confirmDeleting, tell } from "../parts/messages.js";
import { Tabs } from "../parts/tabs.js";
import { go } from "../router.js";
import { refreshPlaces } from "../sidebar.js";
import { poll } from "../timing.js";
import { hasPlan, runTitle } from "../words.js";
import { clashNote } from "./clashes.js";
import { Draft } from "./draft.js";
import { reviewNote } from "./review.js";
import { SettingsPage } from "./settings.js";
import { solveOptions } from "./solve-options.js";
import { updater } from "./update.js";

const POLL_MS = 2000;

const lastTabs = new Map();

export async function dataScreen(life, id) {
  const [draft, own, recent] = await Promise.all([Draft.open(id), get(`/runs?problem=${id}`), get("/runs?limit=200")]);
  const { planner } = draft;
  const tabs = tablesOf(draft, life);
  const note = h(".stack", { role: "status" });
  const merges = draft.merges;
  let reviewed;

  draft.onReview = (trouble) => {
    if (life.aborted) return;
    if (trouble) return refill(note, "unsaved", () => unsavedNote(draft));
    const { errors, more_errors: more, notices } = draft.review;
    if (reviewed !== draft.review) {
      for (const page of tabs.pages) page.mark(...[errors, notices].map((faults) => faults.filter(({ sheet }) => sheet === page.name)));
      tabs.recount();
      if (reviewed && own.length) refreshPlaces().catch(() => {}); // its runs may be outdated now
    }
    reviewed = draft.review;
    const isMerged = draft.merges > merges;
    return refill(note, [errors, more, notices, draft.clashes, isMerged], () => [clashNote(draft, tabs), reviewNote(draft, tabs, isMerged)]);
  };
  draft.onReview(draft.isUnsaved);
  followOtherTabs(draft, life);
  window.addEventListener("hashchange", () => lastTabs.set(draft.id, tabs.current.name), { signal: life });

  const rename = (name) => draft.rename(name).then(refreshPlaces);
  const { about } = draft.settings;
  const earlier = [...own, ...recent.filter((run) => run.problem !== draft.id && run.kind === draft.kind)].filter(hasPlan);
  const options = solveOptions(planner, earlier, draft.id);
  const top = heading(nameField("Name of the problem", draft.review.name, draft.review.name, rename),
    h("span", { title: about }, [planner.title, about].filter(Boolean).join(" · ")),
    button(".quiet", "Delete", () => discard(draft)),
    button("", "Workbook ↓", () => draft.saving.finish().then(() => download(`/problems/${id}/workbook`)), { "aria-label": "Download workbook" }),
    updater(draft, life, () => startFromLast(own, options)),
    solveForm(draft, tabs, options));
  // The note comes last, so that no cell moves under the pointer when it grows.
  const element = h(".screen.fixed", top, tabs.element, note);
  return { title: draft.review.name, problem: draft.id, element };
}

function tablesOf(draft, life) {
  const options = { life, namesIn: (reference) => draft.namesIn(reference), timeUnit: () => draft.settings.time_unit };
  const pages = [
    ...draft.planner.tables.map((table) => new TablePage(table, draft.sheets.get(table.name), options)),
    new SettingsPage(draft.sheets.get("settings"), life),
  ];
  const faulty = draft.review.errors.find(({ sheet }) => pages.some(({ name }) => name === sheet));
  const tabs = new Tabs("Tables", pages, faulty?.sheet ?? lastTabs.get(draft.id));
  for (const sheet of draft.sheets.values()) sheet.watch(() => tabs.recount(), life);
  return tabs;
}

/** Not while a cell is typed in: a change to it must count as a clash. */
function followOtherTabs(draft, life) {
  const look = () => (document.hidden || document.querySelector(".grid .entry") ? undefined : draft.sync());
  poll(life, POLL_MS, look);
  window.addEventListener("focus", () => look()?.catch(() => {}), { signal: life });
}

function solveForm(draft, tabs, options) {
  async function solve() {
    const { merges } = draft;
    await draft.sync();
    if (draft.merges > merges) return tell("Another tab has changed the data, which is now on show. Look it over, then press Solve.");
    const [error] = draft.review.errors;
    if (error) return tabs.open(error.sheet)?.reveal(error);
    return go(`/runs/${(await post("/runs", { problem: draft.id, revision: draft.review.revision, ...options.read() })).id}`);
  }
  return form(".row", solve, options.element, h("button.button.primary", "Solve"));
}

function startFromLast(runs, options) {
  const last = runs.find((run) => hasPlan(run) && run.task !== "sweep");
  if (!last) return;
  options.startFrom(last);
  tell(`Solve now starts from ${runTitle(last)} and keeps its locked rows. Options has the other plans.`);
}

function unsavedNote(draft) {
  return h(".note.bad.row", h("strong.grow", "The last changes are not saved."), button(".small", "Try again", () => draft.saving.finish()));
}

async function discard(draft) {
  if (!(await confirmDeleting(`Delete ${draft.review.name}?`, "Its tables and all its runs are deleted for good."))) return;
  await draft.saving.finish();
  await remove(`/problems/${draft.id}`);
  go("/");
}
