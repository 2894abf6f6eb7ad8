// Blocks of cells as spreadsheets put them on the clipboard: tabs, line breaks, and quotes around either.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/y;

export function parseBlock(clipboard) {
  const text = clipboard.replace(/(\r\n|\r|\n)$/, "");
  const block = [[]];
  for (CELL.lastIndex = 0; ;) {
    const [, quoted, plain, ending] = CELL.exec(text);
    block.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (ending === "") return block;
    if (ending !== "\t") block.push([]);
  }
}

// A spreadsheet would run a name such as =A1 as a formula. After an apostrophe it stays text.
const FORMULA_LIKE = /^'*(?:[=@]|[+-](?![\d.,]+%?$).)/;

export function formatBlock(block) {
  const guarded = (text) => (FORMULA_LIKE.test(text) ? `'${text}` : text);
  const quoted = (text) => (/["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return block.map((texts) => texts.map(guarded).map(quoted).join("\t")).join("\n");
}

export const unguarded = (text) => (text.startsWith("'") && FORMULA_LIKE.test(text) ? text.slice(1) : text);

/**
 * If a pasted line is one of headers, in any order, the column that each names. An unknown header
 * makes a column of the user's own, and a blank or repeated one names none.
 */
export function columnsNamedBy(texts, columns) {
  const fold = (text) => String(text).toLowerCase().replace(/[([].*?[)\]]|[\s_*-]+/g, "");
  const known = texts.map((text) => columns.find(({ name, label }) => [name, label].map(fold).includes(fold(text))));
  const [found, filled] = [known.filter(Boolean).length, texts.filter((text) => text.trim()).length];
  const hasFigures = texts.some((text, at) => !known[at] && /^[\d\s.,:/-]*\d$/.test(text));
  if (found === 0 || hasFigures || (found === 1 && filled > 2)) return null;
  const named = texts.map((text, at) => known[at] ?? (text.trim() ? { name: text.trim(), kind: "text" } : null));
  return named.map((column, at) => (named.findIndex((other) => other?.name === column?.name) === at ? column : null));
}
