// A table that is edited like a spreadsheet. Rows here are lines on the screen, which `view` maps to the sheet.
import { tell } from "../parts/messages.js";
import { counted } from "../words.js";
import { editCell } from "./cell-editor.js";
import { columnsNamedBy, formatBlock, parseBlock, unguarded } from "./clipboard.js";
import { listen } from "./input.js";
import { Selection } from "./selection.js";
import { textOf } from "./values.js";
import { View } from "./view.js";
import { Viewport } from "./viewport.js";

export class Grid {
  #tabbedFrom = null;

  constructor(label, sheet, { readOnly, choicesOf, onMove, ...looks }) {
    Object.assign(this, { sheet, readOnly, choicesOf, onMove });
    this.view = View.of(sheet);
    this.selection = new Selection(this.view);
    this.viewport = new Viewport(label, this.view, this.selection, { ...looks, onArrange: () => this.#backToTop() });
    this.header = this.viewport.header;
    this.element = this.viewport.element;
    this.element.ariaReadOnly = String(readOnly);
    listen(this);
  }

  get column() { return this.view.columns[this.selection.column]; }

  get text() { return textOf(this.view.value(this.selection.row, this.selection.column)); }

  get #selectedColumns() { return this.view.columns.slice(this.selection.left, this.selection.right + 1); }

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

  #backToTop() {
    this.selection.moveTo(0, this.selection.column);
    this.element.scrollTop = 0;
    this.draw();
  }

  selectAll() {
    this.selection.moveTo(Infinity, Infinity);
    this.moveTo(0, 0, true);
  }

  /** The cell that Tab leads to, one `step` on or back: none past either end of the table. */
  nextCell(step) {
    const width = this.view.columns.length;
    const at = this.selection.row * width + this.selection.column + step;
    return at >= 0 && at < this.view.length * width ? [Math.floor(at / width), at % width] : null;
  }

  /** After a row is typed with Tab, Enter returns to where it began. */
  tab(step) {
    const { row, column } = this.selection;
    const began = this.#tabbedFrom ?? column;
    this.moveTo(...(this.nextCell(step) ?? [row, column]));
    if (this.selection.row === row) this.#tabbedFrom = began;
  }

  /** Without `text`, the cell's own is amended. */
  edit(text = undefined) {
    const { row: line, column: at } = this.selection;
    const [before, row, column] = [this.text, this.view.row(line), this.column];
    this.viewport.reveal(line, at);
    const cell = { box: this.viewport.boxOf(line, at), label: `${column.label}, row ${(this.view.lines[line] ?? 0) + 1}` };
    editCell(this.element, { ...cell, text: text ?? before, isAmending: text === undefined, choices: this.choicesOf(column) }, (typed, key) => {
      const now = row ? this.view.lineOf(row) : line; // another tab may have moved it meanwhile
      if (now < 0) return tell("That row was deleted in another tab while you typed.");
      if (typed !== null && typed !== before) this.view.write(now, [column], [[typed]]);
      this.selection.moveTo(now, at);
      return key && this.#moveOn(key);
    });
  }

  #moveOn({ key, shiftKey }) {
    const { row, column } = this.selection;
    const step = shiftKey ? -1 : 1;
    if (key === "Tab") return this.tab(step);
    if (key === "Enter") return this.moveTo(row + step, this.#tabbedFrom ?? column);
    return this.moveTo(row + (key === "ArrowDown") - (key === "ArrowUp"), column + (key === "ArrowRight") - (key === "ArrowLeft"));
  }

  fill(text) {
    if (this.view.length) this.view.write(this.selection.top, this.#selectedColumns, this.selection.map(() => text));
  }

  /** Copies the selection's first row into its others, or into a single row the one above. */
  fillDown() {
    const { top, bottom } = this.selection;
    const source = top === bottom ? top - 1 : top;
    if (source < 0) return;
    const cells = Object.fromEntries(this.#selectedColumns.map(({ name }) => [name, this.view.row(source)[name]]));
    this.view.put(source + 1, Array(bottom - source).fill(cells));
  }

  /** Flips the flag in `column` for every selected row. */
  toggle(column = this.selection.column) {
    if (!this.view.length) return;
    const text = this.view.value(this.selection.row, column) === true ? "no" : "yes";
    this.view.write(this.selection.top, [this.view.columns[column]], this.selection.map(() => text));
  }

  addRow() {
    this.moveTo(this.view.lineOf(this.view.insertAfter(this.selection.bottom)), 0);
  }

  deleteRows() {
    if (!this.view.length) return;
    const { top, bottom, column } = this.selection;
    this.view.remove(top, bottom);
    this.moveTo(top, column);
  }

  copy() {
    return formatBlock(this.selection.map((row, column) => textOf(this.view.value(row, column))));
  }

  /** Under a line of headers, each column goes to the one of its name. */
  paste(text) {
    if (!text) return;
    const { top, left } = this.selection;
    const block = parseBlock(text).map((texts) => texts.map(unguarded));
    if (block.length === 1 && block[0].length === 1 && !this.selection.isOneCell) return this.fill(block[0][0]);
    const named = block.length > 1 && columnsNamedBy(block[0], this.view.columns);
    if (named) block.shift();
    const targets = named || this.view.columns.slice(left);
    const width = block.reduce((most, texts) => Math.max(most, texts.length), 0);
    const all = [...Array(width).keys()];
    const kept = all.filter((at) => targets[at]);
    const lost = all.filter((at) => !targets[at] && block.some((texts) => texts[at]?.trim())).length;
    this.view.write(top, kept.map((at) => targets[at]), block.map((texts) => texts.filter((_, at) => targets[at])));
    this.header.refit();
    const places = kept.map((at) => this.view.columns.findIndex(({ name }) => name === targets[at].name));
    this.selection.moveTo(top + block.length - 1, Math.max(...places));
    this.moveTo(top, Math.min(...places), true);
    const why = named ? "without a header of its own" : "past the table's right edge";
    return lost > 0 && tell(`The paste left out ${counted(lost, "column")} ${why}. Paste with a line of headers to place every column.`);
  }
}
