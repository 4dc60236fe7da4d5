// spa() in a browser or Node, with the same bits as the Python package. Keep it beside spa.wasm.
//
//   const { spa } = await load();
//   spa(new Date(), 40.7128, -74.006, { timezone: -4 }).zenith;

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
  19: "function",
};

async function readBytes(url) {
  const nodeFiles = "node:fs/promises"; // in a variable, so that bundlers leave it alone
  if (url.protocol === "file:") return (await import(nodeFiles)).readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Cannot fetch ${url}: HTTP ${response.status}`);
  return response.arrayBuffer();
}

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

/** Starts the kernel. `source` is the URL of spa.wasm, or its bytes. */
export async function load(source = new URL("spa.wasm", import.meta.url)) {
  if (typeof source === "string") source = new URL(source, globalThis.location?.href ?? import.meta.url);
  const bytes = source instanceof URL ? await readBytes(source) : source;
  const kernel = (await WebAssembly.instantiate(bytes)).instance.exports;
  const length = INPUTS.length + OUTPUTS.length;
  const block = new Float64Array(kernel.memory.buffer, kernel.spa_single_block(), length);

  /**
   * `when` is a Date, or {year, month, day, hour, minute, second} on the clock of `timezone`,
   * Julian before 1582-10-15. `timezone` is hours east of UTC, and 0 by default for a Date.
   */
  function spa(when, latitude, longitude, { timezone, ...options } = {}) {
    const unknown = Object.keys(options).find((name) => !(name in OPTIONS));
    if (unknown) throw new TypeError(`${unknown} is not an option of spa().`);
    const given = { ...clockOf(when, timezone), latitude, longitude, ...options };
    INPUTS.forEach((name, index) => {
      const value = given[name] === undefined ? OPTIONS[name] : given[name];
      if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${typeof value}.`);
      block[index] = value;
    });
    const code = kernel.spa_single();
    if (code) {
      const name = INPUT_OF_STATUS[code];
      throw Object.assign(new RangeError(`${name} is ${given[name]}, which is out of range.`), { code });
    }
    return Object.fromEntries(OUTPUTS.map((name, index) => [name, block[INPUTS.length + index]]));
  }

  return { spa };
}
