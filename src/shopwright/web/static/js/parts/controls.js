// Buttons, fields and headings.
import { h } from "../dom.js";
import { complain } from "./messages.js";

/** Runs `action` once at a time, marks `element` busy meanwhile, and shows what goes wrong. */
export async function attempt(element, action) {
  if (element.ariaBusy === "true") return;
  element.ariaBusy = "true";
  try {
    await action();
  } catch (error) {
    complain(error);
  } finally {
    element.ariaBusy = null;
  }
}

export function button(style, text, action, attributes = {}) {
  const onclick = () => attempt(element, action);
  const element = h(`button.button${style}`, { type: "button", onclick, ...attributes }, text);
  return element;
}

/** A form that is sent by its submit button or by Enter. */
export function form(style, action, ...children) {
  const element = h(`form${style}`, ...children);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(event.submitter ?? element, action);
  });
  return element;
}

export const field = (label, control, style = "") => h(`label.field${style}`, h("span", label), control);

/** `choices` are pairs of a value and its text. */
export function select(choices, attributes = {}, chosen = undefined) {
  return h("select", attributes, choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text)));
}

export function heading(title, subtitle, ...actions) {
  return h("header.top", h(".grow", h("h1", title), h("p", subtitle)), h(".row", actions));
}

/** A title that is renamed by typing over it. */
export function nameField(label, value, placeholder, rename) {
  const input = h("input.title", { value, placeholder, maxlength: 200, "aria-label": label, title: "Click to rename" });
  input.addEventListener("change", () => rename(input.value.trim()).catch(complain));
  input.addEventListener("keydown", (event) => event.key === "Enter" && input.blur());
  return input;
}

export function menu(title, ...children) {
  const element = h("details.menu", h("summary.button", title), h(".card", children));
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    element.open = false;
    element.firstChild.focus();
  });
  element.addEventListener("invalid", () => { element.open = true; }, true);
  return element;
}

document.addEventListener("pointerdown", (event) => {
  for (const open of document.querySelectorAll(".menu[open]")) open.open = open.contains(event.target);
});
