// The settings as a form, with the same face as a table's page.
import { fill, h, setAttribute } from "../dom.js";
import { textOf, valueOf } from "../grid/sheet.js";
import { select } from "../parts/controls.js";

export class SettingsPage {
  name = "settings";
  label = "Settings";
  errors = 0;
  #fields = new Map();

  constructor(columns, values, onChange) {
    Object.assign(this, { columns, values, onChange });
    this.element = h(".settings.fills");
    this.#draw();
  }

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
    this.#set(column, text);
    this.#draw();
  }

  rename(from, to) {
    if (to) this.#set(to, this.values[from]);
    this.put({ column: from }, undefined);
  }

  #set(name, value) {
    this.values = { ...this.values, [name]: value };
    if (value === undefined) delete this.values[name];
    this.onChange(this.values);
  }

  #draw() {
    const strays = Object.keys(this.values).filter((name) => !this.columns.some((column) => column.name === name));
    const shown = [...this.columns, ...strays.map((name) => ({ name, label: name, blank: "", choices: [], isStray: true }))];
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
    control.addEventListener("input", () => this.#set(column.name, valueOf(control.value, column)));
    const note = h("p", { id: `${id}-note` }, column.about);
    this.#fields.set(column.name, { column, control, note });
    return h(".setting", h("label", { for: id }, column.label), control, note);
  }
}
