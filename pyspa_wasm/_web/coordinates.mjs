// Latitudes and longitudes as people type and paste them.

/** @typedef {"lat" | "lon"} Axis */

const LIMITS = { lat: 90, lon: 180 };
const SIDES = { lat: "NS", lon: "EW" };
const PART = String.raw`\d+(?:[.,]\d*)?|[.,]\d+`;
// Such as -33.87, 33.87 S, S 33° 52.2' or 33°52'12"S.
const ANGLE = new RegExp(
  String.raw`^(?<before>[NSEW]?) ?(?<sign>[+-]?)(?<degrees>${PART})` +
    String.raw`(?:(?: ?[°:] ?| )(?<minutes>${PART})(?:(?: ?[':] ?| )(?<seconds>${PART}) ?"?| ?')?| ?°)?` +
    String.raw` ?(?<after>[NSEW]?)$`,
);

/** @param {string} text */
function tidied(text) {
  return text
    .toUpperCase()
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[º˚]|DEG/g, "°")
    .replace(/[\u2032\u2019]/g, "'")
    .replace(/[\u2033\u201d]|''/g, '"')
    .replace(/\s+/g, " ")
    .trim();
}

/**
 * Degrees, or undefined for text that is no such coordinate.
 * @param {Axis} axis
 * @param {string} text
 */
function degreesIn(axis, text) {
  const found = ANGLE.exec(tidied(text))?.groups;
  if (!found) return undefined;
  const side = found.before + found.after;
  const written = [found.degrees, found.minutes, found.seconds].filter(Boolean);
  const parts = written.map((part) => Number(part.replace(",", ".")));
  const degrees = parts.reduce((sum, part, power) => sum + part / 60 ** power, 0);
  const hasOneDirection = side.length + found.sign.length <= 1 && SIDES[axis].includes(side);
  const hasOneFraction = written.slice(0, -1).every((part) => /^\d+$/.test(part));
  if (!hasOneDirection || !hasOneFraction) return undefined;
  if (degrees > LIMITS[axis] || parts.slice(1).some((part) => part >= 60)) return undefined;
  return found.sign === "-" || side === SIDES[axis][1] ? -degrees : degrees;
}

/**
 * @param {Axis} axis
 * @param {string} text
 */
export function readCoordinate(axis, text) {
  const degrees = degreesIn(axis, text), limit = LIMITS[axis], side = SIDES[axis][1];
  if (degrees !== undefined) return degrees;
  throw new Error(`Give degrees from -${limit} to ${limit}, such as -33.87, 33.87 ${side} or 33°52'12"${side}.`);
}

/**
 * The texts of the latitude and the longitude in a pair such as "48.8584, 2.2945".
 * Text that is one coordinate, as "48,8584" is, or that can be cut in two ways, is no pair.
 * @param {string} given
 * @returns {[string, string] | undefined}
 */
export function splitPair(given) {
  const text = tidied(given).replace(/^[([] ?| ?[)\]]$/g, "");
  if (degreesIn("lat", text) !== undefined || degreesIn("lon", text) !== undefined) return undefined;
  const cuts = [...text.matchAll(/ ?[,;/] ?| /g)].map((gap) => ({
    halves: [text.slice(0, gap.index), text.slice(gap.index + gap[0].length)],
    isMarked: gap[0] !== " " && gap[0] !== ",",
  }));
  const likeliest = cuts.some((cut) => cut.isMarked) ? cuts.filter((cut) => cut.isMarked) : cuts;
  const pairs = likeliest
    .map(({ halves: [first, second] }) => (/[EW]/.test(first) ? [second, first] : [first, second]))
    .filter(([lat, lon]) => degreesIn("lat", lat) !== undefined && degreesIn("lon", lon) !== undefined);
  return pairs.length === 1 ? [pairs[0][0], pairs[0][1]] : undefined;
}
