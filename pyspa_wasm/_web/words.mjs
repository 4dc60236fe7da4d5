// Numbers as the page writes them. Times are Unix milliseconds.

export const MINUTE = 6e4, HOUR = 60 * MINUTE, DAY = 24 * HOUR;

const COMPASS = [
  "north", "north-northeast", "northeast", "east-northeast",
  "east", "east-southeast", "southeast", "south-southeast",
  "south", "south-southwest", "southwest", "west-southwest",
  "west", "west-northwest", "northwest", "north-northwest",
];

/** @param {number} angle */
export const degrees = (angle) => `${angle.toFixed(2)}°`;

/** @param {number} azimuth The degrees, and the compass's word for them. */
export function direction(azimuth) {
  return Number.isNaN(azimuth) ? ["none"] : [degrees(azimuth), COMPASS[Math.round(azimuth / 22.5) % 16]];
}

/** @param {number} milliseconds As in "06:30:00". The hours may pass 24. */
export function clockText(milliseconds) {
  const seconds = Math.round(milliseconds / 1000);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** @param {number} milliseconds With seconds only if there are any. */
export const shortClock = (milliseconds) => clockText(milliseconds).replace(/:00$/, "");

/** @param {number} offset */
export const offsetText = (offset) => `${offset < 0 ? "-" : "+"}${shortClock(Math.abs(offset))}`;

/** @param {number} time */
export const toTheSecond = (time) => Math.round(time / 1000) * 1000;

/** @param {number} wall */
export const timeOfDay = (wall) => wall - Math.floor(wall / DAY) * DAY;

/** @param {number} length */
export function duration(length) {
  const minutes = Math.round(length / MINUTE);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {{ lat: number, lon: number }} place As in "33.87° S, 151.21° E". */
export function placeText({ lat, lon }) {
  const size = (/** @type {number} */ angle) => `${+Math.abs(angle).toFixed(4)}°`;
  return `${size(lat)} ${lat < 0 ? "S" : "N"}, ${size(lon)} ${lon < 0 ? "W" : "E"}`;
}
