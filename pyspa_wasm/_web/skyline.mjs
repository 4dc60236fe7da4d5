// A skyline from text, by the rules of _skylines/files.py.
import { AZIMUTHS_FROM, conventionOf } from "./conventions.mjs";

/** @typedef {{ azimuths: number[], altitudes: number[] }} Skyline */
/** @typedef {{ name: string, numbers: number[] }} Row */

const MOST_POINTS = 3600;
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?°?$/i;
const AZIMUTH = /^a$|azi|^az\b|bearing|direction/i;
const HEIGHT = /^h$|h_hor|height|alt|elev|^el\b|h.he|horizon|angle/i;
const RADIANS = /(?<![a-z])rad(ians?)?\b/i;

/** @param {string} text PVGIS's, whose azimuths count from south. */
function fromJson(text) {
  try {
    const found = JSON.parse(text);
    /** @type {{ A: unknown, H_hor: unknown }[]} */
    const points = Array.isArray(found) ? found : found.outputs.horizon_profile;
    const rows = points.map(({ A, H_hor }, index) => ({
      name: `Point ${index + 1}`, numbers: [A, H_hor].map((value) => parseFloat(String(value))),
    }));
    if (rows.length) return { header: ["A", "H_hor"], rows };
  } catch { /* explained below */ }
  throw new Error("This is not PVGIS's JSON, with A and H_hor for each point.");
}

/**
 * Where another mark parts the cells, a comma is a decimal mark.
 * @param {string} line
 */
function cellsOf(line) {
  return line.split(/[;\t|]|\d°? +[+-]?\d/.test(line) && !line.includes(", ") ? /[;|\s]+/ : /[,\s]+/).filter(Boolean);
}

