// The lists that go to the floor.
import { dispatchLists } from "../../report/lists.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { runTitle } from "../words.js";
import { hasEdits } from "./plan-draft.js";

export async function listsToPrint(run) {
  const lists = await get(`/runs/${run.id}/lists`);
  if (!lists.lanes.length) return h("p.card.empty", "This plan has no work to hand out.");
  return [
    hasEdits(run) && h(".note.warn", h("strong", "These lists lack your edits."), " To print those, repair or save them on the ", h("a", { href: `#/runs/${run.id}/board` }, "board"), "."),
    dispatchLists(lists, `${run.problem_name} · ${runTitle(run)}`, true),
  ];
}
