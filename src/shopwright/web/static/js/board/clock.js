// Counts of time steps as dates, or as numbers where the problem has no dates. Dates have no time zone, so UTC stands in.

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const WITHIN_A_DAY = [1, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR];
const DAYS = [1, 7, 14, 28, 91, 364].map((days) => days * DAY);
const [A_MONDAY, A_SATURDAY] = [4 * DAY, 2 * DAY];

const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 6 });
const roundUp = (least) => [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((size) => size >= least);

function multiples(from, to, size, offset = 0) {
  const first = Math.floor((from - offset) / size);
  return Array.from({ length: Math.floor((to - offset) / size) - first + 1 }, (_, at) => offset + (first + at) * size);
}

export const clockOf = (declared) => new (declared.origin ? Dates : Numbers)(declared);

class Numbers {
  constructor({ step, unit, step_seconds: seconds }) {
    Object.assign(this, { step, unit, seconds });
    this.caption = unit ? `Time, ${unit}s` : "Time";
  }

  moment(time) { return number(time * this.step); }

  span(start, end) { return `${this.moment(start)} to ${this.moment(end)}`; }

  length(steps) {
    const size = steps * this.step;
    if (!["minute", "hour"].includes(this.unit)) return `${number(size)}${this.unit ? ` ${this.unit}${size === 1 ? "" : "s"}` : ""}`;
    const minutes = Math.round((steps * this.seconds * 100) / MINUTE) / 100;
    return [minutes >= 60 && `${number(Math.floor(minutes / 60))} h`, (minutes % 60 > 0 || !minutes) && `${number(minutes % 60)} min`].filter(Boolean).join(" ");
  }

  /** The round times that a bar snaps to: `size` steps apart and no fewer than `least`, one of them at `offset`. */
  grid(least) {
    return { size: Math.max(1, Math.round(roundUp(least * this.step) / this.step)), offset: 0 };
  }

  /** Two rows of [time, label] for the axis. */
  ticks(from, to, pixel) {
    const { size } = this.grid(70 * pixel);
    return [[], multiples(from, to, size).map((time) => [time, this.moment(time)])];
  }
}

class Dates extends Numbers {
  #origin; #format; #isSolar;
  #days = new Map();

  constructor(declared) {
    super(declared);
    this.caption = "";
    this.#origin = Date.parse(`${declared.origin}Z`) / 1000;
    this.#isSolar = declared.solar_hijri;
    const digits = this.#isSolar ? { month: "2-digit", day: "2-digit" } : { month: "short", day: "numeric" };
    this.#format = new Intl.DateTimeFormat(this.#isSolar ? "en-u-ca-persian" : "en", { timeZone: "UTC", weekday: "short", year: "numeric", ...digits });
  }

  moment(time) {
    const second = this.#second(time);
    return this.seconds % DAY || second % DAY ? `${this.#day(second)} ${timeOfDay(second)}` : this.#day(second);
  }

  span(start, end) {
    const [first, last] = [this.#second(start), this.#second(end)];
    return `${this.moment(start)} to ${first < last && this.#day(first) === this.#day(last) ? timeOfDay(last) : this.moment(end)}`;
  }

  grid(least) {
    const fits = (size) => size >= least * this.seconds && size % this.seconds === 0;
    const size = [...WITHIN_A_DAY, ...DAYS].find(fits);
    return size ? { size: size / this.seconds, offset: Math.round(-(this.#origin % Math.min(size, DAY)) / this.seconds) } : super.grid(least);
  }

  ticks(from, to, pixel) {
    const marks = (size, label) => multiples(this.#second(from), this.#second(to), size, this.#isSolar ? A_SATURDAY : A_MONDAY)
      .map((second) => [(second - this.#origin) / this.seconds, label(second)]);
    const wide = (pixels) => (size) => size >= pixels * pixel * this.seconds;
    const long = DAYS.find(wide(110)) ?? DAYS.at(-1) * Math.ceil((110 * pixel * this.seconds) / DAYS.at(-1));
    const short = WITHIN_A_DAY.filter((size) => size >= this.seconds).find(wide(52));
    const weekday = (second) => this.#day(second).slice(0, wide(34)(DAY) ? 3 : 1);
    return [marks(long, (second) => this.#day(second)),
      short ? marks(short, timeOfDay) : long > DAY && wide(15)(DAY) ? marks(DAY, weekday) : []];
  }

  #second(time) { return Math.round(this.#origin + time * this.seconds); }

  #day(second) {
    const key = Math.floor(second / DAY);
    if (!this.#days.has(key)) {
      const [{ weekday, day, month, year }, first] = [second, this.#origin].map((each) => this.#parts(each));
      this.#days.set(key, this.#isSolar ? `${weekday} ${year}/${month}/${day}` : `${weekday} ${day} ${month}${year === first.year ? "" : ` ${year}`}`);
    }
    return this.#days.get(key);
  }

  #parts(second) {
    const parts = this.#format.formatToParts(Math.min(second * 1000, Date.UTC(9999, 11, 31)));
    return Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  }
}

function timeOfDay(second) {
  const since = ((second % DAY) + DAY) % DAY;
  return new Date(since * 1000).toISOString().slice(11, since % MINUTE ? 19 : 16);
}
