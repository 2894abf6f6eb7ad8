// The words around the board: the price, the work that is pointed at, and what an edit leads to.
import { h } from "../dom.js";
import { counted, show } from "../words.js";

const MOST_LISTED = 100;

const hasChanged = ({ change }) => /[1-9]/.test(change);
const changeOf = (line) => hasChanged(line) && h(line.change.startsWith("+") ? "span.worse" : "span.better", line.change);

export function price({ errors, more_errors: more, violations, lines: [objective] }) {
  if (errors.length) return h("p.status.infeasible", `${counted(errors.length + more, "error")} in the plan's cells`);
  return [
    h("dl", h("dt", objective.label), h("dd", objective.value)), changeOf(objective),
    violations.length ? h("p.status.infeasible", `It breaks rules in ${counted(violations.length, "place")}.`) : h("p.status.optimal", "It keeps every rule."),
  ];
}

/** Without `lock`, the work is only pointed at. */
export function aboutPanel({ title, subtitle, facts, refusal }, { isLocked, faults = [] }, lock) {
  return [
    h("p.board-title", h("span.grow", h("b", title), " ", h("span", subtitle)),
      lock && h("button.button.small", { type: "button", title: "Space", onclick: lock }, isLocked ? "Unlock" : "Lock")),
    [refusal, ...faults].map((text) => text && h("p.worse", text)),
    h("p.board-facts", facts.map(([label, text]) => h("span", label && h("span.muted", `${label} `), text))),
  ];
}

export function consequences({ errors, violations, lines }, table, reveal) {
  const item = ({ table: own, index, message }) => h("li",
    own === table && index != null ? h("button.link", { type: "button", onclick: () => reveal(index) }, message) : message);
  const faults = [...errors, ...violations];
  const shown = lines.slice(1).filter((line) => (hasChanged(line) || /[1-9]/.test(line.value)) && line.label !== lines[0].label);
  return [
    faults.length > 0 && h("ul.faults", { "aria-label": "Broken rules" }, faults.slice(0, MOST_LISTED).map(item),
      faults.length > MOST_LISTED && h("li", `… and ${show(faults.length - MOST_LISTED)} more`)),
    h("p.board-facts", { "aria-label": "Line by line" }, shown.map((line) => h("span", h("span.muted", `${line.label} `), line.value, " ", changeOf(line)))),
  ];
}
