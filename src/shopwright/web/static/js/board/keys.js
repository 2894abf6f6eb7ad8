// The keyboard on the chart.
import { nudged, shifted } from "./snapping.js";
import { NAMES } from "./view.js";

export const ZOOM = 1.6;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function followKeys(board) {
  const { view } = board;
  const along = (bars, by) => bars[bars.indexOf(board.selected) + by];
  const ownLane = () => board.schedule.lanes[board.selected.lane].bars;
  const ownJob = () => board.schedule.ownerOf(board.selected).bars;
  const goTo = (bar) => bar && board.select(bar, true);

  function inNextLane(down) {
    const { schedule: { lanes }, selected } = board;
    const beyond = down > 0 ? lanes.slice(selected.lane + 1) : lanes.slice(0, selected.lane).reverse();
    const distance = (bar) => Math.abs(bar.start - selected.start);
    return beyond.find(({ bars }) => bars.length)?.bars.reduce((one, other) => (distance(other) < distance(one) ? other : one));
  }

  function arrow([across, down], moves) {
    const { selected, schedule } = board;
    if (!selected) return goTo(schedule.bars.find(({ end }) => end > view.time(NAMES)) ?? schedule.bars[0]);
    if (!moves) return goTo(across ? along(ownLane(), across) : inNextLane(down));
    const place = board.mayMove() && (across ? nudged(board, selected, across) : shifted(board, selected, down));
    if (!place) return undefined;
    board.move(place);
    return view.reveal(selected);
  }

  const always = {
    "+": () => board.zoom(ZOOM),
    "=": () => board.zoom(ZOOM),
    "-": () => board.zoom(1 / ZOOM),
    0: () => board.fit(),
  };
  const withSelected = {
    Home: () => goTo(ownLane()[0]),
    End: () => goTo(ownLane().at(-1)),
    "[": () => goTo(along(ownJob(), -1)),
    "]": () => goTo(along(ownJob(), 1)),
    " ": () => board.toggleLock(),
    Escape: () => board.select(undefined),
  };

  view.element.addEventListener("keydown", (event) => {
    if (event.metaKey || (event.ctrlKey !== event.altKey && !"[]".includes(event.key)) || board.ghost) return;
    const { key } = event;
    const action = ARROWS[key] ? () => arrow(ARROWS[key], event.shiftKey) : always[key] ?? (board.selected && withSelected[key]);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
