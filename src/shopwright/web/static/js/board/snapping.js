// Where a bar goes when it is dragged or nudged.

const GRID_PIXELS = 5;
const MAGNET_PIXELS = 7;
const MOST_TRIES = 20_000;

/** The place near `time` in a lane: against a neighbour, a shift's start or its job's own times, or else at a round time. */
export function snapped({ schedule, clock, view }, bar, lane, time, isFree) {
  if (isFree) return schedule.fit(bar, lane, Math.round(time));
  const reach = MAGNET_PIXELS * view.pixel;
  const distance = (magnet) => Math.abs(magnet.time - time);
  const [nearest] = magnets(schedule, bar, lane, time, reach).filter((each) => distance(each) <= reach).sort((one, other) => distance(one) - distance(other));
  if (nearest) return { ...schedule.fit(bar, lane, nearest.time), behind: nearest.behind };
  const { size, offset } = clock.grid(GRID_PIXELS * view.pixel);
  return schedule.fit(bar, lane, offset + Math.round((time - offset) / size) * size);
}

function magnets(schedule, bar, lane, time, reach) {
  const { start, end, rota } = schedule.fit(bar, lane, Math.round(time));
  const { release, due } = schedule.ownerOf(bar);
  const others = schedule.lanes[lane].bars.filter((other) => other !== bar);
  const ready = bar.after.map((row) => schedule.byRow.get(row)).map((before) => before.end + before.wait);
  const shifts = schedule.rotas[rota].between(time - reach - 1, time + reach).map(([from]) => from).filter(Number.isInteger);
  const endings = [...others.map((other) => other.start), ...(due === null ? [] : [due])];
  return [
    ...(lane === bar.lane ? [{ time: bar.start }] : []),
    ...others.map((other) => ({ time: other.end, behind: other.row })),
    ...[bar.start, release, ...ready, ...shifts, ...endings.map((each) => each - (end - start))].map((each) => ({ time: each })),
  ];
}

/** The next round time to the left (-1) or right (1) at which the bar can start. */
export function nudged({ schedule, clock, view }, bar, direction) {
  const { size, offset } = clock.grid(2 * GRID_PIXELS * view.pixel);
  let time = offset + Math[direction > 0 ? "floor" : "ceil"]((bar.start - offset) / size) * size;
  for (let tries = 0; tries < MOST_TRIES && (time > 0 || direction > 0); tries++) {
    const place = schedule.fit(bar, bar.lane, (time += direction * size));
    if (Math.sign(place.start - bar.start) === direction) return place;
  }
  return undefined;
}

/** The same time in the next lane above (-1) or below (1) that can do the work. */
export function shifted({ schedule }, bar, direction) {
  const lanes = bar.options.map(([lane]) => lane).filter((lane) => Math.sign(lane - bar.lane) === direction);
  return lanes.length ? schedule.fit(bar, Math[direction > 0 ? "min" : "max"](...lanes), bar.start) : undefined;
}
