// The problems, and under the open one its data and runs.
import { get } from "./api.js";
import { h, refill } from "./dom.js";
import { dot } from "./parts/run-table.js";
import { poll } from "./timing.js";
import { isActive, runTitle, standing } from "./words.js";

const MOST_RUNS = 8;
const POLL_MS = 1500;

let open;
let busy = false;

// In a narrow window the places fold away behind this button.
const fold = document.getElementById("fold");
fold.addEventListener("click", () => { fold.ariaExpanded = String(fold.ariaExpanded !== "true"); });

export async function showPlaces(problem, life) {
  fold.ariaExpanded = "false";
  open = problem;
  await refreshPlaces().catch(() => {}); // the screen itself says when the server is away
  poll(life, POLL_MS, () => (busy ? refreshPlaces() : undefined));
}

export async function refreshPlaces() {
  const asked = open;
  const [problems, runs] = await Promise.all([get("/problems"), asked ? get(`/runs?problem=${asked}&limit=${MOST_RUNS + 1}`) : []]);
  if (asked !== open) return;
  busy = runs.some(isActive);
  problems.sort((one, other) => other.id - one.id);
  refill(document.getElementById("places"), [location.hash, problems, runs], () => [
    place("/", "Start"),
    place("/runs", "All runs"),
    problems.length > 0 && h("h2", "Problems"),
    problems.map((problem) => (problem.id === open ? opened(problem, runs) : place(`/problems/${problem.id}`, problem.name))),
  ]);
}

function place(path, ...content) {
  const here = location.hash.slice(1) || "/";
  const isHere = here === path || (path.startsWith("/runs/") && here.startsWith(`${path}/`));
  return h("a.place", { href: `#${path}`, "aria-current": isHere && "page" }, content);
}

function opened(problem, runs) {
  const note = (run) => (run.state === "finished" ? `${run.outdated ? "Outdated · " : ""}${run.outcome}` : standing(run).word);
  return [
    h(".place.open", problem.name),
    h(".inside",
      place(`/problems/${problem.id}`, "Data"),
      place(`/problems/${problem.id}/sweep`, "What if"),
      runs.slice(0, MOST_RUNS).map((run) => place(`/runs/${run.id}`, dot(run), runTitle(run), h("small", note(run)))),
      runs.length > MOST_RUNS && h("a.place.muted", { href: "#/runs" }, "Earlier runs")),
  ];
}
