// A customer on the phone: by when a new order can come beside this plan, and what it must pay.
import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { button, field, form, select } from "../parts/controls.js";

export async function quoteForm(run) {
  const path = `/runs/${run.id}/quote`;
  const { models } = await get(path);
  const list = h(".stack");
  const answer = h(".stack", { "aria-live": "polite" });
  const whole = h("input", { type: "checkbox" });
  const first = h("input.first-period", { placeholder: "1", autocomplete: "off" });
  let edits = 0;
  // An answer beside other figures than its own would be read out to the customer.
  const forget = () => { edits += 1; fill(answer); };
  const add = () => { forget(); return list.appendChild(line(models, list.children.length, forget)); };
  add();

  async function ask() {
    const asked = edits;
    const lines = [...list.children].map((each) => each.wanted());
    const reply = await post(path, { lines, whole: whole.checked, freeze_until: first.value.trim() || null });
    if (asked === edits) fill(answer, answerCard(reply));
  }

  return [form(".card.stack", ask, { oninput: forget },
    h("p.muted", "Every delivery of this plan stays as it is. The new order gets what the plan leaves."), list,
    h(".row", button("", "Add a line", () => add().querySelector("select").focus()),
      h("label.inline.grow", whole, "All in one delivery"),
      h("label.inline", "Not before period", first), h("button.button.primary", "Get a quote"))), answer];
}

function line(models, position, forget) {
  const model = select(models.map((name) => [name, name]), {}, models[position % models.length]);
  const quantity = h("input", { type: "number", min: 1, step: 1, required: true, value: 1 });
  const element = h(".enquiry", field("Model", model), field("Quantity", quantity),
    button(".quiet", "Remove", () => { element.remove(); forget(); }, { disabled: position === 0 }));
  element.wanted = () => ({ model: model.value, quantity: Number(quantity.value) });
  return element;
}

function answerCard({ headline, notices, quotes, shown }) {
  const columns = Object.keys(shown[0]);
  const cell = (tag, name, text) => h(name === "break-even" ? `${tag}.number` : tag, text);
  const row = (each, at) => h(quotes[at].possible ? "tr" : "tr.muted", columns.map((name) => cell("td", name, String(each[name] ?? ""))));
  return h("section.card.stack",
    h("p", { class: `status ${quotes.some((each) => each.possible) ? "optimal" : "infeasible"}` }, headline),
    notices.map((notice) => h(".note.warn", notice)),
    h("table.quotes", { "aria-label": "Quotes" },
      h("thead", h("tr", columns.map((name) => cell("th", name, name[0].toUpperCase() + name.slice(1))))),
      h("tbody", shown.map(row))));
}
