// Working time, so that a bar can follow its calendar while it is dragged. The server has the last word.

/** The index of the first stretch that ends after `time`. */
export function firstAfter(stretches, time) {
  let [low, high] = [0, stretches.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (stretches[middle][1] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Rota {
  /** What lies past the listed stretches counts as working time. */
  constructor(listed) {
    this.stretches = listed?.length ? listed.with(-1, [listed.at(-1)[0], Infinity]) : [[0, Infinity]];
  }

  /** The working time between two moments. */
  between(start, end) {
    const parts = [];
    for (let at = firstAfter(this.stretches, start); this.stretches[at]?.[0] < end; at++) {
      parts.push([Math.max(start, this.stretches[at][0]), Math.min(end, this.stretches[at][1])]);
    }
    return parts;
  }

  /** The first start and end from `time` on that span no downtime. */
  soonest(time, duration, canPause, downtime) {
    if (!duration) return [time, time];
    for (;;) {
      const first = firstAfter(this.stretches, time);
      const start = Math.max(time, this.stretches[first][0]);
      let [at, end] = [first, start + duration];
      for (; end > this.stretches[at][1]; at++) end += this.stretches[at + 1][0] - this.stretches[at][1];
      const stop = downtime[firstAfter(downtime, start)];
      if (stop?.[0] < end) time = stop[1];
      else if (!canPause && at > first) time = this.stretches[first][1];
      else return [start, end];
    }
  }
}
