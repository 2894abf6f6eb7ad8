// The few words that are the page's own. Those about a result come from the server.

export const isActive = (run) => ["queued", "running", "stopping"].includes(run.state);
export const hasPlan = (run) => !isActive(run) && ["optimal", "feasible"].includes(run.status);
export const runNumber = (run) => `${run.task === "sweep" ? "Sweep" : "Run"} ${run.id}`;
export const runTitle = (run) => (run.name ? `${runNumber(run)}: ${run.name}` : runNumber(run));
export const show = (count) => count.toLocaleString("en");
export const counted = (count, noun) => `${show(count)} ${noun}${count === 1 ? "" : "s"}`;

const STANDINGS = {
  queued: ["Waiting", ""],
  running: ["Solving", "busy"],
  stopping: ["Stopping", "busy"],
  interrupted: ["Interrupted", "warn"],
  cancelled: ["Cancelled", ""],
  failed: ["Failed", "bad"],
  outdated: ["Outdated", ""],
  optimal: ["Optimal", "good"],
  feasible: ["Checked plan", "fair"],
  infeasible: ["Infeasible", "bad"],
  no_plan: ["No plan", "bad"],
};

/** A word for how a run stands, and its colour. */
export function standing(run) {
  const [word, tone] = STANDINGS[run.state] ?? STANDINGS[run.outdated ? "outdated" : run.status] ?? ["Finished", "fair"];
  return { word, tone };
}

export function when(stamp) {
  const [date, today] = [new Date(stamp), new Date()];
  const days = Math.round((today.setHours(0, 0, 0, 0) - new Date(date).setHours(0, 0, 0, 0)) / 86_400_000);
  const day = ["Today", "Yesterday"][days] ?? date.toLocaleDateString(undefined, { dateStyle: "medium" });
  return `${day}, ${date.toLocaleTimeString(undefined, { timeStyle: "short" })}`;
}

export function placeOf({ file, sheet, row, column }) {
  return [file, sheet && (file ? `sheet ${sheet}` : sheet), row && `row ${row}`, column && `column ${column}`]
    .filter(Boolean).join(", ");
}
