// A small line drawing for each decision.

const PATHS = {
  disassembly: "M7 2h6v5H7zM10 7v3M4 13v-3h12v3M2 13h5v5H2zM13 13h5v5h-5z",
  overhaul: "M13 2a5 5 0 0 0-4.6 6.9L2.5 15l2.5 2.5 6.1-5.9A5 5 0 0 0 18 7l-3 2-3-1-1-3z",
  promise: "M3 4h14v14H3zM3 8h14M7 2v3M13 2v3M7 13l2 2 4-4",
  sequence: "M2 16h16M2 8h4v5H2zM8 4h4v9H8zM14 7h4v6h-4z",
  cells: "M3 3h6v6H3zM11 3h6v6h-6zM3 11h6v6H3zM11 14h6M14 11v6",
  jit: "M10 2a8 8 0 1 0 0 16 8 8 0 0 0 0-16zM10 6v4l3 2",
  redundancy: "M1 10h3M16 10h3M7 5H4v10h3M13 5h3v10h-3M7 3h6v4H7zM7 13h6v4H7z",
  upload: "M10 13V3M6 7l4-4 4 4M3 13v4h14v-4",
};

export function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.ariaHidden = "true";
  path.setAttribute("d", PATHS[name] ?? PATHS.cells);
  svg.append(path);
  return svg;
}
