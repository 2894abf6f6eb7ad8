// Step seven: find a run again.
import { get } from "../api.js";
import { h, refill } from "../dom.js";
import { button, heading } from "../parts/controls.js";
import { complain } from "../parts/messages.js";
import { runTable } from "../parts/run-table.js";
import { Chore, poll } from "../timing.js";
import { isActive } from "../words.js";

const PAGE = 100;

export async function historyScreen(life) {
  const search = h("input.search", { type: "search", placeholder: "Search by name", "aria-label": "Search runs" });
  const list = h("section.card.flush");
  let [runs, pages] = [[], 1];

  async function load() {
    const found = [];
    for (let page = 0; page < pages && found.length === page * PAGE; page++) {
      const query = new URLSearchParams({ search: search.value, limit: PAGE, ...(page && { before: found.at(-1).id }) });
      found.push(...await get(`/runs?${query}`));
    }
    runs = found;
    more.hidden = runs.length < pages * PAGE;
    const nothing = search.value ? "No run has that in its name." : "No runs yet. Solve a problem, and it is kept here.";
    refill(list, [runs, nothing], () => (runs.length ? runTable(runs) : h("p.empty", nothing)));
  }

  const loading = new Chore(load, 150, complain);
  const more = button("", "Show earlier runs", () => {
    pages += 1;
    loading.ask();
  });
  search.addEventListener("input", () => loading.ask());
  await load();
  poll(life, 1500, () => (runs.some(isActive) ? load() : undefined));
  const top = heading("All runs", "Each keeps its plan and the data that it was solved with.", search);
  return { title: "All runs", element: h(".screen", top, list, h(".row", more)) };
}