/** @param {string} line Cuts a line of words. A remark in brackets stays with its name. */
function namesIn(line) {
  const names = line.split(/[,;\t|]+(?![^(]*\))/);
  return (names.length > 1 ? names : line.split(/ +(?![^(]*\)|[([])/)).map((name) => name.trim());
}

/**
 * The header, and the rows from the first line of numbers to the last.
 * @param {string} text
 */
function fromText(text) {
  const lines = text.split(/\r\n?|\n/)
    .map((line, index) => ({ line: line.replaceAll("\u2212", "-").replaceAll('"', "").trim(), number: index + 1 }))
    .filter(({ line }) => cellsOf(line).length && !line.startsWith("#"));
  const numeric = lines.filter(({ line }) => /^[+-]?[.,]?\d/.test(line));
  if (!numeric.length) throw new Error("Give an azimuth and a height in degrees on each line, such as 90, 12.5.");
  const [first, last] = [numeric[0].number, numeric[numeric.length - 1].number];
  const header = lines.filter(({ line, number }) => number < first && namesIn(line).some((name) => AZIMUTH.test(name) || HEIGHT.test(name))).pop();
  const width = cellsOf(numeric[0].line).length;

  // A spoilt first or last row must be refused, not taken for a title or a footer.
  const looksLikeARow = (/** @type {string} */ line) =>
    /^([NSEW]{1,3}|\S*\d\S*)\W+[+-]?\d[\d.,]*$|^(n\/?a|null|none)\b/i.test(line) || /^[^,;\t|:]*[,;\t|]\s*[+-]?\d[\d.,]*°?$/.test(line);
  const rows = lines
    .filter((own) => own !== header && own.number > (header?.number ?? 0))
    .filter(({ line, number }) => (number >= first && number <= last) || looksLikeARow(line))
    .map(({ line, number }) => {
      const cells = cellsOf(line);
      if (cells.length !== width || !cells.every((cell) => NUMBER.test(cell))) {
        throw new Error(`Line ${number} is not ${width === 1 ? "one number" : `${width} numbers`}: ${line.slice(0, 30)}`);
      }
      return { name: `Line ${number}`, numbers: cells.map((cell) => parseFloat(cell.replace(",", "."))) };
    });
  return { header: header ? namesIn(header.line) : [], rows };
}

/**
 * Those of the azimuth and the height.
 * @param {string[]} header
 * @param {number} width
 */
function columnsOf(header, width) {
  const names = header.length < width ? [] : header.slice(0, width);
  const azimuth = names.findIndex((name) => AZIMUTH.test(name));
  const height = names.findIndex((name, place) => place !== azimuth && HEIGHT.test(name));
  if (azimuth >= 0 && height >= 0) return [azimuth, height];
  if (width > 2) throw new Error("Give two numbers on each line: the azimuth, and then the height.");
  return azimuth === 1 || height === 0 ? [1, 0] : [0, 1];
}

/**
 * @param {Row[]} rows
 * @param {number} place
 * @param {"azimuth" | "height"} what
 * @param {string} heading
 * @param {string} text
 */
function degreesIn(rows, place, what, heading, text) {
  const limit = what === "height" ? 90 : 360, scale = RADIANS.test(heading) ? 180 / Math.PI : 1;
  const values = rows.map(({ numbers }) => numbers[place] * scale);
  const wrong = values.findIndex((value) => !(Math.abs(value) <= limit));
  if (wrong >= 0) throw new Error(`${rows[wrong].name}: the ${what} must be from -${limit}° to ${limit}°.`);
  if (/%|percent/i.test(heading)) throw new Error("Its values must be in degrees, not in percent.");
  const isOfGrass = heading === "horizon_height" && values.some(Boolean) && values.every((value) => Math.abs(value) <= Math.PI / 2);
  const isDoubtful = isOfGrass || (RADIANS.test(text) && values.every((value) => Math.abs(value) <= 2 * Math.PI));
  if (isDoubtful && scale === 1 && !/deg|°/i.test(heading)) {
    throw new Error(`Are its ${what}s degrees or radians? Write (deg) or (rad) after the name of their column.`);
  }
  return values;
}

/**
 * Pairs of azimuth and height, heights alone at even steps from north, or what PVGIS gives.
 * @param {string} text
 * @param {string} chosen Where the azimuths of pairs count from, unless the text says.
 * @returns {Skyline & { convention: string }}
 */
export function readSkyline(text, chosen) {
  const { header, rows: found } = /^\s*(\{\s*"|\[\s*\{)/.test(text) ? fromJson(text) : fromText(text);
  const isOneLine = found.length === 1 && found[0].numbers.length > 2 && !header.length;
  const rows = isOneLine ? found[0].numbers.map((height, index) => ({ name: `Value ${index + 1}`, numbers: [height] })) : found;
  if (rows.length > MOST_POINTS) throw new Error(`${rows[MOST_POINTS].name} is one too many: it takes 3,600 points.`);
  const arePairs = rows[0].numbers.length > 1, [first, second] = arePairs ? columnsOf(header, rows[0].numbers.length) : [0, 0];
  const altitudes = degreesIn(rows, second, "height", header[second] ?? "", text);
  const around = arePairs ? degreesIn(rows, first, "azimuth", header[first] ?? "", text) : rows.map((_, index) => 360 * index / rows.length);
  const isInOrder = around.every((azimuth, index) => !index || azimuth >= around[index - 1]);
  if (!header.length && rows.length > 3 && !isInOrder && around.every((azimuth) => Math.abs(azimuth) <= 90)) {
    throw new Error("The azimuths are out of order. If these are heights, write 9,9 as 9.9.");
  }
  const usual = header.includes("H_hor") ? "south" : arePairs ? "" : "north";
  const convention = conventionOf(text, usual, usual || chosen), [zero, turn] = AZIMUTHS_FROM[convention];
  return { azimuths: around.map((azimuth) => zero + turn * azimuth), altitudes, convention };
}

/** @param {[number, number][]} points Gives the shortest text that reads back as them, from north. */
export function skylineText(points) {
  const lines = points.map((point) => point.map((angle) => +angle.toFixed(6)).join(" "));
  return ["azimuth height", ...lines].join("\n");
}
