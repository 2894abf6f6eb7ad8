// A card of tables, one at a time.
import { fill, h } from "../dom.js";
import { show } from "../words.js";

const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/** Each page has a `name`, a `label`, an `element`, and perhaps `size` and `errors`. */
export class Tabs {
  constructor(label, pages, first = pages[0].name) {
    this.pages = pages;
    this.buttons = pages.map((page) => h("button", { type: "button", role: "tab", onclick: () => this.open(page.name) }));
    this.panel = h(".stack.fills", { role: "tabpanel" });
    const list = h(".tabs", { role: "tablist", "aria-label": label, onkeydown: (event) => this.#step(event) }, this.buttons);
    this.element = h("section.card.flush.fills", list, this.panel);
    this.open(first);
    this.recount();
  }

  open(name) {
    const page = this.pages.find((each) => each.name === name);
    if (!page || page === this.current) return page;
    this.current = page;
    this.buttons.forEach((button, at) => {
      button.ariaSelected = String(this.pages[at] === page);
      button.tabIndex = this.pages[at] === page ? 0 : -1;
    });
    this.panel.ariaLabel = page.label;
    fill(this.panel, page.element);
    return page;
  }

  recount() {
    this.pages.forEach(({ label, size, errors }, at) => fill(this.buttons[at], label,
      size !== undefined && h("span.count", show(size)),
      errors > 0 && h("span.count.bad", { title: "Errors" }, show(errors))));
  }

  #step(event) {
    if (!STEPS[event.key]) return;
    const at = (this.pages.indexOf(this.current) + STEPS[event.key] + this.pages.length) % this.pages.length;
    this.open(this.pages[at].name);
    this.buttons[at].focus();
  }
}
