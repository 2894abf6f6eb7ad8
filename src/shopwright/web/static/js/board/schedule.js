// The server's layout of a plan, indexed for drawing and moving.
import { Rota } from "./rota.js";

const inOrder = (one, other) => one.start - other.start || one.row - other.row;

export const titleOf = ({ owner, name }) => `\u2068${owner}\u2069${name && ` \u2068${name}\u2069`}`;

export class Schedule {
  /** Where bays are alike, work stays in the one that it had in `earlier`, if it can. */
  constructor({ lanes, bars, owners, rotas, until, noun }, earlier = undefined) {
    Object.assign(this, { lanes, bars, until, noun, rotas: rotas.map((listed) => new Rota(listed)) });
    this.owners = new Map(owners.map((owner, index) => [owner.name, { ...owner, index }]));
    this.byRow = new Map(bars.map((bar) => [bar.row, bar]));
    bars.sort(inOrder);
    if (earlier) this.#keepBays(earlier);
    this.#arrange();
  }

  ownerOf(bar) { return this.owners.get(bar.owner); }

  /** Where `bar` would stand in a lane, from `time` on. Undefined if that lane cannot do it. */
  fit(bar, lane, time) {
    const option = bar.options.find(([own]) => own === lane);
    if (!option) return undefined;
    const [, duration, rota, canPause] = option;
    const [start, end] = this.rotas[rota].soonest(Math.max(0, time), duration, canPause, this.lanes[lane].downtime);
    return { lane, start, end, rota };
  }

  /** Shows a move before the server has priced it. */
  move({ row, lane, start }) {
    const bar = this.byRow.get(row);
    if (bar) Object.assign(bar, this.fit(bar, lane, start), { changeover: [] });
    this.#arrange();
  }

  #arrange() {
    for (const holder of [...this.lanes, ...this.owners.values()]) Object.assign(holder, { bars: [], end: 0 });
    for (const bar of this.bars.sort(inOrder)) {
      const lane = this.lanes[bar.lane];
      // Bars that overlap share the lane's height, so that neither hides the other.
      bar.half = null;
      if (bar.start < lane.end && bar.end > bar.start) bar.half = 1 - (lane.holder.half ??= 0);
      if (bar.end >= lane.end) lane.holder = bar;
      for (const holder of [lane, this.ownerOf(bar)]) {
        holder.bars.push(bar);
        holder.end = Math.max(holder.end, bar.end);
      }
    }
    for (const owner of this.owners.values()) owner.lateBy = owner.due === null ? 0 : owner.end - owner.due;
  }

  #keepBays(earlier) {
    const free = this.lanes.map(() => 0);
    const bays = (bar) => this.lanes.flatMap(({ alike }, at) => (alike === this.lanes[bar.lane].alike ? [at] : []));
    const inBays = this.bars.filter((bar) => this.lanes[bar.lane].alike !== null && bar.end > bar.start);
    for (const bar of [...inBays.filter(({ options }) => options.length === 1), ...inBays.filter(({ options }) => options.length !== 1)]) {
      const able = bar.options.length ? bar.options.map(([lane]) => lane) : bays(bar);
      const wanted = [earlier.byRow.get(bar.row)?.lane, bar.lane, ...able].filter((lane) => able.includes(lane));
      bar.lane = wanted.find((lane) => free[lane] <= bar.start) ?? wanted[0];
      free[bar.lane] = Math.max(free[bar.lane], bar.end);
    }
  }
}
