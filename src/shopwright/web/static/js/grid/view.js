// A sheet's rows as they are shown: sorted and filtered. The sheet keeps its own order.
// As in a spreadsheet, an edited row stays where it is until the next sort or filter.
import { idOf } from "./rows.js";
import { isNumeric, textOf, valueOf, valuesOf } from "./values.js";

const LAST = Number.MAX_SAFE_INTEGER;
const COMPARISON = /^(<=|>=|<>|!=|<|>|=)\s*(.*)$/;
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const views = new WeakMap();

/** A number where the cell is or shows one, and otherwise its text. */
function sortValue(value, column) {
  const text = textOf(value);
  const number = isNumeric(column) && text !== "" ? Number(text.replace("−", "-").replace(/,|%$/g, "")) : NaN;
  return Number.isNaN(number) ? text : number;
}

function compare(one, other) {
  return typeof one === "number" && typeof other === "number" ? one - other : collator.compare(one, other);
}

/** A filter is text to contain, or a comparison such as `>5`, `=Saw` or `<2027-03-08`. */
function testOf(filter, column) {
  const [, sign, operand] = filter.match(COMPARISON) ?? [];
  if (!sign) return (value) => textOf(value).toLowerCase().includes(filter.toLowerCase());
  const wanted = sortValue(textOf(valueOf(operand, column)).replace(/\?$/, ""), column);
  return (value) => {
    const cell = sortValue(value, column);
    // A day stands for all its clock times.
    const order = compare(typeof cell === "string" && /^\d{4}.\d\d.\d\d$/.test(wanted) ? cell.slice(0, 10) : cell, wanted);
    if (sign === "<>" || sign === "!=") return order !== 0;
    return order === 0 ? sign.includes("=") : cell !== "" && sign.includes(order < 0 ? "<" : ">");
  };
}

export class View {
  sorting = null; // { name, isDescending }
  filters = new Map();
  widths = new Map(); // of the columns that the user has resized
  #ranks = new Map();
  #hidden = new Set();
  #lines; #linesOf;

  /** A sheet keeps its view from one visit to the next. */
  static of(sheet) {
    if (!views.has(sheet)) views.set(sheet, new View(sheet));
    return views.get(sheet);
  }

  constructor(sheet) { this.sheet = sheet; }

  get columns() { return this.sheet.columns; }

  get length() { return this.lines.length; }

  /** For each line on the screen, the index of its row in the sheet. */
  get lines() {
    const { rows } = this.sheet;
    if (this.#linesOf === rows) return this.#lines;
    let lines = [...rows.keys()];
    if (this.#hidden.size) lines = lines.filter((at) => !this.#hidden.has(idOf(rows[at])));
    if (this.sorting) {
      const ranks = rows.map((row) => this.#ranks.get(idOf(row)) ?? LAST);
      lines.sort((one, other) => ranks[one] - ranks[other]);
    }
    this.#linesOf = rows;
    return (this.#lines = lines);
  }

  row(line) { return this.sheet.rows[this.lines[line]]; }

  value(line, at) { return this.row(line)?.[this.columns[at].name]; }

  lineOf(row) { return this.lines.findIndex((at) => idOf(this.sheet.rows[at]) === idOf(row)); }

  /** Ascending, then descending, then as entered. Blanks come last, and ties keep their order. */
  sort(column) {
    const { rows } = this.sheet;
    const isAgain = this.sorting?.name === column.name;
    this.sorting = isAgain && this.sorting.isDescending ? null : { name: column.name, isDescending: isAgain };
    const keyed = rows.map((row) => ({ id: idOf(row), key: sortValue(row[column.name], column), before: this.#ranks.get(idOf(row)) ?? LAST }));
    keyed.sort((one, other) => (one.key === "") - (other.key === "")
      || compare(one.key, other.key) * (isAgain ? -1 : 1) || one.before - other.before);
    this.#ranks = new Map(this.sorting ? keyed.map(({ id }, rank) => [id, rank]) : []);
    this.#linesOf = null;
  }

  filter(column, text) {
    if (text) this.filters.set(column.name, text);
    else this.filters.delete(column.name);
    const tests = this.columns.filter(({ name }) => this.filters.has(name)).map((each) => [each.name, testOf(this.filters.get(each.name), each)]);
    this.#hidden = new Set(this.sheet.rows.filter((row) => !tests.every(([name, test]) => test(row[name]))).map(idOf));
    this.#linesOf = null;
  }

  showAll() {
    this.filters.clear();
    this.#hidden.clear();
    this.#linesOf = null;
  }

  /** Writes a block of texts into `columns` from a line down, adding rows as needed. Hidden rows are passed over. */
  write(top, columns, block) {
    const values = columns.map((column, at) => valuesOf(block.map((texts) => texts[at] ?? ""), column));
    this.put(top, block.map((texts, down) => Object.fromEntries(
      columns.slice(0, texts.length).map(({ name }, at) => [name, values[at][down]]))));
  }

  put(top, cells) {
    let end = this.sheet.rows.length;
    this.sheet.write(cells.map((each, down) => [this.lines[top + down] ?? end++, each]));
  }

  /** Adds a row below a line, and gives it. */
  insertAfter(line) {
    const [row, above] = [{}, this.row(line)];
    if (above) this.#ranks.set(idOf(row), this.#ranks.get(idOf(above)) ?? LAST);
    this.sheet.replace(this.sheet.rows.toSpliced(above ? this.lines[line] + 1 : Infinity, 0, row));
    return row;
  }

  remove(first, last) { this.sheet.remove(this.lines.slice(first, last + 1)); }
}
