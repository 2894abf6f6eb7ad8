// Cells as text, and text as cells. What is typed is settled at once, so that no later edit changes its meaning.

const NUMERIC = ["number", "whole", "period", "moment", "duration"];
const DATED = ["period", "moment", "date"];
const FLAGS = new Map([["yes", true], ["no", false]]);

const FIGURE = /^([^\d.,]*?)([\d.,](?:[\d.,' ]*\d)?)([^\d.,]*)$/;
const MARKS = {
  ".": /^(\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?$/,
  ",": /^(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d+))?$/,
};
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(?:(19|20)?(\d\d))((?:,? |T).*)?$/;

export const isNumeric = (column) => column.numeric ?? NUMERIC.includes(column.kind);

export function textOf(value) {
  if (value == null) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map((name) => (/[",;]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(", ");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export const valueOf = (text, column) => valuesOf([text], column)[0];

/** Texts that enter one column together. Those that can be read only one way settle the others. */
export function valuesOf(texts, column) {
  const bare = texts.map((text) => text.trim());
  const readings = bare.map((text) => readingsOf(text, column));
  const shown = new Set(readings.filter((each) => each.size === 1).flatMap((each) => [...each.keys()]));
  return bare.map((text, at) => {
    if (text === "") return undefined;
    if (column.kind === "flag") return FLAGS.get(text.toLowerCase()) ?? text;
    const values = new Set(readings[at].values());
    if (values.size < 2) return [...values][0] ?? text;
    const ways = [...readings[at].keys()].filter((way) => shown.has(way));
    return ways.length === 1 ? readings[at].get(ways[0]) : unsettled(text, readings[at], column);
  });
}

/** The page writes decimals with a point. A question mark makes the server ask, whatever other cells hold. */
function unsettled(text, readings, column) {
  if (!readings.has(".")) return text;
  if (column.kind === "whole") return readings.get(text.includes(".") ? "," : ".");
  return /[,،]/.test(text) ? `${text}?` : readings.get(".");
}

/** The value of a text under each decimal mark, or order of day and month, that makes sense of it. */
function readingsOf(typed, column) {
  const text = western(typed);
  const date = DATED.includes(column.kind) && text.match(YEAR_LAST);
  return new Map(date ? asDate(date) : isNumeric(column) ? asFigure(text) : []);
}

/** More spellings of a name agree in this form than the server takes for one. */
export function loosely(name) {
  return western(textOf(name)).toUpperCase().replace(/[يى]/g, "ی").replaceAll("ك", "ک").replace(/[([].*?[)\]]|\.0+$|[^\p{L}\p{N}]/gu, "");
}

function western(text) {
  const signs = { "٫": ".", "٬": "'", "’": "'", "،": ",", "٪": "%", "−": "-" };
  return text.normalize("NFKC").replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) % 16).replace(/[٫٬’،٪−]/g, (sign) => signs[sign]);
}

function asFigure(text) {
  if (/^-?\d+(\.\d+)?e[+-]?\d\d?$/i.test(text)) return Object.keys(MARKS).map((mark) => [mark, Number(text)]);
  const [, before, digits, after] = text.match(FIGURE) ?? [];
  return Object.entries(MARKS).flatMap(([mark, pattern]) => {
    const [, whole, fraction] = digits?.match(pattern) ?? [];
    if (whole === undefined || whole.length > 20) return [];
    const plain = `${whole.replace(/\D/g, "") || 0}${fraction ? `.${fraction}` : ""}`;
    const isBare = /^[+-]?$/.test(before) && /^( ?%)?$/.test(after);
    return [[mark, isBare ? Number(`${before}${plain}${after && "e-2"}`) : `${before}${plain}${after}`]];
  });
}

function asDate([, first, , second, century = "20", year, clock = ""]) {
  const two = (digits) => digits.padStart(2, "0");
  return [["day first", first, second], ["month first", second, first]]
    .filter(([, , month]) => month >= 1 && month <= 12)
    .map(([order, day, month]) => [order, `${century}${year}-${two(month)}-${two(day)}${clock.replace(/^(,? |T)/, " ")}`]);
}
