// Latitudes and longitudes as people type and paste them.

/** @typedef {"lat" | "lon"} Axis */

const LIMITS = { lat: 90, lon: 180 };
const NAMES = { lat: "latitude", lon: "longitude" };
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
 * Degrees, or why the text is no such coordinate. `isAngle` says that only its size or side is wrong.
 * @param {Axis} axis
 * @param {string} text
 * @returns {{ degrees?: number, fault?: string, isAngle?: boolean }}
 */
function reading(axis, text) {
  const found = ANGLE.exec(tidied(text))?.groups, name = NAMES[axis], [plus, minus] = SIDES[axis];
  if (!found) {
    const cause = text ? `${text.slice(0, 30)} is not an angle.` : `The ${name} is empty.`;
    return { fault: `${cause} Write it as -33.87, 33.87 ${minus} or 33°52'12"${minus}.` };
  }
  const side = found.before + found.after;
  const written = [found.degrees, found.minutes, found.seconds].filter(Boolean);
  const parts = written.map((part) => Number(part.replace(",", ".")));
  const degrees = parts.reduce((sum, part, power) => sum + part / 60 ** power, 0);
  if (!written.slice(0, -1).every((part) => /^\d+$/.test(part))) {
    return { fault: "Only the last of degrees, minutes and seconds may have decimals." };
  }
  if (parts.slice(1).some((part) => part >= 60)) return { fault: "Minutes and seconds must be under 60." };
  if (side.length + found.sign.length > 1) return { fault: "It has two directions. Give one sign, or one letter.", isAngle: true };
  if (!SIDES[axis].includes(side)) return { fault: `A ${name} is ${plus} or ${minus}, not ${side}.`, isAngle: true };
  if (degrees > LIMITS[axis]) return { fault: `The ${name} ${text} is beyond ${LIMITS[axis]}°.`, isAngle: true };
  return { degrees: found.sign === "-" || side === minus ? -degrees : degrees };
}

/** @type {(axis: Axis, text: string) => number | undefined} */
const degreesIn = (axis, text) => reading(axis, text).degrees;

/** @param {string} text Gives each way to cut it into a latitude's text and a longitude's. */
function halvesOf(text) {
  const cuts = [...text.matchAll(/ ?[,;/] ?| /g)].map((gap) => ({
    halves: [text.slice(0, gap.index), text.slice(gap.index + gap[0].length)],
    isMarked: gap[0] !== " " && gap[0] !== ",",
  }));
  const likeliest = cuts.some((cut) => cut.isMarked) ? cuts.filter((cut) => cut.isMarked) : cuts;
  return likeliest.map(({ halves: [first, second] }) => (/[EW]/.test(first) ? [second, first] : [first, second]));
}

/** @param {string} text */
const withoutBrackets = (text) => tidied(text).replace(/^[([] ?| ?[)\]]$/g, "");

/** @param {string} text For two angles that make no pair. */
function faultOfPair(text) {
  for (const [first, second] of halvesOf(withoutBrackets(text))) {
    const readings = [reading("lat", first), reading("lon", second)];
    const wrong = readings.find(({ fault }) => fault);
    if (!wrong || readings.some(({ fault, isAngle }) => fault && !isAngle)) continue;
    const isSwapped = degreesIn("lat", second) !== undefined && degreesIn("lon", first) !== undefined;
    return `That is a pair. ${wrong.fault}${isSwapped ? " The latitude comes first." : ""}`;
  }
  return undefined;
}

/**
 * @param {Axis} axis
 * @param {string} text
 */
export function readCoordinate(axis, text) {
  const { degrees, fault, isAngle } = reading(axis, text);
  if (degrees !== undefined) return degrees;
  if (splitPair(text)) throw new Error("That is a pair. Press Enter to fill both fields.");
  throw new Error((isAngle ? undefined : faultOfPair(text)) ?? fault);
}

/**
 * The texts of the latitude and the longitude in a pair such as "48.8584, 2.2945".
 * Text that is one coordinate, as "48,8584" is, or that can be cut in two ways, is no pair.
 * @param {string} given
 * @returns {[string, string] | undefined}
 */
export function splitPair(given) {
  const text = withoutBrackets(given);
  if (degreesIn("lat", text) !== undefined || degreesIn("lon", text) !== undefined) return undefined;
  const pairs = halvesOf(text).filter(([lat, lon]) => degreesIn("lat", lat) !== undefined && degreesIn("lon", lon) !== undefined);
  return pairs.length === 1 ? [pairs[0][0], pairs[0][1]] : undefined;
}
