// Step two: see the tables, correct them, and solve.
import { download, get, plannerOf, post, remove } from "../api.js";
import { h, refill } from "../dom.js";
import { TablePage } from "../grid/table-page.js";
import { button, form, heading, nameField } from "../parts/controls.js";
import { confirmDeleting } from "../parts/messages.js";
import { Tabs } from "../parts/tabs.js";
import { go } from "../router.js";
import { refreshPlaces } from "../sidebar.js";
import { hasPlan } from "../words.js";
import { Draft } from "./draft.js";
import { reviewNote } from "./review.js";
import { SettingsPage } from "./settings.js";
import { solveOptions } from "./solve-options.js";

const lastTabs = new Map();

export async function dataScreen(life, id) {
  const [draft, runs] = await Promise.all([Draft.open(id), get(`/runs?problem=${id}`)]);
  const planner = await plannerOf(draft.kind);
  const tabs = tablesOf(draft, planner);
  const note = h(".stack", { role: "status" });

  draft.onReview = (trouble) => {
    if (trouble) return refill(note, "unsaved", () => unsavedNote(draft));
    const { errors, more_errors: more, notices } = draft.review;
    for (const page of tabs.pages) page.mark(...[errors, notices].map((faults) => faults.filter(({ sheet }) => sheet === page.name)));
    tabs.recount();
    return refill(note, [errors, more, notices], () => reviewNote(draft, tabs));
  };
  draft.onReview(draft.saving.pending);
  window.addEventListener("hashchange", () => lastTabs.set(draft.id, tabs.current.name), { signal: life });

  const rename = (name) => draft.rename(name).then(refreshPlaces);
  const about = draft.tables.settings?.about;
  const top = heading(nameField("Name of the problem", draft.review.name, draft.review.name, rename),
    h("span", { title: about }, [planner.title, about].filter(Boolean).join(" · ")),
    button(".quiet", "Delete", () => discard(draft)),
    button("", "Workbook ↓", () => draft.saving.finish().then(() => download(`/problems/${id}/workbook`)), { "aria-label": "Download workbook" }),
    solveForm(draft, tabs, solveOptions(planner, runs.filter(hasPlan))));
  // The note comes last, so that no cell moves under the pointer when it grows.
  const element = h(".screen.fixed", top, tabs.element, note);
  return { title: draft.review.name, problem: draft.id, element };
}

function tablesOf(draft, planner) {
  const onChange = (name) => (table) => {
    draft.change(name, table);
    tabs.recount();
  };
  const namesIn = (reference) => draft.namesIn(reference);
  const pages = [
    ...planner.tables.map((table) => new TablePage(table, draft.tables[table.name] ?? [], { onChange: onChange(table.name), namesIn })),
    new SettingsPage(planner.settings, draft.tables.settings ?? {}, onChange("settings")),
  ];
  const faulty = draft.review.errors.find(({ sheet }) => pages.some(({ name }) => name === sheet));
  const tabs = new Tabs("Tables", pages, faulty?.sheet ?? lastTabs.get(draft.id));
  return tabs;
}

function solveForm(draft, tabs, options) {
  async function solve() {
    await draft.saving.finish();
    const [error] = draft.review.errors;
    if (error) return tabs.open(error.sheet)?.reveal(error);
    return go(`/runs/${(await post("/runs", { problem: draft.id, ...options.read() })).id}`);
  }
  return form(".row", solve, options.element, h("button.button.primary", "Solve"));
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
