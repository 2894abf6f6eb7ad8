// The rows of one table, with undo. Rows are shared between steps, so a step of undo costs one array.
import { edited } from "./rows.js";

const MOST_UNDO = 200;

export class Sheet {
  #past = []; // functions that give the rows of each step
  #future = [];
  #watchers = new Set();

  constructor(declared, rows) {
    Object.assign(this, { declared, rows });
    this.#findColumns();
  }

  get canUndo() { return this.#past.length > 0; }

  get canRedo() { return this.#future.length > 0; }

  /** Calls `watcher` after each change, until `life` ends. */
  watch(watcher, life = undefined) {
    if (life?.aborted) return;
    this.#watchers.add(watcher);
    life?.addEventListener("abort", () => this.#watchers.delete(watcher));
  }

  /** `changes` are pairs of a row's index and its new cells. An index past the end adds a row. */
  write(changes) {
    const rows = this.rows.slice();
    for (const [at, cells] of changes) rows[at] = edited(rows[at] ?? {}, cells);
    this.replace(rows);
  }

  remove(indexes) {
    const gone = new Set(indexes);
    this.replace(this.rows.filter((_, at) => !gone.has(at)));
  }

  /** Moves a column's cells under another name, or without one drops them. */
  rename(from, to) {
    this.replace(this.rows.map((row) => edited(row, { [from]: undefined, ...(to && row[from] != null && { [to]: row[from] }) })));
  }

  replace(rows) { this.#step([() => rows], this.#past, []); }

  undo() { this.#step(this.#past, this.#future, this.#future); }

  redo() { this.#step(this.#future, this.#past, this.#future); }

  /** Takes in changes from elsewhere. `merged(rows)` adds them to each other step, so that Undo leaves them be. */
  rebase(rows, merged) {
    [this.#past, this.#future] = [this.#past, this.#future].map((steps) => steps.map((step) => () => merged(step())));
    this.#show(rows);
  }

  #step(from, to, future) {
    if (!from.length) return;
    const { rows } = this;
    if (to.push(() => rows) > MOST_UNDO) to.shift();
    this.#future = future;
    this.#show(from.pop()());
  }

  #show(rows) {
    this.rows = rows;
    this.#findColumns();
    for (const watcher of this.#watchers) watcher();
  }

  /** The user's own columns, and misspelt ones, stand after the declared. */
  #findColumns() {
    const names = new Set(this.declared.map((column) => String(column.name)));
    for (const row of this.rows) for (const name in row) names.add(name);
    const strays = [...names].slice(this.declared.length);
    if (String(strays) === this.strays) return;
    this.strays = String(strays);
    this.columns = [...this.declared, ...strays.map((name) => ({ name, label: name, kind: "text" }))];
  }
}
