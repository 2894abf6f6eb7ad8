// The edits to a run's plan. They outlast the screen with their Undo, and a reload. The run itself never changes.
import { Sheet } from "../grid/sheet.js";
import { tell } from "../parts/messages.js";

const PREFIX = "plan-edits/";
const MOST_KEPT = 20;

const drafts = new Map();

// With its date, as another data folder served at this address has runs of the same numbers.
const keyOf = (run) => `${PREFIX}${run.created}/${run.id}/${run.point}`;

export const hasEdits = (run) => drafts.get(keyOf(run))?.isEdited ?? keyOf(run) in localStorage;

export class PlanDraft {
  #key; #original;

  static of(run, planner, original) {
    const key = keyOf(run);
    if (!drafts.has(key)) drafts.set(key, new PlanDraft(key, planner, original));
    return drafts.get(key);
  }

  constructor(key, planner, original) {
    [this.#key, this.#original] = [key, original];
    this.sheets = new Map(planner.plan.map(({ name, columns }) => [name, new Sheet(used(columns, original[name]), original[name])]));
    this.#restore();
    this.watch(() => this.#keep());
  }

  get plan() { return Object.fromEntries([...this.sheets].map(([name, sheet]) => [name, sheet.rows])); }

  get isEdited() { return this.#edited.length > 0; }

  get #edited() { return [...this.sheets].filter(([name, sheet]) => sheet.rows !== this.#original[name]); }

  watch(watcher, life = undefined) {
    for (const sheet of this.sheets.values()) sheet.watch(watcher, life);
  }

  startOver() {
    for (const [name, sheet] of this.#edited) sheet.replace(this.#original[name]);
  }

  /** A row that is unchanged is kept as its index, so that a long plan takes little room. */
  #keep() {
    const packed = this.#edited.map(([name, { rows }]) => {
      const indexes = new Map(this.#original[name].map((row, at) => [row, at]));
      return [name, rows.map((row) => indexes.get(row) ?? row)];
    });
    const others = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX) && key !== this.#key);
    for (const key of [this.#key, ...others.sort().slice(0, -MOST_KEPT)]) localStorage.removeItem(key);
    try {
      if (packed.length) localStorage.setItem(this.#key, JSON.stringify(packed));
    } catch {
      tell("These edits are too many for the browser to keep through a reload. Save them as a run.");
    }
  }

  #restore() {
    for (const [name, rows] of JSON.parse(localStorage.getItem(this.#key)) ?? []) {
      this.sheets.get(name)?.replace(rows.map((row) => (typeof row === "number" ? this.#original[name][row] : row)));
    }
  }
}

/** Columns that only some problems have, such as a shop's step and machine, stay out of the others' plans. */
function used(columns, rows) {
  return columns.filter(({ name, added }) => !added || rows.some((row) => row[name] != null));
}
