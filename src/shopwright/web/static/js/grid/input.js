// What keys, the pointer and the clipboard do in a grid.
import { isTick } from "./header.js";

export const KEY_HINTS = "Type or Enter edits · Shift+arrows select · Ctrl+V pastes · Escape, then Tab, leaves";

const WIDTH_STEP = 24;

function destination(grid, key, command) {
  const { row, column } = grid.selection;
  const step = command ? Infinity : 1;
  return {
    ArrowUp: [row - step, column],
    ArrowDown: [row + step, column],
    ArrowLeft: [row, column - step],
    ArrowRight: [row, column + step],
    PageUp: [row - grid.viewport.pageRows, column],
    PageDown: [row + grid.viewport.pageRows, column],
    Home: [command ? 0 : row, 0],
    End: [command ? Infinity : row, Infinity],
  }[key];
}

function change(grid, { key, shiftKey }, command) {
  if (command) {
    return {
      enter: () => grid.addRow(),
      delete: () => grid.deleteRows(),
      backspace: () => grid.deleteRows(),
      d: () => grid.fillDown(),
      z: () => (shiftKey ? grid.sheet.redo() : grid.sheet.undo()),
      y: () => grid.sheet.redo(),
    }[key.toLowerCase()];
  }
  return {
    Enter: () => grid.edit(),
    F2: () => grid.edit(),
    Delete: () => grid.fill(""),
    Backspace: () => grid.fill(""),
    " ": () => (grid.column.kind === "flag" ? grid.toggle() : grid.edit()),
  }[key];
}

function arrangement({ header, selection: { column } }, { key, altKey, shiftKey }, command) {
  if (command && shiftKey && key.toLowerCase() === "l") return () => header.toggleFilters(column);
  return altKey && shiftKey && {
    ArrowUp: () => header.sort(column),
    ArrowDown: () => header.sort(column),
    ArrowLeft: () => header.resize(column, header.widths[column] - WIDTH_STEP),
    ArrowRight: () => header.resize(column, header.widths[column] + WIDTH_STEP),
  }[key];
}

let escaped = null; // the grid that the next Tab leaves

function onKey(grid, event) {
  const step = event.shiftKey ? -1 : 1;
  const isTabbing = event.key === "Tab" && escaped !== grid && grid.nextCell(step);
  if (event.key !== "Shift") escaped = event.key === "Escape" ? grid : null;
  const command = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  const to = !event.altKey && destination(grid, event.key, command);
  const action = (to && (() => grid.moveTo(...to, event.shiftKey)))
    || (isTabbing && (() => grid.tab(step)))
    || arrangement(grid, event, command)
    || (command && event.key === "a" && (() => grid.selectAll()))
    || (!grid.readOnly && change(grid, event, command));
  if (action) {
    event.preventDefault();
    action();
  } else if (!grid.readOnly && !command && (event.key.length === 1 || ["Dead", "Process"].includes(event.key))) {
    grid.edit(""); // the letter then lands in the editor
  }
}

function onPress(grid, event) {
  if (event.button !== 0 || !event.target.closest("[role=gridcell], [role=rowheader]")) return;
  escaped = null;
  grid.element.focus({ preventScroll: true });
  event.preventDefault();
  const { row, column } = grid.viewport.cellAt(event);
  grid.moveTo(row, column < 0 ? Infinity : column, event.shiftKey);
  if (column < 0) grid.moveTo(row, 0, true);
  else if (isTick(grid.column) && !grid.readOnly) grid.toggle();
  const dragging = new AbortController();
  const options = { signal: dragging.signal };
  window.addEventListener("mouseup", () => dragging.abort(), options);
  window.addEventListener("mousemove", (moved) => {
    const cell = grid.viewport.cellAt(moved);
    grid.moveTo(cell.row, column < 0 ? 0 : cell.column, true);
  }, options);
}

const grids = new WeakMap();

export function listen(grid) {
  grids.set(grid.element, grid);
  grid.element.addEventListener("keydown", (event) => onKey(grid, event));
  grid.element.addEventListener("mousedown", (event) => onPress(grid, event));
  grid.element.addEventListener("dblclick", (event) => {
    if (event.target.closest("[role=gridcell]") && !grid.readOnly && !isTick(grid.column)) grid.edit();
  });
}

// Some browsers send these to the page and not to the element in focus.
for (const type of ["copy", "cut", "paste"]) {
  document.addEventListener(type, (event) => {
    const grid = grids.get(document.activeElement);
    if (!grid) return;
    event.preventDefault();
    if (type !== "paste") event.clipboardData.setData("text/plain", grid.copy());
    if (grid.readOnly) return;
    if (type === "cut") grid.fill("");
    if (type === "paste") grid.paste(event.clipboardData.getData("text/plain"));
  });
}
