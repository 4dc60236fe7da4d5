// A day's spans of sun and shade behind a skyline, and an object's shadow.
import { DAY } from "./words.mjs";

/** @typedef {import("../spa.mjs").Sun} Sun */
/** @typedef {import("./skyline.mjs").Skyline} Skyline */

/**
 * The day's daylight, cut into spans. Times are Unix milliseconds.
 * @param {Sun} sun
 * @param {{ lat: number, lon: number, delta_t: number, skyline: Skyline }} site
 * @param {number} transit
 */
export function spansOfDay(sun, { lat, lon, delta_t, skyline }, transit) {
  const halfDay = DAY / 2, first = transit - halfDay, last = transit + halfDay;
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

/**
 * On level ground. With no direct sun, its length is NaN.
 * @param {{ azimuth: number, altitude: number }} sun
 * @param {number} height
 * @param {boolean} isShaded
 */
export function shadowOf({ azimuth, altitude }, height, isShaded) {
  const length = altitude > 0 && !isShaded ? height / Math.tan(altitude * Math.PI / 180) : NaN;
  return { azimuth: (azimuth + 180) % 360, length, height };
}
