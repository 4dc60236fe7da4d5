// Where a skyline's text has azimuth 0, and which way it runs, by the rules of _skylines/conventions.py.

/** @type {Record<string, [number, number]>} The true azimuth of its 0, and 1 for clockwise. */
export const AZIMUTHS_FROM = {
  north: [0, 1],
  south: [180, 1],
  "north-anticlockwise": [0, -1],
  "south-anticlockwise": [180, -1],
  "east-anticlockwise": [90, -1],
};

const SIDE = String.raw`(?<side>north|east|south|west|[nesw])\b`;
const ANGLE = String.raw`(?<![\d.,])(?<angle>[+-]?(?:0|90|180|270))(?!\d|[.,]\d)`;
const STATEMENTS = [
  // "0 = S", "90° is east" or "0 at north"
  String.raw`${ANGLE}[°º\ufffd ]*(?:deg\w* *)?(?:=|is|at) *${SIDE}`,
  // "north=0"
  String.raw`\b${SIDE} *(?:=|is) *${ANGLE}`,
  // "azimuth from south", but not "drawn from south terrace"
  String.raw`(?:azi\w*|bearings?|angles?|deg\w*|wise|cw|wards?|measured|counted|^)[^\w.\n]*` +
    String.raw`from[ _](?:the |true |due )?${SIDE}(?! (?!to|in|with|and|thr|clock|anti|counter|pos)[a-z])`,
].map((source) => new RegExp(source, "gm"));
const ANTICLOCKWISE = /(?:anti|counter)[-_ ]?clockwise|\bccw\b|gegen den uhrzeiger/g;
const SIGN = /\b(east|west)(?:wards?)?\W+(?:is )?(pos|neg)|\b(pos|neg)\w* (?:to\w* )?(?:the )?(east|west)/g;

// What such a phrase may be about. A longitude, too, is "east positive".
const SUBJECT = new RegExp(
  String.raw`(?<azimuth>azi|bearing|direction|wise|from[ _](?:north|south)|\b0\W{0,3}(?:=|is)|=\s*0\b)` +
    String.raw`|\b(?:lon|lng|long|longitude|lat|latitude|site|location|position|coord\w*|zone|utc|gmt)\b|\d[.,]\d`,
  "g",
);

/** @param {RegExpExecArray} phrase By the last subject before it on its line, or else the first after it. */
function isAboutAzimuths({ 0: words, index, input }) {
  const before = input.slice(0, index).split("\n").at(-1) ?? "", after = input.slice(index + words.length).split("\n")[0];
  const subject = [...before.matchAll(SUBJECT)].at(-1) ?? [...after.matchAll(SUBJECT)][0];
  return !subject || Boolean(subject.groups?.azimuth);
}

/** @param {string} text Gives pairs of an azimuth in the text, and the true one that it stands for. */
function statedPoints(text) {
  const found = STATEMENTS.flatMap((statement) => [...text.matchAll(statement)]);
  return [
    ...found.map(({ groups = {} }) => [Number(groups.angle ?? 0), 90 * "nesw".indexOf(groups.side[0])]),
    ...[...text.matchAll(SIGN)].filter(isAboutAzimuths).map(([words]) => [words.includes("pos") ? 90 : -90, words.includes("east") ? 90 : 270]),
  ];
}

/**
 * @param {string} given The text.
 * @param {string} usual The convention of its layout, if that has one.
 * @param {string} chosen That of the page's own field, which counts where the text does not say.
 */
export function conventionOf(given, usual, chosen) {
  const text = given.toLowerCase().replaceAll("\u2212", "-"), points = statedPoints(text);
  const withoutAnti = text.replace(ANTICLOCKWISE, "");
  const turns = [...(withoutAnti === text ? [] : [-1]), ...(/clockwise|\bcw\b/.test(withoutAnti) ? [1] : [])];
  const implied = text.includes("compass bearing") ? "north" : usual;
  const hasZero = () => points.some(([angle]) => angle % 180 === 0);
  if (implied && !hasZero()) points.push([0, AZIMUTHS_FROM[implied][0]]);
  const fitting = Object.keys(AZIMUTHS_FROM).filter((name) => {
    const [zero, turn] = AZIMUTHS_FROM[name];
    return turns.every((own) => own === turn) && points.every(([angle, own]) => (zero + turn * angle + 360) % 360 === own);
  });
  if (fitting.includes(chosen)) return chosen;
  if (!fitting.length) throw new Error("Its words on where the azimuths start, and which way they run, fit none of the choices. Correct or delete them.");
  // Clockwise goes without saying, except from east.
  if (hasZero() && (fitting[0] !== "east-anticlockwise" || turns.length || points.length > 1)) return fitting[0];
  throw new Error("Its words do not fit the way that its azimuths are set to count. Choose the right one.");
}
