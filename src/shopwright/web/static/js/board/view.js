// The part of the board that is in sight. The browser scrolls an empty sheet, and a canvas stays put over it.
import { h } from "../dom.js";

export const [NAMES, AXIS] = [140, 42]; // pixels for the lanes' names and the time axis
const MARGIN = 10;
const [LEAST_LANE, MOST_LANE] = [30, 60];
const [WIDEST_SHEET, WIDEST_STEP] = [8e6, 120];
const READABLE_BAR = 40;

export class View {
  pixel = 1; // time steps to a pixel
  width = 0;
  height = 0;
  left = 0;
  top = 0;
  #until = 1;
  #lanes = 1;

  constructor(label, onChange) {
    this.canvas = h("canvas");
    this.window = h(".gantt-window", this.canvas);
    this.sheet = h("div", this.window);
    this.element = h(".gantt.fills", { tabindex: 0, role: "application", "aria-label": label, onscroll: () => this.scrollBy(0, 0) }, this.sheet);
    this.onChange = onChange;
  }

  x(time) { return NAMES + MARGIN + time / this.pixel - this.left; }

  y(lane) { return AXIS + lane * this.lane - this.top; }

  time(x) { return (x - NAMES - MARGIN + this.left) * this.pixel; }

  laneAt(y) { return Math.floor((y - AXIS + this.top) / this.lane); }

  /** A bar's rectangle. */
  box({ lane, start, end, half }) {
    const [x, full] = [this.x(start), this.lane - 10];
    return { x, y: this.y(lane) + 5 + (half ? full / 2 : 0), width: Math.max(2, this.x(end) - x), height: half == null ? full : full / 2 };
  }

  measure(until = this.#until, lanes = this.#lanes) {
    [this.#until, this.#lanes] = [until, lanes];
    [this.width, this.height] = [this.element.clientWidth, this.element.clientHeight];
    this.lane = Math.max(LEAST_LANE, Math.min(MOST_LANE, Math.floor((this.height - AXIS) / lanes)));
    Object.assign(this.window.style, { width: `${this.width}px`, height: `${this.height}px` });
    this.sheet.style.width = `${Math.min(WIDEST_SHEET, NAMES + 2 * MARGIN + until / this.pixel)}px`;
    this.sheet.style.height = `${Math.max(this.height, AXIS + lanes * this.lane)}px`;
    this.scrollBy(0, 0);
  }

  scrollBy(across, down) {
    if (across || down) this.element.scrollBy(across, down);
    [this.left, this.top] = [this.element.scrollLeft, this.element.scrollTop];
    this.onChange();
  }

  /** Sets the scale, with `time` at `x`. */
  show(pixel, time, x = NAMES + MARGIN) {
    const room = Math.max(100, this.width - NAMES - 2 * MARGIN);
    this.pixel = Math.min(Math.max(pixel, 1 / WIDEST_STEP, this.#until / WIDEST_SHEET), this.#until / room);
    this.measure();
    this.scrollBy(this.x(time) - x, 0);
  }

  zoom(factor, x = (NAMES + this.width) / 2) { this.show(this.pixel / factor, this.time(x), x); }

  /** All the bars, or with `readable` as many from the first on as can be told apart. */
  fit(bars, readable = false) {
    const [first, last] = [bars[0]?.start ?? 0, bars.reduce((end, bar) => Math.max(end, bar.end), 1)];
    const usual = bars.map(({ start, end, options }) => options[0]?.[1] ?? end - start).sort((one, other) => one - other)[bars.length >> 1];
    const whole = (last - first) / Math.max(100, this.width - NAMES - 3 * MARGIN);
    this.show(readable && usual ? Math.min(whole, usual / READABLE_BAR) : whole, first);
  }

  reveal(bar) {
    const { x, y, width, height } = this.box(bar);
    const isSeen = x >= NAMES && x + Math.min(width, 60) <= this.width;
    this.scrollBy(isSeen ? 0 : x - NAMES - (this.width - NAMES) / 3, Math.min(0, y - AXIS - 5) + Math.max(0, y + height + 5 - this.height));
  }
}
