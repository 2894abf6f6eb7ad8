// The chart to drag: what is selected, and what a move or a lock sets off.
import { h } from "../dom.js";
import { select } from "../parts/controls.js";
import { clockOf } from "./clock.js";
import { followKeys, ZOOM } from "./keys.js";
import { paint } from "./paint.js";
import { followPointer } from "./pointer.js";
import { Schedule, titleOf } from "./schedule.js";
import { AXIS, NAMES, View } from "./view.js";

// By problem, so that a repaired plan opens where the last one was left.
const looks = new Map();

export class Gantt {
  static hint = "Drag a bar to move it, and double-click to lock it. Work past its due time is underlined, and small grey bars are changeovers. Keys: arrows select, Shift and arrows move, Space locks, [ and ] follow the job, + and − zoom.";
  colouring = localStorage.getItem("board-colours") ?? "job";
  ghost = null;
  #row; #hovered; #refused; #frame; #edits; #look;
  #cursor = h(".gantt-cursor", { hidden: true });

  /** `describe(about, isSelected)` shows what is pointed at. */
  constructor(layout, edits, describe, problem, life) {
    Object.assign(this, { describe, clock: clockOf(layout.clock), schedule: new Schedule(layout) });
    [this.#edits, this.#look] = [edits, JSON.stringify([problem, layout.clock])];
    this.view = new View("Schedule", () => this.#draw());
    this.view.window.append(this.#cursor);
    this.element = this.view.element;
    this.tools = this.#tools();
    followPointer(this);
    followKeys(this);
    const sizes = new ResizeObserver(() => this.#resize());
    sizes.observe(this.element);
    life.addEventListener("abort", () => sizes.disconnect());
  }

  get selected() { return this.schedule.byRow.get(this.#row); }

  marksOf(row) { return this.#edits.marksOf(row); }

  /** `waiting` are the moves that the server has not seen yet. */
  show({ gantt }, waiting) {
    this.schedule = new Schedule(gantt, this.schedule);
    for (const move of waiting) this.schedule.move(move);
    this.view.measure(gantt.until, gantt.lanes.length);
    this.refresh();
  }

  refresh() {
    const bar = this.schedule.byRow.get(this.#hovered) ?? this.selected;
    this.describe(bar && this.#about(bar), bar === this.selected);
    this.#draw();
  }

  select(bar, reveal = false) {
    [this.#row, this.#hovered, this.#refused] = [bar?.row, undefined, undefined];
    if (reveal) this.view.reveal(bar);
    this.refresh();
  }

  reveal(row) {
    if (this.schedule.byRow.has(row)) this.select(this.schedule.byRow.get(row), true);
  }

  /** Selects the next bar whose job, step or own columns hold the text. */
  find(text) {
    const holds = (bar) => [`${bar.owner} ${bar.name}`, ...this.schedule.ownerOf(bar).about.map(([, cell]) => cell)]
      .some((each) => each.toLowerCase().includes(text));
    const named = this.schedule.bars.filter((bar) => bar.owner.toLowerCase() === text);
    const found = named.length ? named : this.schedule.bars.filter(holds);
    if (found.length) this.select(found[(found.indexOf(this.selected) + 1) % found.length], true);
    return found.length > 0;
  }

  hover(bar) {
    if (bar?.row === this.#hovered) return;
    this.#hovered = bar?.row;
    this.refresh();
  }

  showGhost(place) {
    this.ghost = place;
    this.#draw();
  }

  /** Says why not, if the selected bar may not. */
  mayMove() {
    if (!this.#whyFixed(this.selected)) return true;
    this.#refused = this.#row;
    this.refresh();
    return false;
  }

  move({ lane, start, behind }) {
    const bar = this.selected;
    if (lane === bar.lane && start === bar.start) return;
    const move = { row: bar.row, lane, start, behind };
    this.schedule.move(move);
    this.#edits.move(move);
    this.select(bar);
  }

  toggleLock() { return this.selected && this.#edits.toggleLock(this.#row); }

  zoom(factor) {
    const x = this.selected && this.view.x(this.selected.start);
    this.view.zoom(factor, x > NAMES && x < this.view.width ? x : undefined);
  }

  fit() { this.view.fit(this.schedule.bars); }

  #whyFixed({ row, options }) {
    return options.length ? this.marksOf(row).isLocked && "It is locked. Unlock it to move it." : "The data fixes its start.";
  }

  #about(bar) {
    const [{ clock }, owner] = [this, this.schedule.ownerOf(bar)];
    const fares = owner.lateBy ? `${clock.length(Math.abs(owner.lateBy))} ${owner.lateBy > 0 ? "late" : "early"}` : "on time";
    const duration = bar.options.find(([lane]) => lane === bar.lane)?.[1];
    return {
      row: bar.row,
      refusal: bar.row === this.#refused && this.#whyFixed(bar),
      title: `${titleOf(bar)} on \u2068${this.schedule.lanes[bar.lane].name}\u2069`,
      subtitle: clock.span(bar.start, bar.end),
      facts: [duration > 0 && ["Work", clock.length(duration)], owner.due !== null && ["Due", `${clock.moment(owner.due)}, ends ${fares}`], ...owner.about].filter(Boolean),
    };
  }

  #tools() {
    const tool = (text, label, onclick) => h("button.button.small", { type: "button", title: label, "aria-label": label, onclick }, text);
    const onchange = ({ target }) => {
      localStorage.setItem("board-colours", (this.colouring = target.value));
      this.#draw();
    };
    return [
      select([["job", "Colour by job"], ["lateness", "Colour by lateness"]], { "aria-label": "Colours", onchange }, this.colouring),
      h(".joined", tool("−", "Zoom out", () => this.zoom(1 / ZOOM)), tool("Fit", "Fit the whole plan", () => this.fit()), tool("+", "Zoom in", () => this.zoom(ZOOM))),
    ];
  }

  #resize() {
    const [{ view, schedule }, look] = [this, looks.get(this.#look)];
    if (this.element.hidden) return;
    const isFirst = !view.width;
    view.measure(schedule.until, schedule.lanes.length);
    if (isFirst && look) view.show(look.pixel, look.time, NAMES);
    else if (isFirst) view.fit(schedule.bars, true);
    this.#paint(); // at once, since a canvas that changes its size goes blank
  }

  #draw() { this.#frame ??= requestAnimationFrame(() => this.#paint()); }

  #paint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = undefined;
    const { view, selected } = this;
    if (!view.width) return;
    paint(this);
    looks.set(this.#look, { pixel: view.pixel, time: view.time(NAMES) });
    this.element.dataset.drawn = "";
    this.#cursor.hidden = !selected || Boolean(this.ghost);
    if (!selected) return;
    const { x, y, width, height } = view.box(selected);
    const clipPath = `inset(${AXIS - y}px -9px -9px ${NAMES - x}px)`;
    Object.assign(this.#cursor.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px`, clipPath });
  }
}
