// A table that is edited like a spreadsheet.
import { editCell } from "./cell-editor.js";
import { formatBlock, isHeader, parseBlock, unguarded } from "./clipboard.js";
import { listen } from "./input.js";
import { Selection } from "./selection.js";
import { textOf } from "./sheet.js";
import { Viewport } from "./viewport.js";

export class Grid {
  #tabbedFrom = null;

  constructor(label, sheet, { readOnly, markOf, choicesOf, onMove, emptyText }) {
    Object.assign(this, { sheet, readOnly, choicesOf, onMove });
    this.selection = new Selection(sheet);
    this.viewport = new Viewport(label, sheet, this.selection, markOf, emptyText);
    this.element = this.viewport.element;
    this.element.ariaReadOnly = String(readOnly);
    listen(this);
  }

  get column() { return this.sheet.columns[this.selection.column]; }

  get text() { return textOf(this.sheet.value(this.selection.row, this.selection.column)); }

  draw() {
    this.selection.moveTo(this.selection.row, this.selection.column, true);
    this.viewport.draw();
    this.onMove();
  }

  moveTo(row, column, extend = false) {
    this.#tabbedFrom = null;
    this.selection.moveTo(row, column, extend);
    this.viewport.reveal(this.selection.row, this.selection.column);
    this.draw();
  }

  selectAll() {
    this.selection.moveTo(Infinity, Infinity);
    this.moveTo(0, 0, true);
  }

  edit(text = this.text) {
    const { row, column } = this.selection;
    const before = this.text;
    this.viewport.reveal(row, column);
    const cell = { box: this.viewport.boxOf(row, column), label: `${this.column.label}, row ${row + 1}`, text };
    editCell(this.element, { ...cell, choices: this.choicesOf(this.column) }, (typed, move) => {
      if (typed !== null && typed !== before) this.sheet.write(row, column, [[typed]]);
      if (move) this.#moveOn(row, column, move);
    });
  }

  /** After a row is typed with Tab, Enter returns to where it began. */
  #moveOn(row, column, [down, across]) {
    const began = this.#tabbedFrom ?? column;
    this.moveTo(row + down, down ? began : column + across);
    if (across) this.#tabbedFrom = began;
  }

  fill(text) {
    if (this.sheet.rows.length) this.sheet.write(this.selection.top, this.selection.left, this.selection.map(() => text));
  }

  /** Flips the flag in `column` for every selected row. */
  toggle(column = this.selection.column) {
    if (!this.sheet.rows.length) return;
    const text = this.sheet.value(this.selection.row, column) === true ? "no" : "yes";
    this.sheet.write(this.selection.top, column, this.selection.map(() => text).map(([first]) => [first]));
  }

  addRow() {
    const at = Math.min(this.selection.bottom + 1, this.sheet.rows.length);
    this.sheet.insert(at);
    this.moveTo(at, 0);
  }

  deleteRows() {
    if (!this.sheet.rows.length) return;
    const { top, bottom, column } = this.selection;
    this.sheet.remove(top, bottom);
    this.moveTo(top, column);
  }

  copy() {
    return formatBlock(this.selection.map((row, column) => textOf(this.sheet.value(row, column))));
  }

  paste(text) {
    if (!text) return;
    const { top, left } = this.selection;
    const block = parseBlock(text).map((texts) => texts.map(unguarded));
    if (block.length > 1 && isHeader(block[0], this.sheet.columns.slice(left))) block.shift();
    if (block.length === 1 && block[0].length === 1 && !this.selection.isOneCell) return this.fill(block[0][0]);
    this.sheet.write(top, left, block);
    this.selection.moveTo(top + block.length - 1, left + block[0].length - 1);
    this.moveTo(top, left, true);
  }
}
