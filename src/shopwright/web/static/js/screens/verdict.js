// What an edited plan costs, and which rules it breaks.
import { h } from "../dom.js";
import { faultList } from "../parts/faults.js";
import { counted, show } from "../words.js";

const MOST_LISTED = 100;

/** A broken rule in the shape of a located error. */
export const located = ({ table, index, message }) => ({ sheet: table, row: index === null ? null : index + 1, message });

export function verdictOf({ errors, more_errors: more, violations, lines }, reveal) {
  if (errors.length) {
    return [h("p.status.infeasible", `${counted(errors.length + more, "error")} in the plan's cells`), faultList(errors, { more, reveal })];
  }
  const [objective, ...others] = lines;
  const change = (line) => (line.change === "0" ? "" : line.change);
  return [
    violations.length
      ? h("p.status.infeasible", `It breaks rules in ${counted(violations.length, "place")}.`)
      : h("p.status.optimal", "It keeps every rule."),
    h("dl.figures", h("div", h("dt", objective.label), h("dd", objective.value, h("small", change(objective))))),
    violations.length > 0 && brokenRules(violations, reveal),
    h("table", { "aria-label": "Line by line" },
      others.map((line) => h("tr", h("td", line.label), h("td.number.muted", change(line)), h("td.number", line.value)))),
  ];
}

function brokenRules(violations, reveal) {
  const item = (fault) => h("li", fault.row ? h("button.link", { onclick: () => reveal(fault) }, fault.message) : fault.message);
  return h("ul.faults", { "aria-label": "Broken rules" }, violations.slice(0, MOST_LISTED).map(located).map(item),
    violations.length > MOST_LISTED && h("li", `… and ${show(violations.length - MOST_LISTED)} more`));
}
