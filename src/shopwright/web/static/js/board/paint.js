// Draws what is in sight of the board.
import { firstAfter } from "./rota.js";
import { titleOf } from "./schedule.js";
import { AXIS, NAMES } from "./view.js";

const [INK, MUTED, LINE, OFF_SHIFT, ACCENT, BAD, LATE] = ["#1d2733", "#5d6875", "#e0e4e9", "#eef0f3", "#2f6f9f", "#c4362c", "#b86200"];
const FONT = 'system-ui, -apple-system, "Segoe UI", sans-serif';
const LOCK = new Path2D("M0 4h8v6H0zM1.2 4V2.8a2.8 2.8 0 0 1 5.6 0V4H5.5V2.8a1.5 1.5 0 0 0-3 0V4z");

export const COLOURINGS = {
  job: ({ index }) => `hsl(${Math.round(205 + index * 137.508) % 360} 52% ${[76, 83, 70][index % 3]}%)`,
  lateness: ({ due, lateBy }) => (due === null ? "#c9d1da" : lateBy > 0 ? "#f3b562" : "#9fd0b8"),
};

/** `board` has the schedule, the view, the clock, the selected bar, a drag's `ghost`, and each row's marks. */
export function paint(board) {
  const { view, schedule, clock } = board;
  const pen = penOf(view);
  const [from, to] = [view.time(NAMES), view.time(view.width)];
  const lanes = [...schedule.lanes.keys()].slice(Math.max(0, view.laneAt(AXIS)), view.laneAt(view.height) + 1);
  const ticks = clock.ticks(from, to, view.pixel);
  const bottom = Math.min(view.height, view.y(schedule.lanes.length));
  for (const lane of lanes) ground(pen, board, lane, from, to);
  ticks.forEach((row, tier) => row.forEach(([time]) => block(pen, tier ? "#1d27330d" : "#1d273326", view.x(time), AXIS, 1, bottom - AXIS)));
  if (board.ghost) veil(pen, board, lanes);
  for (const lane of lanes) {
    for (const bar of schedule.lanes[lane].bars) {
      if (bar.end >= from && (bar.changeover[0]?.[0] ?? bar.start) <= to) work(pen, board, bar);
    }
  }
  pen.globalAlpha = 1;
  if (board.selected) chain(pen, board, bottom);
  if (board.ghost) ghost(pen, board);
  axis(pen, board, ticks);
  names(pen, board, lanes);
}

function penOf({ canvas, width, height }) {
  const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = canvas.getContext("2d", { alpha: false });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  Object.assign(pen, { textBaseline: "middle", font: `12px ${FONT}` });
  pen.hatch ??= hatch(pen);
  pen.widths ??= new Map();
  block(pen, "#fff", 0, 0, width, height);
  return pen;
}

function hatch(pen) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 }).getContext("2d");
  tile.strokeStyle = "#5d687599";
  tile.stroke(new Path2D("M-1 7L7-1M-1 1L1-1M5 7L7 5"));
  return pen.createPattern(tile.canvas, "repeat");
}

function block(pen, style, x, y, width, height) {
  pen.fillStyle = style;
  pen.fillRect(Math.round(x), y, Math.max(1, Math.round(x + width) - Math.round(x)), height);
}

function outline(pen, style, weight, { x, y, width, height }) {
  Object.assign(pen, { strokeStyle: style, lineWidth: weight });
  pen.strokeRect(Math.round(x) + weight / 2, y + weight / 2, Math.max(1, Math.round(width) - weight), height - weight);
}

function widthOf(pen, text) {
  if (!pen.widths.has(text)) pen.widths.set(text, pen.measureText(text).width);
  return pen.widths.get(text);
}

function write(pen, style, text, x, y) {
  pen.fillStyle = style;
  pen.fillText(text, x, y);
}

function ground(pen, { view, schedule }, at, from, to) {
  const [lane, y] = [schedule.lanes[at], view.y(at)];
  const band = (style, [start, end]) => block(pen, style, view.x(start), y, (end - start) / view.pixel, view.lane);
  const shifts = schedule.rotas[lane.rota].between(from, to);
  if (shifts.length < view.width / 3) {
    block(pen, OFF_SHIFT, NAMES, y, view.width, view.lane);
    for (const shift of shifts) band("#fff", shift);
  }
  for (let stop = firstAfter(lane.downtime, from); lane.downtime[stop]?.[0] < to; stop++) {
    for (const style of ["#d5dae0", pen.hatch]) band(style, lane.downtime[stop]);
  }
  block(pen, LINE, NAMES, y + view.lane - 1, view.width, 1);
}

