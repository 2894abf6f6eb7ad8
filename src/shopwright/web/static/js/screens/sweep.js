// Step six: solve again and again while a figure changes.
import { plannerOf, post } from "../api.js";
import { h } from "../dom.js";
import { isNumeric } from "../grid/values.js";
import { button, field, form, heading } from "../parts/controls.js";
import { go } from "../router.js";
import { Draft } from "./draft.js";
import { timeLimitInput } from "./solve-options.js";

const PERCENTAGES = "-20%, -10%, 0%, +10%, +20%";
const HINTS = [
  ["-20%, 0%, +20%", "Values: changes to what the cells hold now"],
  ["5, 10, 25", "Values: figures to put in the cells"],
  ["10..50:10", "Values: from 10 to 50 in steps of 10"],
  ["item=drum|fuser", "Rows: those with either name in the column item"],
  ["period=2..4", "Rows: those in periods 2 to 4"],
];

export async function sweepScreen(life, id) {
  const draft = await Draft.open(id);
  const groups = figuresOf(await plannerOf(draft.kind), draft.tables);
  const list = h(".stack");
  const grid = h("input", { type: "checkbox" });
  const limit = timeLimitInput("sweep-time-limit", 10);
  const add = () => list.appendChild(variation(groups, list.children.length));
  add();

  async function sweep() {
    const options = { vary: [...list.children].map((each) => each.spec()), grid: grid.checked, time_limit: Number(limit.value) };
    go(`/runs/${(await post("/runs", { problem: draft.id, task: "sweep", options })).id}`);
  }

  const element = h(".screen",
    heading("What if", "The problem is solved once for each value, and the results are set side by side."),
    draft.review.errors.length > 0 && h(".note.bad", h("a", { href: `#/problems/${id}` }, "Correct the errors in the data"), " first."),
    form(".card.stack", sweep, list,
      h(".row", button("", "Add a figure", () => add().querySelector("select").focus()),
        h("label.inline.grow", grid, "Try every combination, not one change at a time"),
        h("label.inline", "Up to", limit, "seconds each"), h("button.button.primary", "Run the sweep"))),
    h("section.card", h("h2", "What you can type"), h("dl.hints", HINTS.map(([text, meaning]) => [h("dt", text), h("dd", meaning)]))));
  return { title: "What if", problem: draft.id, element };
}

/** Each table's columns that can be varied. Those that hold something come first. */
function figuresOf(planner, tables) {
  const settings = { name: "settings", label: "Settings", key: ["time_unit"], columns: planner.settings };
  return [...planner.tables, settings].map((table) => {
    const rows = [tables[table.name] ?? []].flat();
    const columns = table.columns
      .filter((column) => !table.key.includes(column.name) && (isNumeric(column) || ["flag", "choice"].includes(column.kind)))
      .map((column) => ({ ...column, table, isFilled: rows.some((row) => row[column.name]) }));
    return { ...table, columns: rows.length ? columns.sort((one, other) => other.isFilled - one.isFilled) : [] };
  }).filter((table) => table.columns.length);
}

function variation(groups, position) {
  const columns = groups.flatMap((table) => table.columns);
  const option = (column) => h("option", { value: `${column.table.name}.${column.name}` }, `${column.table.label}: ${column.label.toLowerCase()}`);
  const figure = h("select", groups.map((table) => h("optgroup", { label: table.label }, table.columns.map(option))));
  const rows = h("input", { placeholder: "All rows", autocomplete: "off" });
  const values = h("input", { required: true, autocomplete: "off" });
  const help = h("p");
  const chosen = () => columns[figure.selectedIndex];

  function suggest() {
    const column = chosen();
    rows.disabled = column.table.name === "settings";
    rows.value = "";
    values.value = column.kind === "flag" ? "yes, no" : column.choices.join(", ") || (column.isFilled ? PERCENTAGES : "");
    help.textContent = column.about;
  }

  figure.selectedIndex = position % columns.length;
  figure.addEventListener("change", suggest);
  suggest();
  const element = h(".variation", field("Figure", figure), field("In which rows", rows), field("Values", values),
    button(".quiet", "Remove", () => element.remove(), { disabled: position === 0 }), help);
  element.spec = () => `${chosen().table.name}${rows.value.trim() && `[${rows.value.trim()}]`}.${chosen().name}=${values.value}`;
  return element;
}
