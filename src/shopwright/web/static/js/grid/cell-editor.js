// The input that lies over a cell while it is typed in.
import { h } from "../dom.js";

const ENDINGS = ["Enter", "Tab", "Escape"];
const VERTICAL = ["ArrowUp", "ArrowDown"];
const SIDEWAYS = ["ArrowLeft", "ArrowRight"];

/**
 * `done(text, key)` is called once: without text if cancelled, and without the key's event if focus left.
 * As in a spreadsheet, arrows end a fresh entry, and move within a text that is being amended.
 */
export function editCell(frame, { box, label, text, choices, isAmending }, done) {
  const list = choices.length > 0 && h("datalist", { id: "cell-choices" }, choices.map((value) => h("option", { value })));
  const input = h("input.entry", { "aria-label": label, list: list && list.id, autocomplete: "off", spellcheck: "false" });
  const holder = h("", input, list);
  let open = true;

  function close(typed, key) {
    if (!open) return;
    open = false;
    if (key) frame.focus({ preventScroll: true });
    holder.remove();
    done(typed, key);
  }

  input.addEventListener("blur", () => close(input.value, null));
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "F2") isAmending = !isAmending;
    const arrows = isAmending ? (list ? [] : VERTICAL) : [...VERTICAL, ...SIDEWAYS];
    if (event.isComposing || event.altKey || ![...ENDINGS, ...arrows].includes(event.key)) return;
    event.preventDefault();
    close(event.key === "Escape" ? null : input.value, event);
  });
  input.addEventListener("pointerdown", () => { isAmending = true; });
  for (const [side, pixels] of Object.entries(box)) input.style[side] = `${pixels}px`;
  input.value = text;
  frame.append(holder);
  input.focus({ preventScroll: true });
}
