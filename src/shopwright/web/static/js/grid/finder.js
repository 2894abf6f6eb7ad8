// Finds text in a grid. The browser's own search sees only the rows in sight.
import { h } from "../dom.js";
import { textOf } from "./values.js";

/** The next cell that holds `text`, from the active one on (or `skip` cells later), going round once. */
function nextMatch({ view, selection }, text, skip) {
  const width = view.columns.length;
  const cells = view.length * width;
  for (let step = skip; step < cells + skip; step++) {
    const at = (selection.row * width + selection.column + step) % cells;
    const cell = [Math.floor(at / width), at % width];
    if (textOf(view.value(...cell)).toLowerCase().includes(text)) return cell;
  }
  return null;
}

export function finder(grid) {
  const input = h("input.finder", { type: "search", placeholder: "Find", "aria-label": "Find in the table", title: "Enter finds the next" });

  function find(skip) {
    const text = input.value.trim().toLowerCase();
    const cell = text && nextMatch(grid, text, skip);
    input.ariaInvalid = String(cell === null);
    if (cell) grid.moveTo(...cell);
  }

  input.addEventListener("input", () => find(0));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") find(1);
    if (event.key === "Escape") grid.element.focus();
  });
  grid.element.addEventListener("keydown", (event) => {
    if (event.key !== "f" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
  return input;
}
