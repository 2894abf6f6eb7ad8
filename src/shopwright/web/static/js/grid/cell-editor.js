// The input that lies over a cell while it is typed in.
import { h } from "../dom.js";

const MOVES = { Enter: [1, 0], Tab: [0, 1] };
const ARROWS = { ArrowDown: [1, 0], ArrowUp: [-1, 0] };

/** `done(text, move)` is called once: without text if cancelled, and without a move if focus left. */
export function editCell(frame, { box, label, text, choices }, done) {
  const list = choices.length > 0 && h("datalist", { id: "cell-choices" }, choices.map((value) => h("option", { value })));
  const input = h("input", { "aria-label": label, list: list && list.id, autocomplete: "off", spellcheck: "false" });
  const holder = h("", input, list);
  let open = true;

  function close(typed, move) {
    if (!open) return;
    open = false;
    if (move) frame.focus({ preventScroll: true });
    holder.remove();
    done(typed, move);
  }

  input.addEventListener("blur", () => close(input.value, null));
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    // With choices, the arrows belong to their list.
    const move = MOVES[event.key] ?? (list ? undefined : ARROWS[event.key]);
    if (event.isComposing || !(move || event.key === "Escape")) return;
    event.preventDefault();
    if (move) close(input.value, move.map((step) => (event.shiftKey ? -step : step)));
    else close(null, [0, 0]);
  });
  for (const [side, pixels] of Object.entries(box)) input.style[side] = `${pixels}px`;
  input.value = text;
  frame.append(holder);
  input.focus({ preventScroll: true });
}
