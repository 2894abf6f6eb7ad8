// One table under a tab: its help, its buttons, its grid, and what is known about the active cell.
import { fill, h } from "../dom.js";
import { show } from "../words.js";
import { finder } from "./finder.js";
import { Grid } from "./grid.js";
import { isTick } from "./header.js";
import { KEY_HINTS } from "./input.js";
import { loosely, textOf, valueOf } from "./values.js";

const MOST_CHOICES = 300;
const keyOf = (row, column) => `${row ?? ""}:${column ?? ""}`;

export class TablePage {
  #marks = new Map();
  errors = 0;

  /** It follows `sheet` until `life` ends. `namesIn("table.column")` gives the names that a column may refer to. */
  constructor(table, sheet, { readOnly = false, life, namesIn = () => [], timeUnit = () => null }) {
    Object.assign(this, { name: table.name, label: table.label, key: table.key, sheet, namesIn });
    this.grid = new Grid(table.label, sheet, {
      readOnly,
      markOf: (row, column) => this.#marks.get(keyOf(row, column)),
      labelOf: (column) => withUnit(column, timeUnit(), sheet.rows),
      choicesOf: (column) => this.#choicesOf(column),
      onMove: () => this.#describe(),
      emptyText: `${table.optional ? "This table is optional. " : ""}Add a row, or click here and paste from a spreadsheet.`,
    });
    sheet.watch(() => this.grid.draw(), life);
    this.foot = h(".sheet-foot", { hidden: readOnly });
    this.hint = h("p.grow.muted", { title: table.help }, table.help);
    this.passing = h("span.passing", { role: "status" });
    this.filter = this.#tool("Filter", "Ctrl+Shift+L", () => this.grid.header.toggleFilters(this.grid.selection.column));
    const bar = h(".sheet-bar", this.hint, h(".row", this.passing, finder(this.grid), this.filter, !readOnly && this.#tools()));
    this.element = h(".sheet.fills", bar, this.grid.element, this.foot);
    this.grid.draw();
  }

  get size() { return this.sheet.rows.length; }

  mark(errors, notices = []) {
    const marks = [...notices.map((notice) => ({ ...notice, isNotice: true })), ...errors];
    this.#marks = new Map(marks.map((mark) => [keyOf(mark.row && mark.row - 1, mark.column), mark]));
    // A complaint about a misspelt name belongs on the header.
    for (const error of errors.filter((each) => this.isStray(each))) {
      this.#marks.delete(keyOf(error.row && error.row - 1, error.column));
      this.#marks.set(keyOf(null, error.column), error);
    }
    this.errors = errors.length;
    this.grid.draw();
  }

  isStray({ column }) {
    return this.#columnAt(column) >= this.sheet.declared.length;
  }

  reveal({ row, column }) {
    const { view } = this.grid;
    if (row && !view.lines.includes(row - 1)) view.showAll();
    this.grid.element.focus();
    this.grid.draw();
    this.grid.moveTo(row ? view.lines.indexOf(row - 1) : 0, this.#columnAt(column));
  }

  put({ row, column }, text) {
    this.sheet.write([[row - 1, { [column]: valueOf(text, this.sheet.columns[this.#columnAt(column)]) }]]);
  }

  /** The indexes of the rows that are nothing without the name in a fault's cell, as an order's lines are. */
  dependants({ row, column }) {
    const { rows, columns } = this.sheet;
    const { kind, required } = columns[this.#columnAt(column)] ?? {};
    if (kind !== "name" || !(required || this.key.includes(column)) || !rows[row - 1]) return [];
    return [...rows.keys()].filter((at) => textOf(rows[at][column]) === textOf(rows[row - 1][column]));
  }

  /** The indexes of all rows whose name in this column is defined nowhere, however loosely it is spelt. */
  orphans({ column }) {
    const { rows, columns } = this.sheet;
    const known = new Set(columns[this.#columnAt(column)].refers.flatMap(this.namesIn).map(loosely));
    return [...rows.keys()].filter((at) => rows[at][column] != null && !known.has(loosely(rows[at][column])));
  }

  rename(from, to) { this.sheet.rename(from, to); }

  #columnAt(name) { return this.sheet.columns.findIndex((column) => column.name === name); }

  #choicesOf({ kind, choices = [], refers = [] }) {
    if (kind === "flag") return ["yes", "no"];
    return [...new Set([...choices, ...refers.flatMap(this.namesIn)])].slice(0, MOST_CHOICES);
  }

  #tool(text, title, action) {
    return h("button.button.small", {
      type: "button", title,
      onclick: () => {
        this.grid.element.focus({ preventScroll: true });
        action();
      },
    }, text);
  }

  #tools() {
    const tool = this.#tool.bind(this);
    const tick = this.sheet.columns.findIndex(isTick);
    this.undo = tool("Undo", "Ctrl+Z", () => this.sheet.undo());
    return [
      tick >= 0 && tool("Lock rows", "Lock or unlock the selected rows", () => this.grid.toggle(tick)),
      tool("Fill down", "Ctrl+D", () => this.grid.fillDown()),
      tool("Add row", "Ctrl+Enter", () => this.grid.addRow()),
      tool("Delete rows", "Ctrl+Delete", () => this.grid.deleteRows()),
      this.undo,
    ];
  }

  #describe() {
    const { column, selection, view, header, readOnly, text } = this.grid;
    const row = view.lines[selection.row];
    this.filter.ariaPressed = String(header.rows > 1);
    fill(this.passing, view.length < this.size && `${show(view.length)} of ${show(this.size)} rows`);
    if (readOnly) return fill(this.hint, `${column.label}: ${text}`); // in full, where the cell cuts it short
    const mark = [[row, column.name], [row, null], [null, column.name]].map((at) => this.#marks.get(keyOf(...at))).find(Boolean);
    this.undo.disabled = !this.sheet.canUndo;
    return fill(this.foot, h("p", h("b", column.label), column.help),
      mark ? h(mark.isNotice ? "p.notices" : "p.bad", mark.message) : h("p", KEY_HINTS));
  }
}

/** A column of times names its unit, unless it shows dates. */
function withUnit({ name, label, kind }, unit, rows) {
  const isCounted = kind === "duration" || (kind === "moment" && rows.some((row) => typeof row[name] === "number"));
  return unit && isCounted ? `${label} (${unit}s)` : label;
}
