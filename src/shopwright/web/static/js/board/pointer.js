// The mouse or a finger on the chart: a bar is dragged, and the ground is pulled along.
import { snapped } from "./snapping.js";
import { AXIS, NAMES } from "./view.js";

const SLACK = 4; // pixels that a click may wander
const EDGE = 24; // this near to an edge, a drag scrolls

export function followPointer(board) {
  const { view } = board;
  const { canvas } = view;
  let hold = null;

  function pointOf({ clientX, clientY, altKey }) {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top, isFree: altKey };
  }

  function barAt({ x, y }) {
    const bars = x >= NAMES && y >= AXIS ? board.schedule.lanes[view.laneAt(y)]?.bars ?? [] : [];
    const isWithin = (slack) => (bar) => {
      const box = view.box(bar);
      return x >= box.x - slack && x <= box.x + box.width + slack && y >= box.y - slack && y <= box.y + box.height + slack;
    };
    return bars.findLast(isWithin(0)) ?? bars.findLast(isWithin(3));
  }

  /** Over a lane that cannot do the work, the bar stays in the nearest that can. */
  function aim() {
    const [bar, { x, y, isFree }] = [board.selected, hold.point];
    if (!bar?.options.length) return;
    const distance = (lane) => Math.abs(view.y(lane) + view.lane / 2 - y);
    const lane = bar.options.map(([own]) => own).reduce((one, other) => (distance(other) < distance(one) ? other : one));
    board.showGhost(snapped(board, bar, lane, view.time(x) - hold.grip, isFree));
  }

  function scrollAtEdges() {
    if (!hold || !board.ghost) return;
    const past = (at, low, high) => (Math.min(0, at - low - EDGE) + Math.max(0, at - high + EDGE)) / 3;
    const [across, down] = [past(hold.point.x, NAMES, view.width), past(hold.point.y, AXIS - EDGE / 2, view.height + EDGE / 2)];
    if (across || down) {
      view.scrollBy(across, down);
      aim();
    }
    requestAnimationFrame(scrollAtEdges);
  }

  function letGo() {
    hold = null;
    canvas.style.cursor = "";
    board.showGhost(null);
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    const point = pointOf(event);
    const bar = barAt(point);
    hold = { point, first: point, isBar: Boolean(bar), grip: bar && view.time(point.x) - bar.start };
    if (bar) board.select(bar);
    canvas.setPointerCapture(event.pointerId);
  });

  canvas.addEventListener("pointermove", (event) => {
    const point = pointOf(event);
    if (!hold) {
      const bar = barAt(point);
      canvas.style.cursor = bar ? "grab" : "";
      return board.hover(bar);
    }
    const [before, wasMoving] = [hold.point, hold.isMoving];
    hold.point = point;
    hold.isMoving ||= Math.hypot(point.x - hold.first.x, point.y - hold.first.y) > SLACK;
    if (!hold.isMoving) return undefined;
    canvas.style.cursor = "grabbing";
    if (!hold.isBar) return view.scrollBy(before.x - point.x, before.y - point.y);
    if (!wasMoving && !board.mayMove()) return letGo();
    aim();
    return wasMoving || scrollAtEdges();
  });

  canvas.addEventListener("pointerup", () => {
    if (board.ghost) board.move(board.ghost);
    else if (hold && !hold.isBar && !hold.isMoving) board.select(undefined);
    letGo();
  });

  canvas.addEventListener("pointercancel", letGo);
  canvas.addEventListener("pointerleave", () => board.hover(undefined));
  canvas.addEventListener("dblclick", (event) => barAt(pointOf(event)) && board.toggleLock());

  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    view.zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 120), Math.max(NAMES, pointOf(event).x));
  }, { passive: false });

  view.element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !hold) return;
    event.stopImmediatePropagation();
    letGo();
  });
}
