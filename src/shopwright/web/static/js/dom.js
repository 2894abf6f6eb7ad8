// Builds elements. Strings only ever become text nodes or attributes, so a user's text is never markup.
import { isolated } from "./directions.js";

/** h("a.button.quiet", { href, onclick }, ...children). Children may be nested, and false ones are left out. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  if (classes.length) element.className = classes.join(" ");
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else setAttribute(element, name, value);
  }
  return fill(element, ...rest);
}

export function fill(element, ...children) {
  const given = children.flat(Infinity).filter(Boolean);
  element.replaceChildren(...(element.matches("option, textarea, svg *") ? given : given.map(isolated)));
  return element;
}

export function setAttribute(element, name, value) {
  if (value === false || value == null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** Refills an element only if `key` has changed, so that polling takes neither focus nor a click away. */
export function refill(element, key, build) {
  const text = JSON.stringify(key);
  if (element.shown === text) return;
  element.shown = text;
  const link = element.contains(document.activeElement) && document.activeElement.getAttribute("href");
  fill(element, build());
  if (link) [...element.querySelectorAll("a")].findLast((each) => each.getAttribute("href") === link)?.focus();
}
