// A year's sunrises and sunsets as CSV, with the columns of the command `pyspa-wasm events`.
// A skyline adds three more.
import { spansOfDay } from "./shade.mjs";
import { clockText, DAY, HOUR, offsetText, toTheSecond } from "./words.mjs";

/** @param {number} wall A Date gives a year before 0 six digits, where ISO 8601 has four. */
const isoText = (wall) => new Date(wall).toISOString().replace(/^-00/, "-");

/**
 * @param {number} time
 * @param {(time: number) => number} offsetAt
 */
function localText(time, offsetAt) {
  if (Number.isNaN(time)) return "";
  const whole = toTheSecond(time), offset = offsetAt(whole);
  return isoText(whole + offset).slice(0, -5) + offsetText(offset);
}

/**
 * @param {import("../spa.mjs").Sun} sun
 * @param {{ lat: number, lon: number, zone: string | number, delta_t: number, skyline?: import("./skyline.mjs").Skyline | null }} site
 * @param {number} year
 * @param {(time: number) => number} offsetAt
 */
export function yearAsCsv(sun, { lat, lon, zone, delta_t, skyline }, year, offsetAt) {
  const [first, end] = [year, year + 1].map((own) => new Date(0).setUTCFullYear(own, 0, 1));
  const noons = Array.from({ length: (end - first) / DAY }, (_, index) => first + (index + 0.5) * DAY);
  // A zone that crossed the date line has left a date out.
  const exists = (/** @type {number} */ noon) =>
    [noon - DAY, noon + DAY].some((near) => Math.abs(offsetAt(noon - offsetAt(near)) - offsetAt(near)) < DAY / 2);
  const dates = noons.filter(exists).map((noon) => isoText(noon).split("T")[0]);
  const days = sun.sunEventsArray(dates, lat, lon, { timezone: zone, delta_t });
  const behindTheSkyline = (/** @type {number} */ transit) => {
    if (!skyline) return [];
    const lit = spansOfDay(sun, { lat, lon, delta_t, skyline }, Math.round(transit)).filter(({ isSun }) => isSun);
    const hours = lit.reduce((sum, { start, end }) => sum + (end - start) / HOUR, 0);
    return [localText(lit[0]?.start ?? NaN, offsetAt), localText(lit.at(-1)?.end ?? NaN, offsetAt), hours.toFixed(4)];
  };
  const rows = dates.map((date, row) => [
    date,
    ...[days.sunrise, days.transit, days.sunset].map((times) => localText(times[row], offsetAt)),
    days.kind[row],
    clockText(days.day_length[row]),
    ...[days.transit_altitude, days.sunrise_azimuth, days.sunset_azimuth].map(
      (angles) => (Number.isNaN(angles[row]) ? "" : angles[row].toFixed(4)),
    ),
    ...behindTheSkyline(days.transit[row]),
  ]);
  const header = ["date", ...Object.keys(days), ...(skyline ? ["first_sun", "last_sun", "sun_hours"] : [])];
  return [header, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}
