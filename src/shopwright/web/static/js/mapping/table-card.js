// One of our tables in a mapping: where each column comes from, which rows count, and what that gives.
import { fill, h } from "../dom.js";
import { textOf } from "../grid/values.js";
import { button, field, select } from "../parts/controls.js";
import { counted } from "../words.js";

const [NOTHING, CONSTANT, HEADING] = ["", "constant", "heading:"];
const UNITS = ["second", "minute", "hour", "day", "week"];
const [TIMES, FIGURES] = [["duration", "moment"], ["number", "whole"]];

const headingOf = (feed) => (typeof feed === "string" ? feed : feed?.from);

export class TableCard {
  #kept = h(".row.kept");
  #preview = h(".scroll");

  /** `mapped` is the table's part of the mapping, which is changed in place. */
  constructor(table, mapped, sheets, { onChange, onRemove }) {
    Object.assign(this, { table, mapped, sheets, onChange, onRemove });
    this.element = h("section.card.stack", { "aria-label": table.label });
    this.#draw();
  }

  show({ count, rows } = { count: 0, rows: [] }) {
    const names = [...new Set(rows.flatMap(Object.keys))];
    const line = (tag, texts) => h("tr", texts.map((text) => h(tag, text)));
    fill(this.#preview, h("p.muted", `Preview: ${counted(count, "row")}, as understood.`), rows.length > 0 && h("table",
      h("thead", line("th", names)), h("tbody", rows.map((row) => line("td", names.map((name) => textOf(row[name])))))));
  }

  get #offered() { return this.sheets.find(({ name }) => name === this.mapped.sheet)?.columns ?? []; }

  #draw() {
    const { table, mapped } = this;
    const names = new Set([...this.sheets.map(({ name }) => name), mapped.sheet]);
    const sheet = select([...names].map((name) => [name, name]), { "aria-label": "Sheet" }, mapped.sheet);
    sheet.addEventListener("change", () => {
      this.#set("sheet", sheet.value);
      this.#draw();
    });
    const where = h("input", { value: mapped.where, placeholder: "All rows. Or, for example: Status=open|started, Qty>0" });
    where.addEventListener("input", () => this.#set("where", where.value));
    const isUsual = (column) => column.required || column.name in mapped.columns;
    const others = table.columns.filter((column) => !isUsual(column));
    fill(this.element,
      h(".row", h("h2", table.label), h("span.muted", "from"), sheet, h("span.grow"), button(".quiet", "Remove", this.onRemove)),
      h("", table.columns.filter(isUsual).map((column) => this.#feed(column)),
        others.length > 0 && h("details", h("summary", counted(others.length, "further column")), others.map((column) => this.#feed(column)))),
      h(".row", field("Only rows where", where, ".filter"),
        tick("Count repeated rows once", mapped.distinct, (on) => this.#set("distinct", on)),
        table.key.includes("period") && tick("Periods run across the top", mapped.grid, (on) => this.#set("grid", on))),
      this.#kept, this.#preview);
    this.#drawKept();
  }

  #set(key, value) {
    this.mapped[key] = value;
    this.onChange();
  }

  #feed(column) {
    const { columns } = this.mapped;
    const now = headingOf(columns[column.name]);
    const headings = this.#offered.map(({ heading }) => heading);
    const choices = [[NOTHING, column.required ? "Choose…" : `Blank: ${column.blank}`], [CONSTANT, "A constant"],
      ...headings.map((heading) => [HEADING + heading, heading]),
      ...(now && !headings.includes(now) ? [[HEADING + now, `${now} (missing)`]] : [])];
    const source = select(choices, { "aria-label": column.label }, now ? HEADING + now : column.name in columns ? CONSTANT : NOTHING);
    const label = h(column.required ? "span.required" : "span", { title: column.help }, column.label);
    const element = h(".feed", label, source, this.#details(column));
    source.addEventListener("change", () => {
      if (source.value === NOTHING) delete columns[column.name];
      else columns[column.name] = source.value === CONSTANT ? { value: "" } : source.value.slice(HEADING.length);
      [...element.children].slice(2).forEach((child) => child.remove());
      element.append(...this.#details(column));
      this.#set("keep", (this.mapped.keep ?? []).filter((heading) => heading !== columns[column.name]));
      this.#drawKept();
    });
    return element;
  }

  /** The control for a constant or a unit, and a few of the cells. */
  #details(column) {
    const feed = this.mapped.columns[column.name];
    const from = headingOf(feed);
    const cells = this.#offered.find(({ heading }) => heading === from)?.cells.map(textOf).join(" · ");
    const control = (element, feedOf) => {
      element.addEventListener("input", () => this.#set("columns", Object.assign(this.mapped.columns, { [column.name]: feedOf(element.value.trim()) })));
      return element;
    };
    const input = (what, value, placeholder) => h("input", { "aria-label": `${column.label}: ${what}`, value: textOf(value), placeholder });
    let detail = h("span");
    if (feed && !from) {
      detail = control(input("constant", feed.value, "The value for every row"), (value) => ({ value }));
    } else if (from && TIMES.includes(column.kind) && !feed.times) {
      const units = [["", "As it stands"], ...UNITS.map((unit) => [unit, `Numbers are ${unit}s`])];
      detail = control(select(units, { "aria-label": `${column.label}: unit` }, feed.unit), (unit) => (unit ? { from, unit } : from));
    } else if (from && (FIGURES.includes(column.kind) || feed.times)) {
      detail = control(input("factor", feed.times, "Times 1, or such as 1/60"), (times) => (times ? { from, times } : from));
    }
    return [detail, h("span.muted", cells ?? column.about)];
  }

  #drawKept() {
    const used = Object.values(this.mapped.columns).map(headingOf);
    const keep = (heading) => (on) => this.#set("keep", [...(this.mapped.keep ?? []).filter((each) => each !== heading), ...(on ? [heading] : [])]);
    const spare = this.#offered.map(({ heading }) => heading).filter((heading) => !used.includes(heading));
    fill(this.#kept, spare.length > 0 && h("span", "Show beside the plan:"),
      spare.map((heading) => tick(heading, this.mapped.keep?.includes(heading), keep(heading))));
  }
}

function tick(text, checked, onChange) {
  return h("label.inline", h("input", { type: "checkbox", checked: Boolean(checked), onchange: (event) => onChange(event.target.checked) }), text);
}
