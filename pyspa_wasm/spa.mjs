// The sun in a browser or Node, with the same bits as the Python package. It is one file, so that
// it can be copied beside spa.wasm. spa.d.mts describes each call.

export const SPA_ZA = 0, SPA_ZA_INC = 1, SPA_ZA_RTS = 2, SPA_ALL = 3;

// The order of these is that of SpaSingle in wasm/spa.h.
const CLOCK = ["year", "month", "day", "hour", "minute", "second", "timezone", "calendar"];
const OPTIONS = {
  elevation: 0, pressure: 1013.25, temperature: 15, delta_ut1: 0, delta_t: 67,
  slope: 0, azm_rotation: 0, atmos_refract: 0.5667, function: SPA_ALL,
};
const INPUTS = [...CLOCK, "latitude", "longitude", ...Object.keys(OPTIONS)];
const OUTPUTS = [
  "zenith", "azimuth", "azimuth_astro", "incidence",
  "sunrise", "suntransit", "sunset", "sun_transit_alt", "eot",
];
const INPUT_OF_STATUS = {
  1: "year", 2: "month", 3: "day", 4: "hour", 5: "minute", 6: "second", 7: "delta_t",
  8: "timezone", 9: "longitude", 10: "latitude", 11: "elevation", 12: "pressure",
  13: "temperature", 14: "slope", 15: "azm_rotation", 16: "atmos_refract", 17: "delta_ut1",
  18: "horizon", 19: "function",
};

// And of these, that of SpaRows and SpaDay.
const ROW_INPUTS = [
  "ticks", "shift_ns", "delta_ut1", "delta_t", "latitude", "longitude", "elevation",
  "atmos_refract", "pressure", "temperature", "slope", "azm_rotation",
];
const FIELDS = [
  "zenith", "altitude", "true_zenith", "true_altitude", "azimuth", "azimuth_astro", "incidence",
  "eot", "declination", "right_ascension", "hour_angle", "distance", "cos_zenith",
];
const ROWS = { most: 32768, columnBytes: 262464, constantsAt: 96, inputsAt: 256, outputColumn: 20 };
const DAY_INPUTS = ["latitude", "longitude", "elevation", "delta_ut1", "delta_t", "horizon"];
const KINDS = ["normal", "polar_day", "polar_night"];
const NO_TIME = -(2n ** 63n);

const HORIZONS = { civil: -6, nautical: -12, astronomical: -18, golden: 6 };
const SUN_RADIUS = 0.26667;
const HOUR = 3.6e6, DAY = 24 * HOUR;
const FIRST_TIME = -1450013 * DAY, END_TIME = 1472293 * DAY; // the years -2000 to 6000

// ---- Checks ----

function outOfRange(name, value, code) {
  const hint = name.startsWith("latitude") ? " Are latitude and longitude swapped?" : "";
  return Object.assign(new RangeError(`${name} is ${value}, which is out of range.${hint}`), { code });
}

