// A row is never changed, only replaced by an edited copy. Its identity passes to the copy.

const identities = new WeakMap();
let known = 0;

export function idOf(row) {
  if (!identities.has(row)) identities.set(row, ++known);
  return identities.get(row);
}

export function succeeding(earlier, row) {
  identities.set(row, idOf(earlier));
  return row;
}

/** A copy with these cells, and without those that are given as undefined. */
export function edited(row, cells) {
  return succeeding(row, Object.fromEntries(Object.entries({ ...row, ...cells }).filter(([, value]) => value !== undefined)));
}