/** A bar is solid while it is worked, and a line where it pauses. Its box gains the longest solid part in sight. */
function body(pen, { view, schedule }, place, colour) {
  const box = view.box(place);
  const parts = box.width > 6 ? schedule.rotas[place.rota].between(Math.max(place.start, view.time(NAMES)), Math.min(place.end, view.time(view.width))) : [];
  const pause = (from, to) => to - from >= 1 && block(pen, colour, from, box.y + box.height / 2 - 2, to - from, 4);
  let [longest, reached] = [{ x: box.x, width: 0 }, box.x];
  for (const [start, end] of parts) {
    const part = { x: view.x(start), width: (end - start) / view.pixel };
    block(pen, colour, part.x, box.y, part.width - (end === place.end ? 1 : 0), box.height);
    pause(reached, part.x);
    reached = part.x + part.width;
    if (part.width > longest.width) longest = part;
  }
  if (box.width > 6) pause(reached, box.x + box.width);
  else block(pen, colour, box.x, box.y, box.width, box.height);
  return { ...box, solid: longest };
}

function work(pen, board, bar) {
  const { view, schedule, selected } = board;
  const [owner, marks] = [schedule.ownerOf(bar), board.marksOf(bar.row)];
  const isLit = !selected || selected.owner === bar.owner;
  pen.globalAlpha = board.ghost && bar === selected ? 0.3 : isLit || marks.faults ? 1 : 0.55;
  const box = body(pen, board, bar, COLOURINGS[board.colouring](owner));
  for (const [start, end] of bar.changeover.flatMap((span) => schedule.rotas[schedule.lanes[bar.lane].rota].between(...span))) {
    block(pen, "#8d98a5", view.x(start), box.y + box.height / 4, (end - start) / view.pixel, box.height / 2);
  }
  if (owner.lateBy > 0 && bar.end > owner.due) block(pen, LATE, box.x, box.y + box.height - 3, box.width - 1, 3);
  if (marks.faults) {
    block(pen, "#c4362c30", box.x, box.y, box.width, box.height);
    outline(pen, BAD, 2, box);
  } else if (marks.isChanged) outline(pen, INK, 1.5, box);
  else if (selected && isLit) outline(pen, ACCENT, 1.5, box);
  caption(pen, bar, box, marks.isLocked);
}

function caption(pen, bar, { y, height, solid }, isLocked) {
  let [x, room] = [solid.x + 4, solid.width - 7];
  if (isLocked) {
    const lock = new Path2D();
    lock.addPath(LOCK, { e: room < 8 ? solid.x + solid.width / 2 - 4 : x, f: y + height / 2 - 5 });
    pen.fillStyle = INK;
    pen.fill(lock);
    [x, room] = [x + 11, room - 11];
  }
  const text = room > 6 && captions(bar).find((each) => widthOf(pen, each) <= room);
  if (text) write(pen, INK, text, x, y + height / 2 + 0.5);
}

/** The longest first. Of an order's name, its number tells most. */
function captions(bar) {
  const number = bar.owner.match(/\d{2,}$/)?.[0];
  const cut = number ? [number] : [16, 12, 8, 5, 3].filter((kept) => kept < bar.owner.length).map((kept) => `${bar.owner.slice(0, kept)}…`);
  return [titleOf(bar), ...[bar.owner, ...cut].map((text) => `\u2068${text}\u2069`)];
}

/** Lanes that cannot do the dragged work are greyed. */
function veil(pen, { view, selected }, lanes) {
  for (const lane of lanes) {
    if (!selected.options.some(([own]) => own === lane)) block(pen, "#d5dae0b0", NAMES, view.y(lane), view.width, view.lane);
  }
}

