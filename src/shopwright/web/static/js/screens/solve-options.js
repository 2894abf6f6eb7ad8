// The time limit and the other options of a solve.
import { h } from "../dom.js";
import { field, menu, select } from "../parts/controls.js";
import { runTitle, when } from "../words.js";

/** The limit last typed comes back next time. */
export function timeLimitInput(memory = "time-limit", usual = 30) {
  const value = localStorage.getItem(memory) ?? usual;
  const input = h("input", { type: "number", min: 0.1, step: "any", required: true, value });
  input.addEventListener("change", () => input.validity.valid && localStorage.setItem(memory, input.value));
  return input;
}

/** An input for the time before which a plan stays as it is, if the planner's plans have times. */
export function freezeInput(planner) {
  const clock = planner.plan.find((table) => table.clock)?.clock;
  return clock ? h("input", { placeholder: `A ${["period", "position"].includes(clock) ? clock : "time"}`, autocomplete: "off" }) : null;
}

/** `earlier` are the runs that a solve may start from, also another problem's. `read()` gives the fields of a new run. */
export function solveOptions(planner, earlier, problem) {
  const limit = timeLimitInput();
  const gap = h("input", { type: "number", min: 0, max: 99, step: "any", placeholder: "0" });
  const seed = h("input", { type: "number", min: 0, placeholder: "0" });
  const threads = h("input", { type: "number", min: 1, max: 64, placeholder: "Up to 4" });
  const method = select(Object.keys(planner.methods).map((name) => [name, name]));
  const alternatives = h("input", { type: "checkbox", checked: true });
  const title = (run) => [runTitle(run), run.problem !== problem && run.problem_name, when(run.created)].filter(Boolean).join(" · ");
  const start = select([["", "Nothing"], ...earlier.map((run) => [run.id, title(run)])]);
  const robust = h("input", { type: "checkbox" });
  const freeze = freezeInput(planner);
  const number = (input) => (input.value === "" ? null : Number(input.value));
  const update = () => {
    method.title = planner.methods[method.value];
    if (freeze) freeze.disabled = !start.value;
  };
  [start, method].forEach((control) => control.addEventListener("change", update));
  update();

  const element = [
    menu("Options",
      field("Good enough within, %", gap), field("Method", method), field("Cores", threads), field("Seed", seed),
      earlier.length > 0 && [field("Start from", start), freeze && field("Keep all before", freeze)],
      planner.robust && h("label.inline.wide", robust, "Robust: the least mean cost under uncertainty"),
      h("label.inline.wide", alternatives, "Also price this planner's standard what-ifs")),
    h("label.inline", "Up to", limit, "seconds"),
  ];
  const read = () => ({
    start: number(start),
    options: {
      time_limit: number(limit),
      gap: number(gap) && number(gap) / 100,
      seed: number(seed) ?? 0,
      threads: number(threads),
      method: method.value,
      alternatives: alternatives.checked,
      robust: robust.checked,
      freeze_until: (start.value && freeze?.value.trim()) || null,
    },
  });
  const startFrom = (run) => {
    start.value = run.id;
    update();
  };
  return { element, read, startFrom };
}
