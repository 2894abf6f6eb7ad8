// Draws the library's charts with Plotly, which is loaded when the first is needed.
import { h } from "../dom.js";
import { complain } from "./messages.js";

const OPTIONS = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "sendChartToCloud"] };

let loading;

function plotly() {
  return (loading ??= new Promise((resolve, reject) => document.head.append(h("script", {
    src: "/static/plotly/plotly.min.js",
    onload: () => resolve(window.Plotly),
    onerror: () => {
      loading = undefined;
      reject(new Error("The charts could not be loaded."));
    },
  }))));
}

/** A card whose chart is drawn once it is scrolled near, and freed when `life` ends. */
export class ChartCard {
  #life; #onPick; #chart;
  #seen = false;

  constructor(chart, life, onPick = null) {
    [this.#life, this.#onPick] = [life, onPick];
    this.plot = h(".plot", { role: "img", "aria-label": chart.title });
    this.element = h("figure.card.chart", h("h2", chart.title), h("figcaption.muted", chart.caption), this.plot);
    this.show(chart);
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      this.#seen = true;
      this.show(this.#chart);
    }, { root: document.getElementById("screen"), rootMargin: "200px" });
    observer.observe(this.plot);
    life.addEventListener("abort", () => {
      observer.disconnect();
      this.#drawing.then(() => window.Plotly?.purge(this.plot));
    });
  }

  #drawing = Promise.resolve();

  show(chart) {
    this.#chart = chart;
    this.plot.style.height = `${chart.layout.height}px`;
    if (this.#seen) this.#drawing = this.#drawing.then(() => this.#draw(chart)).catch(complain);
  }

  async #draw(chart) {
    const library = await plotly();
    if (this.#life.aborted || chart !== this.#chart) return;
    await library.react(this.plot, chart.data, chart.layout, OPTIONS);
    if (this.#onPick && !("drawn" in this.plot.dataset)) {
      this.plot.on("plotly_click", (event) => this.#onPick(event.points[0].customdata));
    }
    this.plot.dataset.drawn = "";
  }
}

export const chartCards = (charts, life) => charts.map((chart) => new ChartCard(chart, life).element);
