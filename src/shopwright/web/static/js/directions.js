// Right-to-left names inside left-to-right text, by the rules of charts/directions.py.

const LETTER = "\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc";
const NAME = new RegExp(`([${LETTER}](?:[${LETTER}\\u200c\\d _-]*[${LETTER}])?(?:[ _-]?(?:[A-Z]+-?)?\\d+(?!\\d|[/:.,]\\d))?)`);
const PROSE = /[a-z]|[,:\n]/;

const bdi = (text) => Object.assign(document.createElement("bdi"), { textContent: text });

/** A text with such names becomes an element with the same text. Anything else stays as it is. */
export function isolated(child) {
  const first = typeof child === "string" ? child.search(NAME) : -1;
  if (first < 0) return child;
  if (first === 0 && !PROSE.test(child)) return bdi(child);
  const span = document.createElement("span");
  span.append(...child.split(NAME).map((part, at) => (at % 2 ? bdi(part) : part)));
  return span;
}
