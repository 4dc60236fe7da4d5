// The field of the time zone, and whether a zone fits a place.
import { CITIES } from "./cities.mjs";
import { HOUR, MINUTE } from "./words.mjs";

/** @typedef {(zone: string | number) => (time: number) => number} OffsetsOf */

const FARTHEST_NOON = 2 * HOUR, KM_PER_RADIAN = 6371;
// Near a border, the place's own city may be a little further off than a foreign one.
const FURTHER = 1.5, SPARE_KM = 300;
// All of China keeps one clock, which is three hours from the sun in its west.
const CHINA = { offset: 8 * HOUR, south: 18, north: 54, west: 73, east: 135 };

/** @param {string} text A zone whose city is so named, or whose name is that but for spaces. */
function zoneMeant(text) {
  const key = (/** @type {string} */ name) => name.toLowerCase().replace(/[ _]/g, "");
  const city = key(text.split("/").at(-1) ?? "");
  return CITIES.find(([zone]) => key(zone).endsWith(`/${city}`))?.[0];
}

/**
 * Why a text is no zone.
 * @param {string} text
 * @param {boolean} isAmbiguous
 */
export function faultOfZone(text, isAmbiguous) {
  const ways = "a name such as Europe/Oslo, or an offset such as -7 or +05:30", meant = zoneMeant(text);
  if (!text) return `The zone is empty. Give ${ways}.`;
  if (isAmbiguous) return `${text} has more than one meaning. Give ${ways}.`;
  if (meant) return `${text} is not a zone's whole name. Did you mean ${meant}?`;
  if (/^(UTC|GMT)? ?[+-]?[\d:.,]+$/i.test(text)) {
    return `${text} is not an offset within 18 hours. Write it as -7 or +05:30.`;
  }
  return `No zone is called ${text.slice(0, 40)}. Give ${ways}.`;
}

/** @param {{ lat: number, lon: number }} place Gives the zones of the cities near it, nearest first. */
function zonesNear({ lat, lon }) {
  const radians = Math.PI / 180, [sine, cosine] = [Math.sin(lat * radians), Math.cos(lat * radians)];
  const distances = CITIES.map(([zone, north, east]) => {
    const across = cosine * Math.cos(north * radians) * Math.cos((east - lon) * radians);
    return { zone, km: KM_PER_RADIAN * Math.acos(Math.min(sine * Math.sin(north * radians) + across, 1)) };
  }).sort((a, b) => a.km - b.km);
  return distances.filter(({ km }) => km <= FURTHER * distances[0].km + SPARE_KM).map(({ zone }) => zone);
}

/**
 * A better zone, if this one has a clock that no city nearby has. And how far its standard time is
 * from the sun's, if that is too far to be meant.
 * @param {import("./results.mjs").Values} values
 * @param {number} time
 */
export function fitOfZone({ lat, lon, offsetAt, standardOffsetAt, offsetsOf }, time) {
  const nearby = zonesNear({ lat, lon }).flatMap((zone) => {
    try {
      return [{ zone, offset: offsetsOf(zone)(time) }];
    } catch {
      return []; // it is newer than this browser
    }
  });
  const isInChina = lat > CHINA.south && lat < CHINA.north && lon > CHINA.west && lon < CHINA.east;
  const fits = nearby.some(({ offset }) => offset === offsetAt(time)) || (isInChina && offsetAt(time) === CHINA.offset);
  const apart = Math.abs(standardOffsetAt(time) - 4 * MINUTE * lon);
  return { offer: fits ? undefined : nearby[0]?.zone, apart: fits || apart <= FARTHEST_NOON ? 0 : apart };
}
