// Where two tabs changed the same thing: what stands now, and a way to take the other's value.
import { h } from "../dom.js";
import { idOf } from "../grid/rows.js";
import { textOf } from "../grid/values.js";
import { button } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";

const MOST_LISTED = 20;
const DELETED = {
  me: "You deleted this row while another tab changed it, so it stays.",
  them: "Another tab deleted this row while you changed it, so it stays.",
};

const said = (value) => (value == null ? "blank" : `"${textOf(value)}"`);

export function clashNote(draft, tabs) {
  const settle = (clashes) => {
    draft.clashes = draft.clashes.filter((each) => !clashes.includes(each));
    draft.onReview();
  };
  const indexOf = ({ table, row }) => draft.sheets.get(table).rows.findIndex((each) => idOf(each) === idOf(row));
  const faults = draft.clashes.slice(0, MOST_LISTED).map((clash) => ({
    clash,
    sheet: clash.table,
    row: clash.table === "settings" ? null : indexOf(clash) + 1,
    column: clash.name,
    message: DELETED[clash.deletedBy] ?? `Another tab set this cell to ${said(clash.theirs)}. Your ${said(clash.row[clash.name])} has replaced it.`,
  }));
  const remedy = ({ clash }) => clash.name && button(".small", `Use ${said(clash.theirs)}`, () => {
    if (indexOf(clash) >= 0) draft.sheets.get(clash.table).write([[indexOf(clash), { [clash.name]: clash.theirs }]]);
    settle([clash]);
  });
  return faults.length > 0 && h(".note.warn",
    h(".row", h("strong.grow", "The same data was changed in another tab."), button(".small", "Keep it as it is", () => settle(draft.clashes))),
    faultList(faults, { more: draft.clashes.length - faults.length, remedy, reveal: (fault) => tabs.open(fault.sheet).reveal(fault) }));
}
