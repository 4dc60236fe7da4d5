// The header and the rows of a skyline's text, by the rules of _skylines/files.py.
import { AZIMUTH, HEIGHT } from "./headings.mjs";

/** @typedef {{ line: number, cells: string[] }} Row */
/** @typedef {{ header: string[], rows: Row[], word: string }} Table `word` is what a row is called. */

const MOST_POINTS = 3600, LONGEST_UNIT = "[degrees]".length;
// Such as 12.5, "12,5°" or "1.2e1 deg". The degree sign may be spoilt by a wrong encoding.
const NUMBER = /^'?([+-]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|nan|inf))\s?(?:[°º\ufffd]|deg)?$/i;
const SPOILT = ["na", "n/a", "null", "none", "-"];
const BY_THE_COMPASS = /^([NSEW]{1,3}|((north|south|east|west)\W?)+)\W+\d[\d.,]*°?$/i;

/** @param {string} cell Gives undefined for one that is no number. */
export function numberIn(cell) {
  const match = NUMBER.exec(cell.replace(/[\u2212\u2013]/g, "-"));
  return match ? Number(match[1].replace(",", ".")) : undefined;
}

/** @param {string} cell */
export const isNumber = (cell) => numberIn(cell) !== undefined;

/** @param {Uint8Array} bytes */
export function decoded(bytes) {
  const head = bytes.subarray(0, 2000), zeros = [0, 1].map((side) => head.filter((byte, at) => !byte && at % 2 === side).length);
  const isWide = Math.max(...zeros) > Math.max(head.length >> 3, 4 * Math.min(...zeros));
  const isBigEndian = bytes[0] === 0xfe || (isWide && bytes[0] !== 0xff && zeros[0] > zeros[1]);
  const isMarked = bytes[0] + bytes[1] === 0xfe + 0xff;
  if (isMarked && !bytes[2] && !bytes[3] && bytes.length > 3) throw new Error("It is in UTF-32, which this page does not read. Save it as UTF-8.");
  return new TextDecoder(isWide || isMarked ? `utf-16${isBigEndian ? "be" : "le"}` : "utf-8").decode(bytes);
}

/**
 * @param {string} line
 * @param {string} mark
 */
function cellsOf(line, mark) {
  const cell = new RegExp(`(?:^|[${mark}]) *(?:"((?:[^"]|"")*)"?)?([^${mark}]*)`, "g");
  const padded = line.startsWith(mark) ? `""${line}` : line;
  return [...padded.matchAll(cell)].map(([, quoted = "", plain]) => (quoted.replaceAll('""', '"') + plain).trim());
}

/** @param {string[]} lines Those that start with a number show the delimiter. */
function delimiterOf(lines) {
  const numeric = lines.filter((line) => /^[\s"',;]*[+\u2212-]?[.,]?\d/.test(line));
  const areHeights = numeric.every((line) => /^\s*-?\d\d?(,\d+)?\s*$/.test(line));
  if (areHeights && numeric.filter((line) => !line.includes(",")).length > 1) return ";"; // commas are decimal
  const mark = [..."\t;|"].find((own) => numeric.filter((line) => line.trim().includes(own)).length > numeric.length / 2);
  const hasGap = numeric.slice(-3).some((line) => /\d°? +[+-]?\d/.test(line));
  return mark ?? (hasGap && !numeric.some((line) => line.includes(", ")) ? " " : ",");
}

/** @param {Row} row A comment has none, nor has a rule. But a lone "-" may be a missing height. */
const hasContent = ({ cells }) => (String(cells) === "-" || /[\p{L}\p{N}°%]/u.test(cells.join(""))) && !cells[0].startsWith("#");

/** @param {Row} row */
function hasNumbers({ cells }) {
  const numbers = cells.filter(Boolean).map(isNumber);
  return numbers[0] || numbers.filter(Boolean).length > 1;
}

/** @param {Row} row */
const isSpoilt = ({ cells }) =>
  cells.some((cell) => isNumber(cell) || SPOILT.includes(cell.toLowerCase())) || BY_THE_COMPASS.test(cells.join(" ").trim());

/** @param {string} text */
function fromText(text) {
  const lines = text.split(/\r\n?|\n/), mark = delimiterOf(lines), isPadded = " \t".includes(mark);
  const rows = lines
    .map((line, index) => ({ line: index + 1, cells: cellsOf(line.replace(/^ +| +$/g, ""), mark).filter((cell) => cell || !isPadded) }))
    .filter(hasContent);
  const numbered = rows.filter(hasNumbers);
  if (!numbered.length) throw new Error("It has no lines of numbers. Give an azimuth and a height in degrees on each, such as 90, 12.5.");
  let [first, last] = [numbered[0].line, numbered[numbered.length - 1].line];
  const above = rows.filter(({ line }) => line < first), below = above.at(-1);
  const named = above.filter(({ cells }) => cells.some((cell) => AZIMUTH.test(cell) || HEIGHT.test(cell)));
  // A spoilt first or last row must be refused, not taken for a title or a footer.
  for (const row of rows.filter((own) => isSpoilt(own) && !named.includes(own))) {
    if (row.line === first - 1) first = row.line;
    if (row.line === last + 1) last = row.line;
  }
  const names = named.at(-1)?.cells ?? [];
  const units = below && below !== named.at(-1) && below.line < first ? below.cells : [];
  const hasUnits = units.length === names.length && units.every((unit) => unit.length <= LONGEST_UNIT);
  return {
    header: hasUnits ? names.map((name, place) => `${name} ${units[place]}`) : names,
    rows: rows.filter(({ line }) => line >= first && line <= last),
  };
}

/** @param {string} text PVGIS's. */
function fromJson(text) {
  try {
    const found = JSON.parse(text);
    /** @type {{ A: unknown, H_hor: unknown }[]} */
    const points = Array.isArray(found) ? found : found.outputs.horizon_profile;
    const rows = points.map(({ A, H_hor }, index) => ({ line: index + 1, cells: [String(A), String(H_hor)] }));
    if (rows.length && points.every((point) => "A" in point && "H_hor" in point)) return { header: ["A", "H_hor"], rows };
  } catch { /* explained below */ }
  throw new Error("It is not PVGIS's JSON, with A and H_hor for each point.");
}

/**
 * @param {string} text
 * @returns {Table}
 */
export function tableOf(text) {
  if (text.includes("PVObject_") || [...text].some((letter) => letter < "\t")) {
    throw new Error("It is not a text table. For a picture, PVsyst's own .HOR or a workbook, give the points as CSV.");
  }
  const isJson = /^\s*(\{\s*"|\[\s*\{)/.test(text), word = isJson ? "Point" : "Line";
  const { header, rows: found } = isJson ? fromJson(text) : fromText(text.replaceAll("\x1a", ""));
  const isOneLine = found.length === 1 && !header.length && found[0].cells.length > 2;
  const rows = isOneLine ? found[0].cells.map((cell, index) => ({ line: index + 1, cells: [cell] })) : found;
  if (rows.length > MOST_POINTS) throw new Error(`${word} ${rows[MOST_POINTS].line} is one too many: it takes 3,600 points.`);
  return { header, rows, word: isOneLine ? "Value" : word };
}
