// The settings as a form, with the same face as a table's page.
import { fill, h, setAttribute } from "../dom.js";
import { textOf, valueOf } from "../grid/values.js";
import { select } from "../parts/controls.js";

export class SettingsPage {
  name = "settings";
  label = "Settings";
  errors = 0;
  #fields = new Map();
  #drawn;

  /** The settings are the one row of `sheet`. */
  constructor(sheet, life) {
    Object.assign(this, { sheet, columns: sheet.declared });
    this.element = h(".settings.fills");
    this.#draw();
    sheet.watch(() => this.#follow(), life);
  }

  get values() { return this.sheet.rows[0]; }

  mark(errors, notices) {
    this.errors = errors.length;
    for (const [name, { column, control, note }] of this.#fields) {
      const [error, notice] = [errors, notices].map((faults) => faults.find((fault) => fault.column === name));
      setAttribute(control, "aria-invalid", Boolean(error));
      note.className = error ? "bad" : "";
      note.textContent = error?.message ?? [column.about, notice?.message].filter(Boolean).join(" ");
    }
  }

  isStray({ column }) { return this.#fields.get(column)?.column.isStray ?? false; }

  reveal({ column }) { this.#fields.get(column)?.control.focus(); }

  put({ column }, text) {
    this.sheet.write([[0, { [column]: valueOf(text, this.#fields.get(column).column) }]]);
  }

  rename(from, to) { this.sheet.rename(from, to); }

  /** A field whose text already means the value is left alone, for it may be being typed in. */
  #follow() {
    if (this.#drawn !== this.sheet.columns) return this.#draw();
    return this.#fields.forEach(({ column, control }, name) => {
      if (valueOf(control.value, column) !== this.values[name]) control.value = textOf(this.values[name]);
    });
  }

  #draw() {
    this.#drawn = this.sheet.columns;
    const shown = this.#drawn.map((column) => (this.columns.includes(column) ? column : { ...column, blank: "", choices: [], isStray: true }));
    this.#fields.clear();
    fill(this.element, shown.filter((column) => column.name !== "problem").map((column, at) => this.#field(column, `setting${at}`)));
  }

  #field(column, id) {
    const text = textOf(this.values[column.name]);
    const attributes = { id, "aria-describedby": `${id}-note` };
    const blank = column.required ? "Required" : `Blank: ${column.blank}`;
    const choices = column.kind === "flag" ? ["yes", "no"] : column.choices;
    const control = choices.length
      ? select([...new Set(["", ...choices, text])].map((choice) => [choice, choice || blank]), attributes, text)
      : h("input", { ...attributes, value: text, placeholder: blank, title: column.help, autocomplete: "off" });
    control.addEventListener("input", () => this.put({ column: column.name }, control.value));
    control.addEventListener("change", () => { control.value = textOf(this.values[column.name]); });
    const note = h("p", { id: `${id}-note` }, column.about);
    this.#fields.set(column.name, { column, control, note });
    return h(".setting", h("label", { for: id }, column.label), control, note);
  }
}
