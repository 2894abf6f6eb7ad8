// A mapping's settings: constants, since an export has none.
import { h } from "../dom.js";
import { textOf } from "../grid/values.js";
import { field, select } from "../parts/controls.js";

const USUAL = ["start_date", "time_unit", "dates"];

/** `settings` is changed in place. `first` stands before the fields. */
export function settingsCard(planner, settings, onChange, first) {
  const columns = planner.settings.filter(({ name }) => name !== "problem");
  const isUsual = ({ name, required }) => required || USUAL.includes(name) || name in settings;
  const fields = (shown) => shown.map((column) => field(column.label, control(column, settings, onChange)));
  return h("section.card.stack", { "aria-label": "Settings" },
    h(".fields", first, fields(columns.filter(isUsual))),
    h("details", h("summary", "Further settings"), h(".fields", fields(columns.filter((column) => !isUsual(column))))));
}

function control(column, settings, onChange) {
  const text = textOf(settings[column.name]);
  const blank = column.name === "start_date" ? "A date, or today" : column.required ? "Required" : `Blank: ${column.blank}`;
  const choices = column.kind === "flag" ? ["yes", "no"] : column.choices;
  const element = choices.length
    ? select([...new Set(["", ...choices, text])].map((choice) => [choice, choice || blank]), { title: column.help }, text)
    : h("input", { value: text, placeholder: blank, title: column.help, autocomplete: "off" });
  element.addEventListener("input", () => {
    if (element.value.trim()) settings[column.name] = element.value.trim();
    else delete settings[column.name];
    onChange();
  });
  return element;
}
