// A skyline from text, and a day's spans of sun and shade behind it.

/** @typedef {import("../spa.mjs").Sun} Sun */
/** @typedef {{ azimuths: number[], altitudes: number[] }} Skyline */

/** @type {Record<string, (azimuth: number) => number>} */
const TO_NORTH = {
  north: (azimuth) => azimuth,
  south: (azimuth) => azimuth + 180,
  "north-anticlockwise": (azimuth) => -azimuth,
};
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)°?$/;

/** @param {string} text PVGIS's, whose azimuths count from south. */
function fromJson(text) {
  try {
    const found = JSON.parse(text);
    /** @type {{ A: number, H_hor: number }[]} */
    const points = Array.isArray(found) ? found : found.outputs.horizon_profile;
    return { azimuths: points.map((point) => point.A + 180), altitudes: points.map((point) => point.H_hor) };
  } catch {
    throw new Error("This is not PVGIS's JSON, with A and H_hor for each point.");
  }
}

/**
 * Where another mark parts the cells, a comma is a decimal mark.
 * @param {string} line
 */
function cellsOf(line) {
  const plain = line.replace(/\u2212/g, "-").replaceAll('"', "").trim();
  return plain.split(/[;\t]|\d°? +[+-]?\d/.test(plain) && !plain.includes(", ") ? /[;\s]+/ : /[,\s]+/).filter(Boolean);
}

/**
 * The rows from the first line of numbers to the last. Titles and legends around them are left out.
 * @param {string} text
 */
function rowsOf(text) {
  const lines = text.split(/\r\n?|\n/).map((line, index) => ({ cells: cellsOf(line), number: index + 1 }));
  const filled = lines.filter(({ cells }) => cells.length && !cells[0].startsWith("#"));
  const numeric = filled.filter(({ cells }) => /^[+-]?[.,]?\d/.test(cells[0]));
  if (!numeric.length) throw new Error("Give an azimuth and a height in degrees on each line, such as 90, 12.5.");
  return filled.slice(filled.indexOf(numeric[0]), filled.indexOf(numeric[numeric.length - 1]) + 1).map(({ cells, number }) => {
    if (cells.length !== numeric[0].cells.length || !cells.every((cell) => NUMBER.test(cell))) {
      throw new Error(`Line ${number} is not a row of ${numeric[0].cells.length} number(s), as the first is.`);
    }
    return cells.map((cell) => parseFloat(cell.replace(",", ".")));
  });
}

/**
 * Pairs of azimuth and height, heights alone at even steps from north, or what PVGIS gives.
 * @param {string} text
 * @param {string} zero Where the azimuths of pairs count from: a key of TO_NORTH.
 * @returns {Skyline}
 */
export function readSkyline(text, zero) {
  if (/^\s*[[{]/.test(text)) return fromJson(text);
  const rows = rowsOf(text), isPvgis = /^\s*A\W+H_hor/m.test(text);
  if (rows[0].length === 1 || (rows.length === 1 && rows[0].length > 2)) {
    const altitudes = rows.flat();
    return { azimuths: altitudes.map((_, index) => 360 * index / altitudes.length), altitudes };
  }
  if (rows[0].length > 2 && !isPvgis) throw new Error("Give two numbers on each line: the azimuth, and then the height.");
  const azimuths = rows.map((row) => row[0]);
  const isInOrder = azimuths.every((azimuth, index) => !index || azimuth >= azimuths[index - 1]);
  if (rows.length > 3 && !isInOrder && azimuths.every((azimuth) => Math.abs(azimuth) <= 90)) {
    throw new Error("The azimuths are out of order. If these are heights, write 9,9 as 9.9.");
  }
  return { azimuths: azimuths.map(TO_NORTH[isPvgis ? "south" : zero]), altitudes: rows.map((row) => row[1]) };
}

/**
 * The day's daylight, cut into spans. Times are Unix milliseconds.
 * @param {Sun} sun
 * @param {{ lat: number, lon: number, delta_t: number, skyline: Skyline }} site
 * @param {import("../spa.mjs").SunEvents} day
 */
export function spansOfDay(sun, { lat, lon, delta_t, skyline }, day) {
  const halfDay = 12 * 3.6e6, first = +day.transit - halfDay, last = +day.transit + halfDay;
  const passes = sun.crossings(first, last, lat, lon, { delta_t, skyline }).map(({ time }) => +time);
  const horizons = sun.crossings(first, last, lat, lon, { delta_t }).map(({ time }) => +time);
  const edges = [first, ...passes, ...horizons, last].sort((a, b) => a - b);

  /** @type {{ start: number, end: number, isSun: boolean }[]} */
  const spans = [];
  for (const [index, end] of edges.slice(1).entries()) {
    const start = edges[index];
    if (start === end) continue;
    /** @type {import("../spa.mjs").SunlightOptions & { fields: "sunlit_fraction" }} */
    const options = { interval: end - start, label: "start", fields: "sunlit_fraction", delta_t };
    const [isSun, isDay] = [skyline, undefined].map(
      (own) => sun.sunlight(start, lat, lon, { ...options, skyline: own }).sunlit_fraction[0] > 0.5,
    );
    const before = spans.at(-1);
    if (!isSun && !isDay) continue;
    if (before?.end === start && before.isSun === isSun) before.end = end;
    else spans.push({ start, end, isSun });
  }
  return spans;
}
