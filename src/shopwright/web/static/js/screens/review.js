// What the server found in a problem's tables, with a way to each place and a one-click remedy for typos.
import { h } from "../dom.js";
import { button } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";
import { counted } from "../words.js";

export function reviewNote({ review, upload }, tabs) {
  const { errors, more_errors: more, notices } = review;
  const reveal = (fault) => tabs.open(fault.sheet)?.reveal(fault);
  if (errors.length) {
    return h(".note.bad", h("strong", `${counted(errors.length + more, "error")} to correct before solving`),
      faultList(errors.map(withoutFileAdvice), { more, reveal, remedy: (fault) => remedy(fault, tabs) }),
      fold(`Where they stand in ${upload?.file}`, upload?.errors, upload?.more_errors));
  }
  const ofFile = upload?.notices.filter((each) => !notices.some(({ message }) => message === each.message));
  return h(`.note.${notices.length ? "warn" : "good"}`,
    h("strong", "The data is sound."), notices.length ? " A few things are worth a look." : " Changes are saved and checked as you type.",
    notices.length > 0 && faultList(notices, { reveal }),
    fold(`${counted(ofFile?.length ?? 0, "notice")} from reading ${upload?.file}`, ofFile, 0, true));
}

// Here a button drops the column.
const withoutFileAdvice = (fault) => ({ ...fault, message: fault.message.replace(/ To have it ignored, put #.*/, "") });

function fold(title, faults, more, open = false) {
  return faults?.length > 0 && h("details", { open }, h("summary", title), faultList(faults, { more }));
}

function remedy(fault, tabs) {
  const page = tabs.pages.find(({ name }) => name === fault.sheet);
  if (!page || !fault.column) return null;
  const meant = fault.message.match(/Did you mean "?(.+?)"?\?(?: |$)/)?.[1];
  const offer = (text, action) => button(".small", text, () => {
    tabs.open(page.name);
    action();
    page.reveal(fault);
  });
  if (page.isStray(fault)) {
    return [meant && offer(`Use ${meant}`, () => page.rename(fault.column, meant)), offer("Drop it", () => page.rename(fault.column))];
  }
  const isOneValue = (fault.row || page.name === "settings") && typeof fault.value === "string" && !/[,;]/.test(fault.value);
  return meant && isOneValue && offer(`Use ${meant}`, () => page.put(fault, meant));
}
