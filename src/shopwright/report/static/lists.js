// Dispatch lists to choose from and print, each machine on pages of its own. The report and the web page share this.

const MOST_UPRIGHT = 8; // columns

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

const name = (text) => make("bdi", {}, text);

function page({ columns, days }, lane, rows, source) {
  const first = days.length ? 1 : 0; // the day heads its rows, and is no column
  const used = [...columns.keys()].slice(first).filter((at) => rows.some((row) => row[at]));
  const cells = (tag, texts) => used.map((at) => make(tag, { className: columns[at].numeric ? "number" : "" }, name(texts[at])));
  const across = (tag, ...content) => make("tr", {}, make(tag, { colSpan: used.length + 1 }, ...content));
  const table = make("table", {}, make("thead", {}, // a table's head is printed again on each further page
    across("td", make("h2", {}, name(lane)), make("p", {}, name(source))),
    make("tr", {}, cells("th", columns.map(({ label }) => label)), make("th", {}, "Done"))));
  let body;
  rows.forEach((row, at) => {
    if (!at || (first && row[0] !== rows[at - 1][0])) body = table.appendChild(make("tbody", {}, first && across("th", row[0])));
    body.append(make("tr", {}, cells("td", row), make("td", { className: "done" })));
  });
  return make("section", { className: "list-page" }, table);
}

function choice(label, all, options) {
  const select = make("select", { ariaLabel: label }, [all, ...options].map((text) => make("option", {}, text)));
  return [select, make("label", {}, label, select)];
}

/** `source` says on each page which plan it is of. With `alone`, the browser's own Print also prints only the lists. */
export function dispatchLists(lists, source, alone = false) {
  const [lane, laneField] = choice(lists.noun[0].toUpperCase() + lists.noun.slice(1), "All", lists.lanes.map((each) => each.name));
  const [day, dayField] = choice("Work that starts by", "Any day", lists.days);
  const pages = make("div", { className: lists.columns.length > MOST_UPRIGHT ? "list-pages across" : "list-pages" });
  const printed = make("div", { className: "printed" });
  const print = make("button", { type: "button", className: "button primary" }, "Print");
  const bar = make("div", { className: "list-bar" }, laneField, lists.days.length > 0 && dayField, print);
  const element = make("div", { className: "lists" }, bar, pages);

  function show() {
    const days = new Set(lists.days.slice(0, day.selectedIndex));
    const chosen = lists.lanes.filter((_, at) => [0, at + 1].includes(lane.selectedIndex))
      .map((each) => [each.name, each.rows.filter(([own]) => !day.selectedIndex || days.has(own))])
      .filter(([, rows]) => rows.length);
    pages.replaceChildren(...chosen.map(([title, rows]) => page(lists, title, rows, source)));
    if (!chosen.length) pages.append("No work starts there by then.");
    print.disabled = !chosen.length;
  }

  function setApart() {
    printed.replaceChildren(pages.cloneNode(true));
    document.body.append(printed);
    document.body.classList.add("printing-lists");
    addEventListener("afterprint", () => {
      printed.remove();
      document.body.classList.remove("printing-lists");
    }, { once: true });
  }

  const onPrint = () => (element.isConnected ? setApart() : removeEventListener("beforeprint", onPrint));
  if (alone) addEventListener("beforeprint", onPrint);
  bar.addEventListener("change", show);
  print.addEventListener("click", () => {
    setApart();
    window.print();
  });
  show();
  return element;
}
