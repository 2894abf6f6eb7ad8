// Joins two people's changes to one table, cell by cell.
import { edited, idOf, succeeding } from "./rows.js";
import { textOf } from "./values.js";

const differing = (one, other) => Object.keys({ ...one, ...other }).filter((name) => textOf(one[name]) !== textOf(other[name]));
const byId = (rows) => new Map(rows.map((row) => [idOf(row), row]));

/**
 * Rows from the server have no identity. Each takes that of the row of `base` which has its cells,
 * or else its key, or else stood in its place and differs little.
 */
export function recognise(rows, base, key) {
  const places = new Map();
  const free = new Set(base.keys());
  const take = (at, place) => free.delete(place) && places.set(at, place);
  const whole = (row) => JSON.stringify(Object.entries(row).sort());
  const keyOf = (row) => JSON.stringify(key.map((name) => row[name]));
  for (const signature of key.length ? [whole, keyOf] : [whole]) {
    const waiting = new Map();
    for (const place of [...free].reverse()) {
      const text = signature(base[place]);
      if (!waiting.get(text)?.push(place)) waiting.set(text, [place]);
    }
    rows.forEach((row, at) => places.has(at) || take(at, waiting.get(signature(row))?.pop()));
  }
  let next = 0;
  return rows.map((row, at) => {
    const most = key.length ? 1 : Math.max(1, Object.keys(row).length / 2);
    if (!places.has(at) && free.has(next) && differing(row, base[next]).length <= most) take(at, next);
    if (!places.has(at)) return row;
    next = places.get(at) + 1;
    return succeeding(base[next - 1], row);
  });
}

/**
 * The `rows` with both sets of changes to `base`, and the `clashes`. Where both changed a cell, mine stands.
 * A row that one deleted and the other changed stays.
 */
export function merge(base, mine, theirs) {
  const [before, own, other] = [base, mine, theirs].map(byId);
  const clashes = [];
  const isChanged = (row) => differing(row, before.get(idOf(row))).length > 0;
  const survives = (row, side) => !before.has(idOf(row)) || (isChanged(row) && clashes.push({ row, deletedBy: side }) > 0);

  function joined(row) {
    const [old, my] = [before.get(idOf(row)), own.get(idOf(row))];
    if (!my) return survives(row, "me") ? [row] : [];
    const names = differing(my, old ?? row);
    const result = names.length ? edited(row, Object.fromEntries(names.map((name) => [name, my[name]]))) : row;
    for (const name of old ? names : []) {
      if (![old, my].some((each) => textOf(each[name]) === textOf(row[name]))) clashes.push({ row: result, name, theirs: row[name] });
    }
    return [result];
  }

  // Rows that only I have stay behind the last row that both have.
  const behind = new Map([[null, []]]);
  let anchor = null;
  for (const row of mine) {
    if (other.has(idOf(row))) behind.set((anchor = idOf(row)), []);
    else if (survives(row, "them")) behind.get(anchor).push(row);
  }
  const rows = [...behind.get(null), ...theirs.flatMap((row) => [...joined(row), ...(behind.get(idOf(row)) ?? [])])];
  return { rows, clashes };
}
