// Times spa.mjs beside its peers from npm, for javascript.py. It prints JSON.
import * as SunCalc from "suncalc";
import { getSolarPosition, getSunTimes } from "sunrise-sunset-js";
import * as Astronomy from "astronomy-engine";
import { load } from "../pyspa_wasm/spa.mjs";

const MINUTE = 6e4, DAY = 1440 * MINUTE;
const LATITUDE = 39.74, LONGITUDE = -105.18, ZONE = "America/Denver", LIMB = -0.83337;
const WARM_UP_LAPS = 5, LAPS = 10;

const sun = await load(), observer = new Astronomy.Observer(LATITUDE, LONGITUDE, 0);
const minutes = Array.from({ length: 20_000 }, (_, row) => new Date(Date.UTC(2025, 0, 1, 15) + row * MINUTE));
const noons = Array.from({ length: 3000 }, (_, row) => new Date(Date.UTC(2020, 0, 1, 19) + row * DAY));
// More days than the kernel keeps, so that no lap gains from the one before.
const otherDays = Float64Array.from({ length: 42_000 }, (_, row) => Date.UTC(5000, 0) + row * DAY);

// Errors are judged on the same year for every package, however few rows it is timed on.
const checkedTimes = Array.from({ length: 2000 }, (_, row) => new Date(+minutes[0] + row * 263 * MINUTE));
const checkedNoons = noons.slice(0, 366);

/** @typedef {(time: Date) => number} One */
/** @typedef {{ rows: number, run: () => unknown, error: () => number | null }} Trial */

/** @param {One} altitudeAt Refracted. Formulas for the air part below 5 degrees. */
function altitudeError(altitudeAt) {
  const exact = sun.position(checkedTimes, LATITUDE, LONGITUDE, { fields: "altitude" }).altitude;
  return Math.max(...checkedTimes.map((time, row) => exact[row] > 5 ? Math.abs(altitudeAt(time) - exact[row]) : 0));
}

/** @param {One} sunriseOf The error is the seconds that the sun then needs to the horizon. */
function sunriseError(sunriseOf) {
  const sunrises = checkedNoons.map(sunriseOf);
  const [then, later] = [0, 1000].map((step) =>
    sun.position(sunrises.map((time) => time + step), LATITUDE, LONGITUDE, { fields: "true_altitude" }).true_altitude);
  return Math.max(...then.map((altitude, row) => Math.abs((altitude - LIMB) / (later[row] - altitude))));
}

/**
 * @param {Date[]} times
 * @param {One} one
 * @param {(one: One) => number | null} errorOf
 * @returns {Trial}
 */
const loop = (times, one, errorOf) => ({ rows: times.length, run: () => times.map(one), error: () => errorOf(one) });

/** @param {Date} time */
function astronomyAltitude(time) {
  const { ra, dec } = Astronomy.Equator(Astronomy.Body.Sun, time, observer, true, true);
  return Astronomy.Horizon(time, observer, ra, dec, "normal").altitude;
}

/** @param {Date} noon */
function astronomySunrise(noon) {
  const midnight = new Date(+noon - DAY / 2), { Sun } = Astronomy.Body;
  Astronomy.SearchHourAngle(Sun, observer, 0, midnight);
  Astronomy.SearchRiseSet(Sun, observer, -1, midnight, 1);
  return Number(Astronomy.SearchRiseSet(Sun, observer, 1, midnight, 1)?.date);
}

const allAngles = [...SunCalc.times];

/**
 * By default getTimes finds the twilights too. Its fastest route to our work leaves them out.
 * @param {number} angles
 * @param {Trial} trial
 * @returns {Trial}
 */
function withAngles(angles, trial) {
  const run = () => {
    SunCalc.times.splice(0, Infinity, ...allAngles.slice(0, angles));
    return trial.run();
  };
  return { ...trial, run };
}

// Our positions are the reference here. docs/validation.md holds them to NREL's.
const notJudged = () => null;
const positionPeers = {
  suncalc: loop(minutes, (time) => SunCalc.getPosition(time, LATITUDE, LONGITUDE).altitude, altitudeError),
  "sunrise-sunset-js": loop(minutes.slice(0, 720), (time) => Number(getSolarPosition(LATITUDE, LONGITUDE, time)?.elevation), altitudeError),
  "astronomy-engine": loop(minutes.slice(0, 2000), astronomyAltitude, altitudeError),
};
const getTimes = loop(noons, (noon) => Number(SunCalc.getTimes(noon, LATITUDE, LONGITUDE).sunrise), sunriseError);
const dayPeers = {
  suncalc: withAngles(allAngles.length, getTimes),
  "suncalc, sunrise angle only": withAngles(1, getTimes),
  "sunrise-sunset-js": loop(noons.slice(0, 200), (noon) => Number(getSunTimes(LATITUDE, LONGITUDE, noon, { timezoneId: ZONE }).sunrise), sunriseError),
  "astronomy-engine": loop(noons.slice(0, 100), astronomySunrise, sunriseError),
};
const stamps = Float64Array.from(minutes, Number), sites = Float64Array.from(minutes, (_, row) => LONGITUDE + row / 1000);

/** @type {Record<string, Record<string, Trial>>} */
const works = {
  "one position": {
    "pyspa-wasm": loop(minutes, (time) => sun.position(time, LATITUDE, LONGITUDE).zenith[0], notJudged),
    ...positionPeers,
  },
  "one day in a named zone": {
    "pyspa-wasm": loop(noons, (noon) => Number(sun.sunEvents(noon, LATITUDE, LONGITUDE, { timezone: ZONE }).sunrise), sunriseError),
    ...dayPeers,
  },
  "an array of positions": {
    "pyspa-wasm": { rows: stamps.length, run: () => sun.position(stamps, LATITUDE, LONGITUDE), error: notJudged },
    ...positionPeers,
  },
  "one day at an array of sites": {
    "pyspa-wasm": {
      rows: sites.length,
      run: () => sun.sunEventsArray(noons[0], LATITUDE, sites, { timezone: ZONE, fields: ["sunrise", "transit", "sunset"] }),
      error: notJudged,
    },
    suncalc: withAngles(1, {
      rows: sites.length,
      run: () => Array.from(sites, (longitude) => Number(SunCalc.getTimes(noons[0], LATITUDE, longitude).sunrise)),
      error: notJudged,
    }),
  },
};

/** @param {Trial} trial */
function nanosecondsEach({ rows, run }) {
  const start = performance.now();
  run();
  return (performance.now() - start) * 1e6 / rows;
}

/**
 * Every other lap goes backwards, so that none gains from its place.
 * @param {Trial[]} trials
 * @param {number} lap
 */
function inTurn(trials, lap) {
  sun.position(otherDays, 0, 0);
  sun.sunEventsArray(otherDays.slice(-2000), 0, 0, { timezone: 0 });
  return lap % 2 ? [...trials].reverse().map(nanosecondsEach).reverse() : trials.map(nanosecondsEach);
}

/** @param {Record<string, Trial>} named */
function race(named) {
  const trials = Object.values(named), errors = trials.map(({ error }) => error());
  const laps = Array.from({ length: WARM_UP_LAPS + LAPS }, (_, lap) => inTurn(trials, lap)).slice(WARM_UP_LAPS);
  return Object.fromEntries(Object.keys(named).map((name, index) => [name, { ns: laps.map((lap) => lap[index]), error: errors[index] }]));
}

console.log(JSON.stringify(Object.fromEntries(Object.entries(works).map(([title, trials]) => [title, race(trials)]))));
