// Passing messages, and questions that need an answer.
import { fill, h } from "../dom.js";
import { placeOf } from "../words.js";

const TOAST_MS = 15_000;
const MOST_LINES = 4;

export function complain(error) {
  if (!error.errors) console.error(error);
  const lines = (error.errors ?? [error]).slice(0, MOST_LINES).map(
    (each) => [placeOf(each), each.message].filter(Boolean).join(": "));
  tell(lines.join("\n"));
}

export function tell(text) {
  const toast = h(".toast", h("span.grow", text), h("button", { onclick: () => toast.remove() }, "Close"));
  fill(document.getElementById("toasts"), toast);
  setTimeout(() => toast.remove(), TOAST_MS);
}

// A message is about the screen that it came up on.
window.addEventListener("hashchange", () => fill(document.getElementById("toasts")));

export function confirmDeleting(title, consequence) {
  const dialog = h("dialog.card", { "aria-label": title },
    h("form.stack", { method: "dialog" }, h("h2", title), h("p", consequence),
      h(".row", h("button.button", "Keep it"), h("button.button.danger", { value: "yes" }, "Delete"))));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "yes");
  }));
}
