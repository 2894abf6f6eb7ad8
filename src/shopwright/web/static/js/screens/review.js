// What the server found in a problem's tables, with a way to each place and a one-click remedy for typos.
import { h } from "../dom.js";
import { button } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";
import { counted } from "../words.js";

export function reviewNote({ review, upload }, tabs, isMerged) {
  const { errors, more_errors: more, notices } = review;
  const reveal = (fault) => tabs.open(fault.sheet)?.reveal(fault);
  if (errors.length) {
    return h(".note.bad", h("strong", `${counted(errors.length + more, "error")} to correct before solving`),
      faultList(errors.map(withoutFileAdvice), { more, reveal, remedy: (fault) => remedy(fault, tabs) }),
      h(".row", orphanRemedies(errors, tabs)),
      fold(`Where they stand in ${upload?.file}`, upload?.errors, upload?.more_errors));
  }
  const ofFile = upload?.notices.filter((each) => !notices.some(({ message }) => message === each.message));
  return h(`.note.${notices.length ? "warn" : "good"}`,
    h("strong", "The data is sound."), notices.length ? " A few things are worth a look." : " Changes are saved and checked as you type.",
    isMerged && " Changes from another tab are merged in.",
    notices.length > 0 && faultList(notices, { reveal }),
    fold(`${counted(ofFile?.length ?? 0, "notice")} from reading ${upload?.file}`, ofFile, 0, true));
}

// Here a button drops the column.
const withoutFileAdvice = (fault) => ({ ...fault, message: fault.message.replace(/ To have it ignored, put #.*/, "") });

function fold(title, faults, more, open = false) {
  return faults?.length > 0 && h("details", { open }, h("summary", title), faultList(faults, { more }));
}

const isOrphan = (fault) => fault.row && /" is not in /.test(fault.message);

/** After a day's finished orders have gone, their lines go together. */
function orphanRemedies(errors, tabs) {
  const faults = new Map(errors.filter(isOrphan).map((fault) => [`${fault.sheet}.${fault.column}`, fault]));
  return [...faults.values()].map((fault) => {
    const page = tabs.pages.find(({ name }) => name === fault.sheet);
    const [own, all] = page?.dependants(fault).length ? [page.dependants(fault), page.orphans(fault)] : [[], []];
    return all.length > own.length && button(".small", `Delete all ${counted(all.length, "row")} of ${fault.sheet} whose ${fault.column} is gone`,
      () => tabs.open(page.name).sheet.remove(page.orphans(fault)));
  });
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
  if (!fault.row && page.name !== "settings") return null;
  const use = (text) => offer(`Use ${text}`, () => page.put(fault, text));
  const either = fault.message.match(/ could be ([-\d.:/ ]+) or ([-\d.:/ ]+?)[,:] (?:and )?no other/);
  if (either) return either.slice(1).map(use);
  const orphans = isOrphan(fault) ? page.dependants(fault) : [];
  const isOneValue = typeof fault.value === "string" && !/[,;]/.test(fault.value);
  return [
    meant && isOneValue && use(meant),
    orphans.length > 0 && offer(`Delete its ${counted(orphans.length, "row")}`, () => page.sheet.remove(page.dependants(fault))),
  ];
}
