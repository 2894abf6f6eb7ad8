// One table under a tab: its help, its buttons, its grid, and what is known about the active cell.
import { fill, h } from "../dom.js";
import { finder } from "./finder.js";
import { Grid } from "./grid.js";
import { KEY_HINTS } from "./input.js";
import { Sheet } from "./sheet.js";
import { isTick } from "./viewport.js";

const MOST_CHOICES = 300;
const keyOf = (row, column) => `${row ?? ""}:${column ?? ""}`;

export class TablePage {
  #marks = new Map();
  errors = 0;

  /** `namesIn("table.column")` gives the names that a column may refer to. */
  constructor(table, rows, { readOnly = false, onChange, namesIn = () => [] }) {
    Object.assign(this, { name: table.name, label: table.label, namesIn });
    this.sheet = new Sheet(table.columns, rows, () => {
      this.grid.draw();
      onChange(this.sheet.rows);
    });
    this.grid = new Grid(table.label, this.sheet, {
      readOnly,
      markOf: (row, column) => this.#marks.get(keyOf(row, column)),
      choicesOf: (column) => this.#choicesOf(column),
      onMove: () => this.#describe(),
      emptyText: `${table.optional ? "This table is optional. " : ""}Add a row, or click here and paste from a spreadsheet.`,
    });
    this.foot = h(".sheet-foot", { hidden: readOnly });
    this.hint = h("p.grow.muted", { title: table.help }, table.help);
    const bar = h(".sheet-bar", this.hint, finder(this.grid), !readOnly && this.#tools(table));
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
    this.grid.element.focus();
    this.grid.moveTo((row ?? 1) - 1, this.#columnAt(column));
  }

  put({ row, column }, text) {
    this.sheet.write(row - 1, this.#columnAt(column), [[text]]);
  }

  rename(from, to) { this.sheet.rename(from, to); }

  #columnAt(name) { return this.sheet.columns.findIndex((column) => column.name === name); }

  #choicesOf({ kind, choices = [], refers = [] }) {
    if (kind === "flag") return ["yes", "no"];
    return [...new Set([...choices, ...refers.flatMap(this.namesIn)])].slice(0, MOST_CHOICES);
  }

  #tools(table) {
    const tool = (text, title, action) => h("button.button.small", {
      type: "button", title,
      onclick: () => {
        this.grid.element.focus({ preventScroll: true });
        action();
      },
    }, text);
    const tick = table.columns.findIndex(isTick);
    this.undo = tool("Undo", "Ctrl+Z", () => this.sheet.undo());
    return [
      tick >= 0 && tool("Lock rows", "Lock or unlock the selected rows", () => this.grid.toggle(tick)),
      tool("Add row", "Ctrl+Enter", () => this.grid.addRow()),
      tool("Delete rows", "Ctrl+Delete", () => this.grid.deleteRows()),
      this.undo,
    ];
  }

  #describe() {
    const { column, selection: { row }, readOnly, text } = this.grid;
    if (readOnly) return fill(this.hint, `${column.label}: ${text}`); // in full, where the cell cuts it short
    const mark = [[row, column.name], [row, null], [null, column.name]].map((at) => this.#marks.get(keyOf(...at))).find(Boolean);
    this.undo.disabled = !this.sheet.canUndo;
    return fill(this.foot, h("p", h("b", column.label), column.help),
      mark ? h(mark.isNotice ? "p.notices" : "p.bad", mark.message) : h("p", KEY_HINTS));
  }
}
