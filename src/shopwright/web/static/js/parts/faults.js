// Lists of located errors and notices.
import { h } from "../dom.js";
import { placeOf, show } from "../words.js";

/** `reveal(fault)` goes to a fault's place, and `remedy(fault)` may give a button that corrects it. */
export function faultList(faults, { more = 0, reveal, remedy } = {}) {
  const item = (fault) => {
    const place = placeOf(fault);
    const label = reveal && fault.sheet ? h("button.link", { type: "button", onclick: () => reveal(fault) }, place) : h("b", place);
    return h("li", place && [label, ": "], fault.message, remedy?.(fault));
  };
  return h("ul.faults", faults.map(item), more > 0 && h("li.muted", `… and ${show(more)} more`));
}
