// A grid's header: a click sorts, an edge is dragged to resize, and a second row filters.
import { fill, h, setAttribute } from "../dom.js";
import { isNumeric, textOf } from "./values.js";

export const GUTTER = 60;
const SAMPLE_ROWS = 300;
const [PADDING, ARROW, NARROWEST, WIDEST, LEAST] = [24, 14, 72, 420, 40];
const FEW_COLUMNS_WIDTH = 480; // what a table of few columns spreads to

export const isTick = (column) => column.name === "locked";
export const styleOf = (column) => (isTick(column) ? ".tick" : isNumeric(column) ? ".number" : "");

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(texts, font) {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(Math.max(0, ...texts.map((text) => ruler.measureText(text).width))) + PADDING;
}

export class Header {
  #columns; #labels; #fitted;

  /** `onChange` follows a sort or a filter, and `onResize` a new width. */
  constructor(view, { labelOf, onChange, onResize }) {
    Object.assign(this, { view, labelOf, onChange, onResize });
    this.titles = h(".titles", { role: "row", "aria-rowindex": 1 });
    this.filters = h(".filters", { hidden: !view.filters.size });
    this.element = h(".head", this.titles, this.filters);
  }

  get rows() { return this.filters.hidden ? 1 : 2; }

  get widths() { return this.#columns.map(({ name }, at) => this.view.widths.get(name) ?? this.#fitted[at]); }

  cell(at) { return this.titles.children[at + 1]; }

  /** Whether the columns are new. */
  draw() {
    const labels = this.view.columns.map(this.labelOf);
    const isNew = this.#columns !== this.view.columns || String(labels) !== String(this.#labels);
    if (isNew) this.#layOut(labels);
    const { sorting, filters } = this.view;
    this.#columns.forEach(({ name }, at) => {
      setAttribute(this.cell(at), "aria-sort", sorting?.name === name && (sorting.isDescending ? "descending" : "ascending"));
      if (!filters.has(name) && this.#input(at) !== document.activeElement) this.#input(at).value = "";
    });
    return isNew;
  }

  sort(at) {
    this.view.sort(this.#columns[at]);
    this.onChange();
  }

  /** Shows the filters with the cursor in one column's, or hides and clears them. */
  toggleFilters(at) {
    this.filters.hidden = !this.filters.hidden;
    if (this.filters.hidden) this.view.showAll();
    this.onChange();
    if (!this.filters.hidden) this.#input(at).focus();
  }

  resize(at, width) {
    this.view.widths.set(this.#columns[at].name, Math.max(LEAST, Math.round(width)));
    this.onResize();
  }

  /** Widens the columns that the user has not sized, where their cells have outgrown them. */
  refit() {
    const fitted = this.#fit();
    this.#fitted = this.#fitted.map((width, at) => Math.max(width, fitted[at]));
    this.onResize();
  }

  #input(at) { return this.filters.children[at + 1].firstChild; }

  #longest({ name }, rows) {
    return rows.map((row) => textOf(row[name])).sort((one, other) => other.length - one.length).slice(0, 5);
  }

  #fit(rows = this.view.sheet.rows.slice(0, SAMPLE_ROWS), widest = WIDEST) {
    const narrowest = Math.max(NARROWEST, Math.min(160, Math.floor(FEW_COLUMNS_WIDTH / this.#columns.length)));
    return this.#columns.map((column, at) => Math.max(narrowest, widthOf([this.#labels[at]], "600 13px") + ARROW,
      Math.min(widest, widthOf(this.#longest(column, rows), "14px"))));
  }

  #layOut(labels) {
    [this.#columns, this.#labels] = [this.view.columns, labels];
    this.#fitted = this.#fit();
    fill(this.titles, h("", { role: "columnheader", "aria-label": "Row" }), this.#columns.map((column, at) => h(
      `${styleOf(column)}${column.required ? ".required" : ""}`,
      { role: "columnheader", title: [column.help, "Click to sort."].filter(Boolean).join(" "), onclick: (event) => event.target.matches(".edge") || this.sort(at) },
      labels[at], this.#edge(at))));
    fill(this.filters, h(""), this.#columns.map((column) => h("", this.#filter(column))));
  }

  #edge(at) {
    const edge = h("span.edge", { title: "Drag to resize, or double-click to fit" });
    edge.addEventListener("dblclick", () => this.resize(at, this.#fit(this.view.sheet.rows, 3 * WIDEST)[at]));
    edge.addEventListener("pointerdown", ({ pointerId, clientX }) => {
      const left = clientX - this.widths[at];
      edge.setPointerCapture(pointerId);
      edge.onpointermove = (moved) => this.resize(at, moved.clientX - left);
    });
    edge.addEventListener("lostpointercapture", () => { edge.onpointermove = null; });
    return edge;
  }

  #filter(column) {
    const input = h("input", {
      value: this.view.filters.get(column.name), placeholder: "Filter", autocomplete: "off", "aria-label": `Filter ${column.label}`,
      title: "Text to contain, or a comparison such as >5, =Saw or <2027-03-08. A lone = finds blanks.",
    });
    input.addEventListener("input", () => {
      this.view.filter(column, input.value.trim());
      this.onChange();
    });
    input.addEventListener("keydown", (event) => {
      event.stopPropagation();
      if (!["Enter", "Escape", "ArrowDown"].includes(event.key)) return;
      event.preventDefault();
      input.closest("[role=grid]").focus();
    });
    return input;
  }
}
