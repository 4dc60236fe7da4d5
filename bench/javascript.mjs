// Times spa.mjs beside its peers from npm, for javascript.py. It prints JSON.
import * as SunCalc from "suncalc";
import { getSolarPosition, getSunTimes } from "sunrise-sunset-js";
import * as Astronomy from "astronomy-engine";
import { load } from "../pyspa_wasm/spa.mjs";

const MINUTE = 6e4, DAY = 1440 * MINUTE;
const LATITUDE = 39.74, LONGITUDE = -105.18, ZONE = "America/Denver", LIMB = -0.83337;
const ROUNDS = Number(process.argv[2] ?? 7);

const sun = await load(), observer = new Astronomy.Observer(LATITUDE, LONGITUDE, 0);
const minutes = Array.from({ length: 100_000 }, (_, row) => new Date(Date.UTC(2025, 0, 1) + row * MINUTE));
// More days than the kernel keeps, so that no round gains from the one before.
const noons = Array.from({ length: 90_000 }, (_, row) => new Date(Date.UTC(1950, 0, 1, 19) + row * DAY));

/** @typedef {{ rows: number, run: () => number[], error: (results: number[]) => number }} Trial */

/** @param {number[]} altitudes Refracted, for the first of `minutes`. Formulas for the air part below 5 degrees. */
function altitudeError(altitudes) {
  const exact = sun.position(minutes, LATITUDE, LONGITUDE, { fields: "altitude" }).altitude;
  return altitudes.reduce((worst, altitude, row) => Math.max(worst, exact[row] > 5 ? Math.abs(altitude - exact[row]) : 0), 0);
}

/** @param {number[]} sunrises The error is the seconds that the sun then needs to the horizon. */
function sunriseError(sunrises) {
  const [then, later] = [0, 1000].map((step) =>
    sun.position(sunrises.map((time) => time + step), LATITUDE, LONGITUDE, { fields: "true_altitude" }).true_altitude);
  return then.reduce((worst, altitude, row) => Math.max(worst, Math.abs((altitude - LIMB) / (later[row] - altitude))), 0);
}

/**
 * @param {Date[]} times
 * @param {(time: Date) => number} one
 * @param {Trial["error"]} error
 * @returns {Trial}
 */
const loop = (times, one, error) => ({ rows: times.length, run: () => times.map(one), error });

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
const isReference = () => 0;
const positionPeers = {
  suncalc: loop(minutes, (time) => SunCalc.getPosition(time, LATITUDE, LONGITUDE).altitude, altitudeError),
  "sunrise-sunset-js": loop(minutes.slice(0, 3000), (time) => Number(getSolarPosition(LATITUDE, LONGITUDE, time)?.elevation), altitudeError),
  "astronomy-engine": loop(minutes.slice(0, 5000), astronomyAltitude, altitudeError),
};
const getTimes = loop(noons, (noon) => Number(SunCalc.getTimes(noon, LATITUDE, LONGITUDE).sunrise), sunriseError);
const dayPeers = {
  suncalc: withAngles(allAngles.length, getTimes),
  "suncalc, sunrise angle only": withAngles(1, getTimes),
  "sunrise-sunset-js": loop(noons.slice(0, 300), (noon) => Number(getSunTimes(LATITUDE, LONGITUDE, noon, { timezoneId: ZONE }).sunrise), sunriseError),
  "astronomy-engine": loop(noons.slice(0, 300), astronomySunrise, sunriseError),
};
const stamps = Float64Array.from(minutes, Number), sites = Float64Array.from(noons, (_, row) => LONGITUDE + row / 1000);

/** @type {Record<string, Record<string, Trial>>} */
const works = {
  "one position": {
    "pyspa-wasm": loop(minutes, (time) => sun.position(time, LATITUDE, LONGITUDE).zenith[0], isReference),
    ...positionPeers,
  },
  "one day in a named zone": {
    "pyspa-wasm": loop(noons, (noon) => Number(sun.sunEvents(noon, LATITUDE, LONGITUDE, { timezone: ZONE }).sunrise), sunriseError),
    ...dayPeers,
  },
  "an array of positions": {
    "pyspa-wasm": { rows: stamps.length, run: () => [sun.position(stamps, LATITUDE, LONGITUDE).zenith[0]], error: isReference },
    ...positionPeers,
  },
  "one day at an array of sites": {
    "pyspa-wasm": {
      rows: sites.length,
      run: () => [sun.sunEventsArray(noons[0], LATITUDE, sites, { timezone: ZONE, fields: ["sunrise", "transit", "sunset"] }).sunrise[0]],
      error: sunriseError,
    },
    suncalc: withAngles(1, {
      rows: sites.length,
      run: () => Array.from(sites, (longitude) => Number(SunCalc.getTimes(noons[0], LATITUDE, longitude).sunrise)),
      error: ([first]) => sunriseError([first]),
    }),
  },
};

/** @param {Trial} trial */
function nanosecondsEach({ rows, run }) {
  const start = performance.now();
  run();
  return (performance.now() - start) * 1e6 / rows;
}

/** @param {Record<string, Trial>} trials They take turns, after a round that lets the engine optimise. */
function race(trials) {
  const errors = Object.values(trials).map(({ run, error }) => error(run()));
  const laps = Array.from({ length: ROUNDS }, () => Object.values(trials).map(nanosecondsEach));
  return Object.fromEntries(Object.keys(trials).map((name, index) => {
    const sorted = laps.map((lap) => lap[index]).sort((a, b) => a - b);
    return [name, { ns: sorted[ROUNDS >> 1], ratios: laps.map((lap) => lap[index] / lap[0]), error: errors[index] }];
  }));
}

console.log(JSON.stringify(Object.fromEntries(Object.entries(works).map(([title, trials]) => [title, race(trials)]))));
