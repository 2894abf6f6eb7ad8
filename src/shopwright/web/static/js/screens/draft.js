// A problem that is being edited. Each change is saved and checked by the server a moment later,
// after what other tabs have saved meanwhile is merged in. A draft outlasts its screen, and so does Undo.
import { get, getIfChanged, patch, plannerOf } from "../api.js";
import { merge, recognise } from "../grid/merge.js";
import { Sheet } from "../grid/sheet.js";
import { complain } from "../parts/messages.js";
import { Chore } from "../timing.js";

const PAUSE_MS = 200;
const MOST_KEPT = 5;

const drafts = new Map();

window.addEventListener("beforeunload", (event) => [...drafts.values()].some((draft) => draft.isUnsaved) && event.preventDefault());

const rowsIn = (tables, name) => (name === "settings" ? [tables.settings ?? {}] : tables[name] ?? []);

export class Draft {
  #saved = new Map(); // each table's rows as the server has them
  #keys = new Map();
  #name;
  #isMerging = false;
  sheets = new Map(); // the settings too, as a table of one row
  clashes = [];
  merges = 0;
  onReview = () => {};

  static async open(id) {
    const known = drafts.get(Number(id));
    if (known) {
      // Edits that could not be saved stay on show, and are tried again.
      await known.sync().catch((error) => {
        if (error.status === 404) drafts.delete(known.id);
        if (error.status === 404 || !known.isUnsaved) throw error;
      });
      return known;
    }
    const problem = await get(`/problems/${id}`);
    const draft = new Draft(problem, await plannerOf(problem.kind));
    for (const old of [...drafts.values()].slice(0, -MOST_KEPT)) if (!old.isUnsaved) drafts.delete(old.id);
    drafts.set(draft.id, draft);
    return draft;
  }

  constructor({ id, kind, tables, upload, ...review }, planner) {
    Object.assign(this, { id, kind, planner, upload, review });
    this.saving = new Chore(() => this.#exchange(), PAUSE_MS, (error) => {
      complain(error);
      this.onReview(error);
    });
    for (const { name, columns, key } of [...planner.tables, { name: "settings", columns: planner.settings, key: ["problem"] }]) {
      const sheet = new Sheet(columns, rowsIn(tables, name));
      sheet.watch(() => this.#isMerging || this.saving.ask());
      this.sheets.set(name, sheet);
      this.#saved.set(name, sheet.rows);
      this.#keys.set(name, key);
    }
  }

  get settings() { return this.sheets.get("settings").rows[0]; }

  get tables() { return asTables([...this.sheets].map(([name, sheet]) => [name, sheet.rows])); }

  get isUnsaved() { return this.#unsaved.length > 0; }

  get #unsaved() {
    return [...this.sheets].map(([name, sheet]) => [name, sheet.rows]).filter(([name, rows]) => rows !== this.#saved.get(name));
  }

  /** Saves what is unsaved, and takes in what others have saved. */
  sync() { return this.saving.now(); }

  rename(name) {
    this.#name = name;
    return this.sync();
  }

  /** Puts whole tables in place of the present ones, each as a step of Undo. */
  replace(tables) {
    for (const name of Object.keys(tables)) {
      const sheet = this.sheets.get(name);
      sheet.replace(recognise(rowsIn(tables, name), sheet.rows, this.#keys.get(name)));
    }
  }

  namesIn(reference) {
    const [table, column] = reference.split(".");
    return (this.sheets.get(table)?.rows ?? []).map((row) => row[column]).filter(Boolean);
  }

  async #exchange() {
    const path = `/problems/${this.id}`;
    const newer = await getIfChanged(path, this.review.revision);
    if (newer) this.#takeIn(newer);
    const [unsaved, name] = [this.#unsaved, this.#name];
    if (unsaved.length || name !== undefined) {
      try {
        this.review = await patch(path, { name, tables: asTables(unsaved) }, this.review.revision);
      } catch (error) {
        if (error.status !== 412) throw error;
        return this.#exchange(); // another tab was quicker
      }
      for (const [table, rows] of unsaved) this.#saved.set(table, rows);
      if (this.#name === name) this.#name = undefined;
    }
    return this.saving.stale || this.onReview();
  }

  #takeIn({ id, kind, tables, upload, ...review }) {
    Object.assign(this, { upload, review });
    for (const [table, sheet] of this.sheets) {
      const base = this.#saved.get(table);
      if (JSON.stringify(base) === JSON.stringify(rowsIn(tables, table))) continue;
      const theirs = recognise(rowsIn(tables, table), base, this.#keys.get(table));
      const { rows, clashes } = sheet.rows === base ? { rows: theirs, clashes: [] } : merge(base, sheet.rows, theirs);
      this.#saved.set(table, theirs);
      this.clashes.push(...clashes.map((clash) => ({ ...clash, table })));
      this.merges++;
      this.#isMerging = true;
      sheet.rebase(rows, (step) => merge(base, step, theirs).rows);
      this.#isMerging = false;
    }
  }
}

function asTables(pairs) {
  return Object.fromEntries(pairs.map(([name, rows]) => [name, name === "settings" ? rows[0] : rows]));
}
