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

/** Whether a pasted line is the table's own header. */
export function isHeader(texts, columns) {
  const fold = (text) => String(text).toLowerCase().replace(/[\s_-]+/g, "");
  return texts.every((text, at) => columns[at] && fold(text) === fold(columns[at].name));
}
