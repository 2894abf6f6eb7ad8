// The board's edits. They go into the same draft as the table's, and the server prices each and lays it out again.
import { post } from "../api.js";
import { complain } from "../parts/messages.js";
import { Chore } from "../timing.js";

const REFUSED = 422;
const PAUSE_MS = 60; // so that a move's price is painted before its layout is asked for

/** A row without its lock, as text. */
const cellsOf = (row) => JSON.stringify(Object.entries(row).filter(([name, cell]) => name !== "locked" && cell != null).sort());

export class Edits {
  #run; #draft; #original; #known; #chore; #onAnswer; #place;
  #waiting = [];
  #faults = new Map();
  #changed = new WeakMap();

  /** `onAnswer(answer, waiting)` hears of each price and layout, and of the moves made since. */
  constructor(run, draft, opened, onAnswer, life) {
    const { table, column } = opened.gantt ?? opened.strip;
    [this.#run, this.#draft, this.#original, this.#onAnswer, this.#place] = [run, draft, opened.plan, onAnswer, column];
    Object.assign(this, { table, sheet: draft.sheets.get(table) });
    this.#known = new Map(Object.entries(opened.plan).map(([name, rows]) => [name, new Set(rows.map(cellsOf))]));
    this.#chore = new Chore(() => this.#send(), 0, (error) => life.aborted || complain(error));
    draft.watch(() => setTimeout(() => this.#chore.ask(), PAUSE_MS), life);
  }

  marksOf(at) {
    const row = this.sheet.rows[at] ?? {};
    return { isLocked: row.locked === true, isChanged: this.#isChanged(this.table, row), faults: this.#faults.get(at) };
  }

  move(move) {
    this.#waiting.push(move);
    this.#chore.now().catch(complain);
  }

  /** Once all moves are in the draft. */
  async settled() {
    if (this.#waiting.length) await this.#chore.finish();
  }

  /** Has the draft priced and laid out as it stands. */
  load() {
    this.#chore.ask();
    return this.#chore.finish();
  }

  async toggleLock(at) {
    await this.settled();
    this.sheet.write([[at, { locked: this.marksOf(at).isLocked ? undefined : true }]]);
  }

  async step(direction) {
    await this.settled();
    this.sheet[direction]();
  }

  /** The plan with every change locked. Units of a sequence that only closed up behind a move are no change. */
  withChangesLocked() {
    const isPushed = this.#place && this.#keepsItsOrder();
    return Object.fromEntries(Object.entries(this.#draft.plan).map(([name, rows]) => [name,
      rows.map((row) => (!isPushed && this.#isChanged(name, row) ? { ...row, locked: true } : row))]));
  }

  #isChanged(table, row) {
    if (!this.#changed.has(row)) this.#changed.set(row, !this.#known.get(table).has(cellsOf(row)) && cellsOf(row) !== "[]");
    return this.#changed.get(row);
  }

  /** Whether the unlocked units stand in the order that they had. */
  #keepsItsOrder() {
    const units = (rows) => rows.toSorted((one, other) => one[this.#place] - other[this.#place]).map((row) => cellsOf({ ...row, [this.#place]: null }));
    const before = units(this.#original[this.table]);
    let at = 0;
    return units(this.sheet.rows.filter((row) => row.locked !== true)).every((unit) => (at = before.indexOf(unit, at) + 1) > 0);
  }

  /** Moves are only priced. Writing them to the draft then asks for the layout. */
  async #send() {
    const [moves, { rows }] = [this.#waiting.slice(), this.sheet];
    const answer = await post(`/runs/${this.#run.id}/board`, { plan: this.#draft.plan, moves, lay_out: !moves.length }).catch((error) => {
      if (error.status !== REFUSED || !moves.length) throw error;
      complain(error);
    });
    this.#waiting.splice(0, moves.length);
    if (!answer) return this.#chore.ask(); // the bar goes back
    const isCurrent = rows === this.sheet.rows;
    for (const { row, cells } of answer.changes) this.sheet.write([[row, cells]]);
    if (!isCurrent) return undefined;
    this.#faults = new Map();
    for (const { table, index, message } of answer.verdict.violations) {
      if (table === this.table) this.#faults.set(index, [...(this.#faults.get(index) ?? []), message]);
    }
    return this.#onAnswer(answer, this.#waiting);
  }
}
