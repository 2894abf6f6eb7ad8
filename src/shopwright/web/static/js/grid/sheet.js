// The rows of one table, with undo. A row is replaced and never changed, so a step of undo costs one array.

const MOST_UNDO = 200;
const NUMERIC = ["number", "whole", "period", "moment", "duration"];
const FLAGS = new Map([["yes", true], ["no", false]]);

export const isNumeric = (column) => column.numeric ?? NUMERIC.includes(column.kind);

export function textOf(value) {
  if (value == null) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map((name) => (/[",;]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(", ");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Only what can mean one thing is typed here. The server's reader settles 1,5 and 1.234 by the whole column. */
export function valueOf(text, column) {
  const bare = text.trim();
  if (bare === "") return undefined;
  if (column.kind === "flag") return FLAGS.get(bare.toLowerCase()) ?? bare;
  return isNumeric(column) && /^(0|-?[1-9]\d{0,14})$/.test(bare) ? Number(bare) : bare;
}

export class Sheet {
  #past = [];
  #future = [];

  constructor(declared, rows, onChange) {
    Object.assign(this, { declared, rows, onChange });
    this.#findColumns();
  }

  get canUndo() { return this.#past.length > 0; }

  value(row, at) { return this.rows[row]?.[this.columns[at].name]; }

  /** Writes a block of texts from a corner, adding rows as needed. */
  write(top, left, block) {
    const rows = this.rows.slice();
    block.forEach((texts, down) => {
      const row = (rows[top + down] = { ...rows[top + down] });
      this.columns.slice(left, left + texts.length).forEach((column, across) => {
        const value = valueOf(texts[across], column);
        if (value === undefined) delete row[column.name];
        else row[column.name] = value;
      });
    });
    this.replace(rows);
  }

  insert(at) { this.replace(this.rows.toSpliced(at, 0, {})); }

  remove(first, last) { this.replace(this.rows.toSpliced(first, last - first + 1)); }

  /** Moves a column's cells under another name, or without one drops them. */
  rename(from, to) {
    this.replace(this.rows.map(({ [from]: value, ...rest }) => (to && value != null ? { ...rest, [to]: value } : rest)));
  }

  replace(rows) { this.#step([rows], this.#past, []); }

  undo() { this.#step(this.#past, this.#future, this.#future); }

  redo() { this.#step(this.#future, this.#past, this.#future); }

  #step(from, to, future) {
    if (!from.length) return;
    if (to.push(this.rows) > MOST_UNDO) to.shift();
    [this.rows, this.#future] = [from.pop(), future];
    this.#findColumns();
    this.onChange();
  }

  /** A misspelt column stands after the declared ones, until it is renamed or dropped. */
  #findColumns() {
    const names = new Set(this.declared.map((column) => String(column.name)));
    for (const row of this.rows) for (const name in row) names.add(name);
    const strays = [...names].slice(this.declared.length);
    if (String(strays) === this.strays) return;
    this.strays = String(strays);
    this.columns = [...this.declared, ...strays.map((name) => ({ name, label: name, kind: "text" }))];
  }
}