/** The selected job: lines from each step to the next, its release and its due time. */
function chain(pen, board, bottom) {
  const { view, schedule, selected } = board;
  const owner = schedule.ownerOf(selected);
  const placeOf = (bar) => (bar === selected && board.ghost) || bar;
  for (const bar of owner.bars) {
    for (const before of bar.after.map((row) => schedule.byRow.get(row))) {
      const [one, other] = [before, bar].map((each) => view.box(placeOf(each)));
      const [x, y, endY] = [one.x + one.width, one.y + one.height / 2, other.y + other.height / 2];
      const isBroken = placeOf(bar).start < placeOf(before).end + before.wait;
      Object.assign(pen, { strokeStyle: isBroken ? BAD : ACCENT, lineWidth: 1.5 });
      pen.stroke(new Path2D(`M${x} ${y}C${x + 14} ${y} ${other.x - 14} ${endY} ${other.x} ${endY}`));
    }
  }
  for (const [word, time, colour] of [["Release", owner.release || null, MUTED], ["Due", owner.due, LATE]]) {
    if (time === null) continue;
    for (let y = AXIS; y < bottom; y += 8) block(pen, colour, view.x(time) - 1, y, 2, 5);
    tag(pen, colour, word, view.x(time) + 2, Math.min(bottom, view.height - 18));
  }
}

function tag(pen, colour, text, x, y) {
  block(pen, colour, x, y, pen.measureText(text).width + 12, 18);
  write(pen, "#fff", text, x + 6, y + 9.5);
}

function ghost(pen, board) {
  const { view, schedule, clock, selected, ghost: place } = board;
  const box = body(pen, board, place, COLOURINGS[board.colouring](schedule.ownerOf(selected)));
  const collides = schedule.lanes[place.lane].bars.some((bar) => bar !== selected && bar.start < place.end && place.start < bar.end);
  outline(pen, collides ? BAD : INK, 2, box);
  caption(pen, selected, box, false);
  const text = clock.span(place.start, place.end);
  const x = Math.max(NAMES + 2, Math.min(box.x, view.width - pen.measureText(text).width - 14));
  tag(pen, INK, text, x, box.y - 22 < AXIS ? box.y + box.height + 4 : box.y - 22);
}

function axis(pen, { view }, ticks) {
  block(pen, "#fafbfc", 0, 0, view.width, AXIS);
  block(pen, "#c6cdd5", 0, AXIS - 1, view.width, 1);
  ticks.forEach((row, tier) => row.forEach(([time, text], at) => {
    const [x, y] = [view.x(time), (tier * AXIS) / 2];
    pen.font = tier ? `11px ${FONT}` : `600 12px ${FONT}`;
    block(pen, "#c6cdd5", x, y + (tier ? 6 : 0), 1, AXIS - y - (tier ? 6 : 0));
    // The day's name stays in sight while any of the day does.
    const next = row[at + 1] ? view.x(row[at + 1][0]) : Infinity;
    const left = tier ? x : Math.min(Math.max(x, NAMES), next - pen.measureText(text).width - 10);
    if (time >= 0 || !tier) write(pen, tier ? MUTED : INK, text, left + 4, y + AXIS / 4 + 1);
  }));
}

function names(pen, { view, schedule, clock, selected }, lanes) {
  block(pen, "#fafbfc", 0, 0, NAMES, view.height);
  for (const at of lanes) {
    const [y, { name }] = [view.y(at), schedule.lanes[at]];
    const isAble = selected?.options.some(([lane]) => lane === at);
    if (isAble) block(pen, "#e9f1f8", 0, y, NAMES, view.lane);
    block(pen, LINE, 0, y + view.lane - 1, NAMES, 1);
    pen.font = `${isAble ? 600 : 400} 13px ${FONT}`;
    let kept = Math.min(name.length, 40);
    const shown = () => `\u2068${kept < name.length ? `${name.slice(0, Math.max(0, kept - 6))}…${name.slice(-5)}` : name}\u2069`;
    while (kept > 6 && pen.measureText(shown()).width > NAMES - 20) kept--;
    write(pen, isAble ? ACCENT : INK, shown(), 12, y + view.lane / 2);
  }
  block(pen, "#fafbfc", 0, 0, NAMES, AXIS - 1);
  block(pen, "#c6cdd5", 0, AXIS - 1, NAMES, 1);
  block(pen, "#c6cdd5", NAMES - 1, 0, 1, view.height);
  pen.font = `11px ${FONT}`;
  write(pen, MUTED, clock.caption, 12, AXIS * 0.75);
}
