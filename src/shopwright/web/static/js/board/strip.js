// A sequence as tiles to reorder. A unit that is moved is locked there, and locked units keep their place.
import { fill, h } from "../dom.js";
import { show } from "../words.js";

const SLACK = 4; // pixels that a click may wander
const EDGE = 30; // this near to an edge, a drag scrolls

export class Strip {
  static hint = "Drag a unit to another place, which locks it there. Keys: arrows select, Shift and arrows move, Space locks or unlocks. A dot marks a unit that costs extra where it is.";
  tools = [];
  #at = -1;
  #tiles; #column; #edits; #hold;

  constructor({ tiles, column }, edits, describe) {
    [this.#tiles, this.#column, this.#edits, this.describe] = [tiles, column, edits, describe];
    this.element = h(".strip.fills", {
      tabindex: 0, role: "listbox", "aria-label": "Sequence", "aria-orientation": "horizontal",
      onkeydown: (event) => this.#key(event),
      onpointerdown: (event) => this.#take(event),
      onpointermove: (event) => this.#drag(event),
      onpointerup: () => this.#drop(true),
      onpointercancel: () => this.#drop(false),
      ondblclick: () => this.toggleLock(),
    });
  }

  show({ strip }) {
    this.#tiles = strip.tiles;
    this.refresh();
  }

  refresh() {
    const { children } = this.element;
    while (children.length > this.#tiles.length) this.element.lastChild.remove();
    while (children.length < this.#tiles.length) this.element.append(h(".tile", { role: "option", id: `tile-${children.length}` }));
    this.#tiles.forEach((tile, at) => this.#dress(children[at], tile, at));
    const tile = this.#tiles[this.#at];
    this.element.setAttribute("aria-activedescendant", tile ? `tile-${this.#at}` : "");
    this.describe(tile && { row: tile.row, title: tile.name, subtitle: `Position ${show(this.#at + 1)}`, facts: [tile.detail, ...tile.warnings].filter(Boolean).map((text) => ["", text]) }, true);
  }

  reveal(row) { this.#select(this.#tiles.findIndex((tile) => tile.row === row)); }

  find(text) {
    const found = this.#tiles.flatMap(({ name, detail }, at) => (`${name} ${detail}`.toLowerCase().includes(text) ? [at] : []));
    if (found.length) this.#select(found.find((at) => at > this.#at) ?? found[0]);
    return found.length > 0;
  }

  toggleLock() { return this.#tiles[this.#at] && this.#edits.toggleLock(this.#tiles[this.#at].row); }

  #isLocked(at) { return this.#edits.marksOf(this.#tiles[at].row).isLocked; }

  #dress(element, { row, name, detail, colour, warnings, is_broken: isBroken }, at) {
    const { isLocked, faults } = this.#edits.marksOf(row);
    const classes = ["tile", isLocked && "locked", (isBroken || faults) && "broken", warnings.length && "costly"].filter(Boolean).join(" ");
    const look = JSON.stringify([name, detail, colour, classes, warnings, at === this.#at]);
    if (element.look === look) return;
    Object.assign(element, { look, className: classes, ariaSelected: String(at === this.#at), title: [name, detail, ...warnings].filter(Boolean).join("\n") });
    element.style.setProperty("--colour", colour);
    fill(element, h("small", show(at + 1)), h("b", name), h("small", detail));
  }

  #select(at) {
    this.#at = at;
    this.refresh();
    this.element.children[at]?.scrollIntoView({ block: "nearest" });
  }

  /** The units between close up, around those that are locked. A locked place is passed over. */
  #move(from, to) {
    const direction = Math.sign(to - from);
    while (direction && this.#tiles[to] && this.#isLocked(to)) to += direction;
    if (!direction || !this.#tiles[to]) return;
    const [tiles, { rows }] = [this.#tiles, this.#edits.sheet];
    const places = Array.from({ length: Math.abs(to - from) + 1 }, (_, by) => from + by * direction).filter((at) => at === from || !this.#isLocked(at));
    this.#tiles = tiles.slice();
    const changes = places.map((at, index) => {
      const [source, { row }] = [tiles[places[index + 1] ?? from], tiles[at]];
      this.#tiles[at] = { ...source, row };
      const blanks = Object.fromEntries(Object.keys(rows[row]).map((name) => [name, undefined]));
      return [row, { ...blanks, ...rows[source.row], [this.#column]: rows[row][this.#column], ...(at === to && { locked: true }) }];
    });
    this.#edits.sheet.write(changes);
    this.#select(to);
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const across = getComputedStyle(this.element).gridTemplateColumns.split(" ").length;
    const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across, Home: -Infinity, End: Infinity }[event.key];
    const to = this.#at < 0 ? 0 : Math.max(0, Math.min(this.#tiles.length - 1, this.#at + by));
    if (event.key === " ") this.toggleLock();
    else if (event.key === "Escape") this.#drop(false);
    else if (!by) return;
    else if (event.shiftKey && this.#at >= 0) this.#move(this.#at, to);
    else this.#select(to);
    event.preventDefault();
  }

  #placeAt({ clientX, clientY }) {
    return [...this.element.children].indexOf(document.elementFromPoint(clientX, clientY)?.closest(".tile"));
  }

  #take(event) {
    const at = this.#placeAt(event);
    if (event.button !== 0 || at < 0) return;
    this.#select(at);
    this.#hold = { x: event.clientX, y: event.clientY, to: at, tile: this.element.children[at], top: this.element.scrollTop };
    this.element.setPointerCapture(event.pointerId);
  }

  #drag(event) {
    const [hold, { element }] = [this.#hold, this];
    if (!hold || (!hold.tile.style.translate && Math.hypot(event.clientX - hold.x, event.clientY - hold.y) <= SLACK)) return;
    const { top, bottom } = element.getBoundingClientRect();
    element.scrollTop += (Math.min(0, event.clientY - top - EDGE) + Math.max(0, event.clientY - bottom + EDGE)) / 2;
    hold.tile.dataset.held = "";
    hold.tile.style.translate = `${event.clientX - hold.x}px ${event.clientY - hold.y + element.scrollTop - hold.top}px`;
    const to = this.#placeAt(event);
    const isHome = Math.abs(event.clientX - hold.x) < hold.tile.offsetWidth / 2 && Math.abs(event.clientY - hold.y) < hold.tile.offsetHeight / 2;
    if (to < 0 && !isHome) return;
    delete element.children[hold.to].dataset.drop;
    hold.to = to < 0 ? this.#at : to;
    if (to >= 0) element.children[to].dataset.drop = to < this.#at ? "before" : "after";
  }

  #drop(isMeant) {
    const hold = this.#hold;
    if (!hold) return;
    this.#hold = undefined;
    hold.tile.style.translate = "";
    delete hold.tile.dataset.held;
    delete this.element.children[hold.to].dataset.drop;
    if (isMeant) this.#move(this.#at, hold.to);
  }
}
