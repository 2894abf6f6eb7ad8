// Draws only the rows in sight, so a table's length does not matter.
import { fill, h, setAttribute } from "../dom.js";
import { GUTTER, Header, isTick, styleOf } from "./header.js";
import { textOf } from "./values.js";

export const ROW = 30;
const SPARE_ROWS = 5;

let made = 0;

export class Viewport {
  #id = `grid${made++}`;
  #lines = new Map();
  #columns;

  /** `markOf(index in the sheet, column name)` gives a cell's fault. Either may be null, for a whole row or column. */
  constructor(label, view, selection, { markOf, labelOf, emptyText, onArrange }) {
    Object.assign(this, { view, selection, markOf, emptyText });
    this.header = new Header(view, { labelOf, onChange: onArrange, onResize: () => this.#setWidths() });
    this.body = h(".body", { role: "rowgroup" });
    this.nothing = h("p.nothing");
    this.element = h(".grid", { role: "grid", tabindex: 0, "aria-label": label, "aria-multiselectable": true },
      this.header.element, this.body, this.nothing);
    this.element.style.setProperty("--row", `${ROW}px`);
    this.element.addEventListener("scroll", () => this.#drawRows(), { passive: true });
    new ResizeObserver(() => {
      if (this.element.matches(":focus-within")) this.reveal(selection.row, selection.column);
      this.#drawRows();
    }).observe(this.element);
  }

  get pageRows() { return Math.max(1, Math.floor(this.element.clientHeight / ROW) - 1 - this.header.rows); }

  draw() {
    if (this.header.draw()) this.#layOut();
    const count = this.view.length;
    this.body.style.height = `${count * ROW}px`;
    this.nothing.hidden = count > 0;
    setText(this.nothing, this.view.sheet.rows.length ? "No row passes the filters." : this.emptyText);
    this.element.ariaRowCount = count + 1;
    this.#columns.forEach((column, at) => this.#mark(this.header.cell(at), this.markOf(null, column.name)));
    this.#drawRows(true);
    setAttribute(this.element, "aria-activedescendant", count > 0 && `${this.#id}-${this.selection.row}-${this.selection.column}`);
  }

  boxOf(row, column) {
    const left = this.widths.slice(0, column).reduce((sum, width) => sum + width, GUTTER);
    return { left, top: (row + this.header.rows) * ROW, width: this.widths[column] };
  }

  /** The cell under a pointer. The row numbers are column -1, and the header lies above row 0. */
  cellAt({ clientX, clientY }) {
    const frame = this.element.getBoundingClientRect();
    const [x, y] = [clientX - frame.left, clientY - frame.top];
    const column = this.widths.findLastIndex((_, at) => this.boxOf(0, at).left <= x + this.element.scrollLeft);
    return { row: Math.floor((y + this.element.scrollTop) / ROW) - this.header.rows, column: x < GUTTER ? -1 : column };
  }

  reveal(row, column) {
    const { left, top, width } = this.boxOf(row, column);
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.element;
    this.element.scrollTo(
      Math.min(Math.max(scrollLeft, left + width - clientWidth), left - GUTTER),
      Math.min(Math.max(scrollTop, top + ROW - clientHeight), row * ROW));
  }

  #layOut() {
    this.#columns = this.view.columns;
    this.#setWidths();
    this.#lines.clear();
    fill(this.body);
  }

  #setWidths() {
    this.widths = this.header.widths;
    this.element.style.setProperty("--columns", [GUTTER, ...this.widths].map((width) => `${width}px`).join(" "));
    this.element.style.setProperty("--width", `${this.boxOf(0, this.widths.length).left}px`);
  }

  #drawRows(repaint = false) {
    if (!this.#columns) return;
    const { scrollTop, scrollLeft, clientHeight } = this.element;
    this.element.classList.toggle("sideways", scrollLeft > 0);
    const first = Math.max(0, Math.floor(scrollTop / ROW) - SPARE_ROWS);
    const end = Math.min(this.view.length, Math.ceil((scrollTop + clientHeight) / ROW) + SPARE_ROWS);
    const spare = [];
    for (const [row, line] of this.#lines) {
      if (row >= first && row < end) continue;
      spare.push(line);
      this.#lines.delete(row);
    }
    for (let row = first; row < end; row++) {
      const isNew = !this.#lines.has(row);
      if (isNew) this.#lines.set(row, spare.pop() ?? this.#newLine());
      if (isNew || repaint) this.#paint(this.#lines.get(row), row);
    }
    spare.forEach((line) => line.remove());
  }

  #newLine() {
    const cells = this.#columns.map((column) => h(styleOf(column), { role: "gridcell" }));
    return this.body.appendChild(h("", { role: "row" }, h("", { role: "rowheader" }), cells));
  }

  #paint(line, row) {
    const { selection } = this;
    const [number, ...cells] = line.children;
    const index = this.view.lines[row];
    line.style.top = `${row * ROW}px`;
    line.ariaRowIndex = row + 2;
    setText(number, String(index + 1));
    this.#mark(number, this.markOf(index, null));
    this.#columns.forEach((column, at) => {
      const [cell, value] = [cells[at], this.view.value(row, at)];
      const ticks = isTick(column) && typeof (value ?? false) === "boolean";
      cell.id = `${this.#id}-${row}-${at}`;
      setText(cell, ticks ? "" : textOf(value));
      if (isTick(column)) cell.ariaLabel = cell.classList.toggle("on", value === true) ? "Locked" : "Not locked";
      cell.classList.toggle("active", row === selection.row && at === selection.column);
      setAttribute(cell, "aria-selected", !selection.isOneCell && selection.has(row, at));
      this.#mark(cell, this.markOf(index, column.name) ?? this.markOf(index, null));
    });
  }

  #mark(cell, mark) {
    setAttribute(cell, "aria-invalid", Boolean(mark && !mark.isNotice));
    cell.classList.toggle("noted", Boolean(mark?.isNotice));
    if (cell.role !== "columnheader") setAttribute(cell, "title", mark?.message);
  }
}

function setText(cell, text) {
  if (cell.textContent !== text) fill(cell, text);
}
