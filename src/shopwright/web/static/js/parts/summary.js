// A result's words and tables.
import { h } from "../dom.js";
import { Sheet } from "../grid/sheet.js";
import { TablePage } from "../grid/table-page.js";
import { Tabs } from "./tabs.js";

export function figureList(figures) {
  return h("dl.figures", figures.map(({ label, value }) => h("div", h("dt", label), h("dd", value))));
}

function remarks(sentences, style = "") {
  return sentences.length > 0 && h(`ul.remarks${style}`, sentences.map((sentence) => h("li", sentence)));
}

function costTable(view) {
  const line = ({ label, value }, style) => h(`tr${style}`, h("td", label), h("td.number", value));
  return h("table.costs", { "aria-label": "Line by line" },
    view.costs.map((cost) => line(cost, Number(cost.value) === 0 ? ".muted" : "")),
    line({ label: "Total", value: view.total }, ".total"),
    view.other_figures.map((figure) => line(figure, "")));
}

export function summaryCard(view, status = "") {
  return h("section.card.summary",
    h("div", h("p", { class: `status ${view.outdated ? "outdated" : status}` }, view.headline),
      view.figures.length > 0 && figureList(view.figures), remarks(view.sentences), remarks(view.notices, ".notices")),
    view.costs.length > 0 && costTable(view));
}

/** Tables of text to read and copy. */
export function tableTabs(tables) {
  const pages = tables.map(({ name, label, columns, rows }) => new TablePage(
    { name, label }, new Sheet(columns.map((column, at) => ({ ...column, name: at })), rows), { readOnly: true }));
  return new Tabs("Tables", pages).element;
}

/** The same, as high as its longest table needs, for a screen that scrolls. */
export function tableBlock(tables) {
  if (!tables.length) return null;
  const block = h(".block", tableTabs(tables));
  block.style.setProperty("--rows", Math.min(12, Math.max(...tables.map((table) => table.rows.length))));
  return block;
}