function number(name, value) {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${typeof value}.`);
  return value;
}

function withDefaults(call, options, names) {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new TypeError(`${unknown} is not an option of ${call}().`);
  return Object.fromEntries(names.map((name) => [name, options[name] === undefined ? OPTIONS[name] : options[name]]));
}

function inYears(name, time) {
  if (!(time >= FIRST_TIME - DAY && time < END_TIME + DAY)) throw outOfRange(`The year of ${name}`, new Date(time).getUTCFullYear(), 1);
  return time;
}

// ---- Zones and times, in Unix milliseconds ----

const formats = new Map();

function writtenOffset(text) {
  const match = /^(?:UTC|GMT)?(?:([+\u2212-])(\d\d?)(?::?([0-5]\d))?(?::([0-5]\d))?)?$/i.exec(text);
  if (!match || !text) return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return (hours * 3600 + minutes * 60 + Number(seconds)) * (sign && sign !== "+" ? -1000 : 1000);
}

/** A function from an instant to the zone's offset. The host's own zone is never used. */
function offsetsOf(timezone) {
  const fixed = typeof timezone === "string" ? writtenOffset(timezone) : timezone * HOUR;
  if (typeof timezone !== "string" && typeof timezone !== "number") {
    throw new TypeError('Pass a timezone: hours east of UTC, or a name such as "America/New_York".');
  }
  if (fixed !== undefined) {
    if (!(Math.abs(fixed) <= 18 * HOUR)) throw outOfRange("timezone", timezone, 8);
    return () => Math.round(fixed);
  }
  try {
    if (!formats.has(timezone)) {
      formats.set(timezone, new Intl.DateTimeFormat("en-US", { timeZone: timezone, timeZoneName: "longOffset" }));
    }
  } catch {
    throw Object.assign(new RangeError(`timezone "${timezone}" is not known. Pass a name such as "America/New_York".`), { code: 8 });
  }
  return (time) => writtenOffset(formats.get(timezone).formatToParts(time).find((part) => part.type === "timeZoneName").value);
}

/** The instants at which a clock shows a time: none if it is skipped, and two if it is repeated. */
function instantsOf(wall, offsetAt) {
  const offsets = new Set([offsetAt(wall - DAY), offsetAt(wall + DAY)]);
  return [...offsets].filter((offset) => offsetAt(wall - offset) === offset).map((offset) => wall - offset);
}

function readText(name, text) {
  const match = /^(\d{4}|[+-]\d{4,6})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(Z|[+-][\d:]+)?)?$/.exec(text);
  const [, year, month, day, hour, minute = 0, second = 0, zone] = match ?? [];
  const date = new Date(new Date(0).setUTCFullYear(year, month - 1, day));
  if (!match || date.getUTCDate() !== +day || date.getUTCMonth() !== month - 1) {
    throw new RangeError(`${name} is "${text}", which is not a date such as "2025-06-21", nor an ISO 8601 time.`);
  }
  const wall = inYears(name, +date + (hour ?? 0) * HOUR + minute * 6e4 + Math.round(second * 1000));
  return { wall, isDate: hour === undefined, instant: zone && wall - offsetsOf(zone === "Z" ? 0 : zone)() };
}

function instantOf(name, when, timezone) {
  if (typeof when !== "string") return inYears(name, when instanceof Date ? when.getTime() : number(name, when));
  const { wall, isDate, instant } = readText(name, when);
  if (instant !== undefined) return instant;
  const offsetAt = offsetsOf(timezone), found = instantsOf(wall, offsetAt);
  if (isDate) return found[0] ?? wall - offsetAt(wall - DAY); // the day's first moment
  if (found.length === 1) return found[0];
  throw new RangeError(`${name} (${when}) is ${found.length ? "repeated" : "skipped"} in ${timezone}. Give it an offset.`);
}

/** 12:00 of a date in standard time, so that every date has one mean noon. */
function noonOf(date, timezone) {
  const offsetAt = offsetsOf(timezone);
  let { wall, instant } = typeof date === "string" ? readText("date", date) : { instant: instantOf("date", date) };
  if (instant !== undefined) wall = instant + offsetAt(instant);
  const noon = Math.floor(wall / DAY) * DAY + DAY / 2;
  const before = offsetAt(noon - DAY), [found] = instantsOf(noon, offsetAt);
  if (found === undefined && offsetAt(noon + DAY) - before >= 23 * HOUR) {
    throw new RangeError(`${date} does not exist in ${timezone}: the zone skips that date.`);
  }
  // Intl does not say what is daylight saving. It is what is gone half a year either side.
  const offset = found === undefined ? before : noon - found;
  const saving = offset - Math.max(offsetAt(noon - 182 * DAY), offsetAt(noon + 182 * DAY));
  return noon - offset + (saving > 0 && saving <= 2 * HOUR ? saving : 0);
}

// For the calculator page only.
export { instantsOf as _instantsOf, offsetsOf as _offsetsOf };

// ---- One instant ----

function clockOf(when, timezone) {
  if (!(when instanceof Date)) {
    if (timezone === undefined) throw new TypeError("Pass a Date, or calendar fields and a timezone.");
    return { hour: 0, minute: 0, second: 0, ...when, timezone, calendar: 0 };
  }
  // A Date holds whole milliseconds, so the offset is rounded to them.
  const offset = typeof timezone === "number" && Number.isFinite(timezone) ? Math.round(timezone * 3.6e6) : 0;
  const local = new Date(when.getTime() + offset);
  return {
    year: local.getUTCFullYear(), month: local.getUTCMonth() + 1, day: local.getUTCDate(),
    hour: local.getUTCHours(), minute: local.getUTCMinutes(),
    second: local.getUTCSeconds() + local.getUTCMilliseconds() / 1000,
    timezone: offset ? offset / 3.6e6 : (timezone ?? 0), calendar: 1,
  };
}

function spa(kernel, when, latitude, longitude, { timezone, ...options } = {}) {
  const block = new Float64Array(kernel.memory.buffer, kernel.spa_single_block(), INPUTS.length + OUTPUTS.length);
  const given = { ...clockOf(when, timezone), latitude, longitude, ...withDefaults("spa", options, Object.keys(OPTIONS)) };
  INPUTS.forEach((name, index) => { block[index] = number(name, given[name]); });
  const code = kernel.spa_single();
  if (code) throw outOfRange(INPUT_OF_STATUS[code], given[INPUT_OF_STATUS[code]], code);
  return Object.fromEntries(OUTPUTS.map((name, index) => [name, block[INPUTS.length + index]]));
}

// ---- Many rows ----

function column(name, values) {
  const isList = Array.isArray(values) || ArrayBuffer.isView(values);
  if (values instanceof Float64Array) return values;
  return Float64Array.from(isList ? values : [values], (value, row) => {
    if (name === "times" && value instanceof Date) return value.getTime();
    return isList && value === null ? NaN : number(isList ? `${name}[${row}]` : name, value);
  });
}

/** Runs some rows, and gives the status. An input of one value is a constant. */
function runRows(kernel, inputs, first, count, fields) {
  const { buffer } = kernel.memory, block = kernel.spa_rows_block(), header = new DataView(buffer, block);
  const slot = (index, varies) => block + (varies ? ROWS.inputsAt + index * ROWS.columnBytes : ROWS.constantsAt + 8 * index);
  let varying = 0;
  inputs.forEach((values, input) => {
    const varies = values.length > 1, some = varies ? values.subarray(first, first + count) : values;
    const index = input && input + 1; // the times fill two inputs
    varying |= varies * (input ? 1 << index : 3);
    const reals = new Float64Array(buffer, slot(index || 1, varies), some.length);
    if (input) return reals.set(some);
    const halves = new Int32Array(buffer, slot(0, varies), 2 * some.length);
    some.forEach((time, row) => {
      const whole = Math.floor(Math.min(Math.max(time, -1e17), 1e17));
      halves[2 * row] = whole;
      halves[2 * row + 1] = Number.isNaN(time) ? 1 << 31 : Math.floor(whole / 2 ** 32);
      reals[row] = Math.round((time - Math.floor(time)) * 1000) * 1000;
    });
  });
  [1, count, 0, varying, fields, 0, 0].forEach((value, word) => header.setUint32(4 * word, value, true));
  [1e6, FIRST_TIME, END_TIME - 1].forEach((value, word) => header.setBigInt64(32 + 8 * word, BigInt(value), true));
  return kernel.spa_rows_position();
}

function position(kernel, times, latitude, longitude, { fields = ["zenith", "azimuth"], ...options } = {}) {
  const asked = [fields].flat(), unknown = asked.find((name) => !FIELDS.includes(name));
  if (unknown !== undefined || !asked.length) throw new TypeError(`${unknown} is not a field. Choose from ${FIELDS.join(", ")}.`);
  const names = ["times", ...ROW_INPUTS.slice(2)];
  const given = { ...withDefaults("position", options, names.filter((name) => name in OPTIONS)), times, latitude, longitude };
  const inputs = names.map((name) => column(name, given[name]));
  const rows = inputs.find((values) => values.length !== 1)?.length ?? 1;
  const odd = inputs.findIndex((values) => values.length !== 1 && values.length !== rows);
  if (odd >= 0) throw new RangeError(`${names[odd]} has ${inputs[odd].length} values. Give one, or one for each of the ${rows} rows.`);

  const results = Object.fromEntries(asked.map((name) => [name, new Float64Array(rows)]));
  const mask = asked.reduce((bits, name) => bits | 1 << FIELDS.indexOf(name), 0);
  for (let first = 0; first < rows; first += ROWS.most) {
    const count = Math.min(ROWS.most, rows - first);
    const code = runRows(kernel, inputs, first, count, mask);
    if (code) {
      let row = first;
      while (runRows(kernel, inputs, row, 1, 0) !== code) row++;
      const name = code === 1 ? "times" : INPUT_OF_STATUS[code], values = inputs[names.indexOf(name)];
      throw values.length > 1 ? outOfRange(`${name}[${row}]`, values[row], code) : outOfRange(name, values[0], code);
    }
    for (const name of asked) {
      const at = kernel.spa_rows_block() + ROWS.inputsAt + (ROWS.outputColumn + FIELDS.indexOf(name)) * ROWS.columnBytes;
      results[name].set(new Float64Array(kernel.memory.buffer, at, count), first);
    }
  }
  return results;
}

// ---- Solar days ----

function dayInputs(call, latitude, longitude, options) {
  const { horizon, atmos_refract, ...rest } = withDefaults(call, options, ["horizon", "atmos_refract", "elevation", "delta_ut1", "delta_t"]);
  if (!(Math.abs(number("atmos_refract", atmos_refract)) <= 5)) throw outOfRange("atmos_refract", atmos_refract, 16);
  if (typeof horizon === "string" && !Object.hasOwn(HORIZONS, horizon)) {
    throw new RangeError(`horizon is "${horizon}"; it must be degrees, or one of ${Object.keys(HORIZONS).join(", ")}.`);
  }
  const degrees = typeof horizon === "string" ? HORIZONS[horizon] : horizon ?? -(SUN_RADIUS + atmos_refract);
  const given = { latitude, longitude, horizon: degrees, ...rest };
  return DAY_INPUTS.map((name) => number(name, given[name]));
}

/** The outputs of SpaDay, as whole numbers and as reals. */
function solveDay(kernel, call, near, inputs) {
  const reals = new Float64Array(kernel.memory.buffer, kernel.spa_day_block(), 26), day = Math.floor(near / DAY);
  reals.set([day, Math.floor(near - day * DAY) * 1e6, ...inputs]);
  const code = kernel[call]();
  if (code) throw outOfRange(INPUT_OF_STATUS[code], inputs[DAY_INPUTS.indexOf(INPUT_OF_STATUS[code])], code);
  return { wholes: new BigInt64Array(reals.buffer, reals.byteOffset + 64, 18), reals: reals.subarray(8) };
}

const dateOf = (microseconds) => (microseconds === NO_TIME ? null : new Date(Math.round(Number(microseconds) / 1000)));

function sunEvents(kernel, date, latitude, longitude, { timezone, ...options } = {}) {
  const inputs = dayInputs("sunEvents", latitude, longitude, options);
  const { wholes, reals } = solveDay(kernel, "spa_date", noonOf(date, timezone), inputs);
  const [sunrise, transit, sunset, kind, length] = wholes;
  const [transit_altitude, sunrise_azimuth, sunset_azimuth] = reals.subarray(5);
  return {
    sunrise: dateOf(sunrise), transit: dateOf(transit), sunset: dateOf(sunset), kind: KINDS[kind],
    day_length: Number(length) / 1000, transit_altitude, sunrise_azimuth, sunset_azimuth,
  };
}

function crossings(kernel, start, end, latitude, longitude, { timezone, ...options } = {}) {
  if (timezone !== undefined) offsetsOf(timezone);
  const first = instantOf("start", start, timezone), last = instantOf("end", end, timezone);
  if (last < first) throw new RangeError("end is before start. Swap them.");
  const inputs = dayInputs("crossings", latitude, longitude, options), found = [];
  for (let near = first - 6e4; near - DAY / 2 - 6e4 < last;) {
    const { wholes } = solveDay(kernel, "spa_day", near, inputs), [startsUp, count, ...times] = wholes.subarray(8);
    times.slice(0, Number(count)).map(dateOf).forEach((time, index) => {
      if (time >= first && time < last) found.push({ time, rising: index % 2 === Number(startsUp) });
    });
    near = +dateOf(wholes[1]) + DAY;
  }
  return found;
}

// ---- Starting ----

async function readFile(path) {
  const files = "node:fs/promises"; // in a variable, with these remarks, so that bundlers leave it alone
  return (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(path);
}

async function moduleOrBytes(source) {
  if (typeof source === "string") {
    if (/^[a-z]:[\\/]|^\\\\/i.test(source)) return readFile(source); // on Windows
    source = new URL(source, globalThis.location?.href ?? import.meta.url);
  }
  if (source.protocol === "file:") return readFile(source);
  if (source.href) source = await fetch(source);
  if (source.ok === false) throw new Error(`Cannot fetch ${source.url}: HTTP ${source.status}`);
  return source.arrayBuffer?.() ?? source;
}

export async function load(source = new URL("./spa.wasm", import.meta.url)) {
  const started = await WebAssembly.instantiate(await moduleOrBytes(await source));
  const kernel = (started.instance ?? started).exports;
  const calls = Object.entries({ spa, position, sunEvents, crossings });
  return Object.fromEntries(calls.map(([name, call]) => [name, call.bind(null, kernel)]));
}
