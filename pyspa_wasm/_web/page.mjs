// Reads the form, shows the results, and keeps the form's state in the URL.
import { readCoordinate, splitPair } from "./coordinates.mjs";
import { draw } from "./diagram.mjs";
import { readSkyline, spansOfDay } from "./skyline.mjs";
import {
  _AMBIGUOUS_ZONE as AMBIGUOUS_ZONE, _instantsOf as instantsOf, _offsetsOf as offsetsOf,
  _pointsOf as pointsOf, _withoutSaving as withoutSaving, load,
} from "./spa.mjs";
import { yearAsCsv } from "./year.mjs";

const MINUTE = 6e4, DAY = 1440 * MINUTE;
// No zone on land is much over three hours from its sun.
const FARTHEST_ZONE_HOURS = 3.25;
const LONGEST_IN_ADDRESS = 2000, LARGEST_FILE = 4e6;
const POLAR = {
  polar_day: "Polar day: the sun does not set.",
  polar_night: "Polar night: the sun does not rise.",
};
const sun = await load(), form = document.forms[0], byId = (id) => document.getElementById(id);
const clock = (wall, length) => new Date(wall).toISOString().slice(-13).slice(0, length);

const READERS = {
  lat: (text) => readCoordinate("lat", text),
  lon: (text) => readCoordinate("lon", text),
  zone(text) {
    const zone = /^[+-]?\d\d?(\.(0|5|25|75)0?)?$/.test(text) ? Number(text) : text;
    try {
      offsetsOf(zone);
    } catch {
      const cause = AMBIGUOUS_ZONE.test(text) ? `${text} has more than one meaning. ` : "";
      throw new Error(`${cause}Give a name such as Europe/Oslo, or an offset such as -7 or +05:30.`);
    }
    return zone;
  },
  date(text, { zone = 0 }) {
    try {
      if (/^-?\d{4}-\d\d-\d\d$/.test(text)) return sun.sunEvents(text, 0, 0, { timezone: zone }) && text;
    } catch { /* explained below */ }
    throw new Error("Give a date that exists there, as 2025-06-21, in the years -2000 to 6000.");
  },
  delta_t(text) {
    const seconds = Number(text || 67);
    if (!(Math.abs(seconds) <= 1e5)) throw new Error("Give seconds from -100000 to 100000, or nothing for 67.");
    return seconds;
  },
  skyline(text) {
    const skyline = text ? readSkyline(text, byId("azimuth_from").value) : undefined;
    return skyline && pointsOf(skyline) && skyline;
  },
};

function explain(name, message) {
  byId(`${name}-error`).textContent = message;
  byId(name).setAttribute("aria-invalid", String(Boolean(message)));
}

function readForm() {
  const values = {};
  for (const [name, read] of Object.entries(READERS)) {
    try {
      values[name] = read(byId(name).value.trim(), values);
      explain(name, "");
    } catch (error) {
      explain(name, error.message);
    }
  }
  return Object.keys(READERS).every((name) => name in values) ? values : null;
}

function list(id, rows) {
  const cell = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  byId(id).replaceChildren(...rows.flatMap(([name, value]) => [cell("dt", name), cell("dd", value)]));
}

function localTime(time, zone, midnight) {
  if (time === null) return "none";
  const wall = Math.round((+time + offsetsOf(zone)(time)) / 1000) * 1000;
  return clock(wall, 8) + (wall < midnight ? ", the day before" : wall >= midnight + DAY ? ", the next day" : "");
}

const degrees = (angle) => (Number.isNaN(angle) ? "none" : `${angle.toFixed(2)}°`);

function duration(length) {
  const minutes = Math.round(length / MINUTE);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function warnOfZone({ lon, zone }, time) {
  const offset = withoutSaving(offsetsOf(zone)(time), time, offsetsOf(zone));
  const apart = Math.abs(offset / 3.6e6 - lon / 15) % 24, hours = Math.min(apart, 24 - apart);
  byId("zone-warning").textContent = hours < FARTHEST_ZONE_HOURS ? ""
    : `This time zone is about ${Math.round(hours)} hours away from that longitude. Check the zone, and that west is negative.`;
}

function showShade(values, day, midnight) {
  byId("shade").hidden = !values.skyline;
  if (!values.skyline) return undefined;
  const spans = spansOfDay(sun, values, day), local = (time) => localTime(time, values.zone, midnight);
  const sunshine = spans.reduce((sum, { start, end, isSun }) => sum + (isSun ? end - start : 0), 0);
  list("spans", [
    ...spans.map(({ start, end, isSun }) => [isSun ? "Sun" : "Shade", `${local(start)} to ${local(end)}`]),
    ["Direct sun in all", duration(sunshine)],
  ]);
  const paths = spans.map(({ start, end, isSun }) => {
    const steps = Math.ceil((end - start) / (4 * MINUTE)), times = Array.from({ length: steps + 1 }, (_, step) => start + (end - start) * step / steps);
    return { ...sun.position(times, values.lat, values.lon, { fields: ["altitude", "azimuth"], delta_t: values.delta_t }), isSun };
  });
  return { points: pointsOf(values.skyline), paths };
}

function showDay({ lat, lon, zone, date, delta_t }, midnight) {
  const events = (horizon) => sun.sunEvents(date, lat, lon, { timezone: zone, horizon, delta_t }), day = events();
  const local = (time) => localTime(time, zone, midnight);
  const twilights = ["Civil", "Nautical", "Astronomical"].map((name) => [name, events(name.toLowerCase())]);
  byId("kind").textContent = POLAR[day.kind] ?? "";
  list("events", [
    ...twilights.map(([name, { sunrise }]) => [`${name} dawn`, local(sunrise)]).reverse(),
    ["Sunrise", local(day.sunrise)], ["Solar noon", local(day.transit)], ["Sunset", local(day.sunset)],
    ...twilights.map(([name, { sunset }]) => [`${name} dusk`, local(sunset)]),
    ["Length of day", duration(day.day_length)],
    ["Azimuth of sunrise", degrees(day.sunrise_azimuth)], ["Azimuth of sunset", degrees(day.sunset_azimuth)],
  ]);
  return day;
}

function show(values) {
  const { lat, lon, zone, date, delta_t } = values, [, year, month, day] = /(.+)-(..)-(..)/.exec(date);
  const midnight = new Date(0).setUTCFullYear(year, month - 1, day), offsetAt = offsetsOf(zone);
  const wall = midnight + byId("time").value * MINUTE, instants = instantsOf(wall, offsetAt);
  const remarks = ["The clocks skip this time; it is shown as if they had not.", "", "The clocks repeat this time; the first is shown."];
  byId("time-error").textContent = remarks[instants.length];

  const fields = ["altitude", "azimuth", "zenith", "declination", "eot"];
  const now = sun.position(instants[0] ?? wall - offsetAt(wall - DAY), lat, lon, { fields, delta_t });
  const [altitude, azimuth, zenith, declination, eot] = fields.map((name) => now[name][0]);
  list("position", [
    ["Altitude", `${altitude.toFixed(2)}°`], ["Azimuth, from north", `${azimuth.toFixed(2)}°`],
    ["Zenith angle", `${zenith.toFixed(2)}°`], ["Declination", `${declination.toFixed(2)}°`],
    ["Equation of time", `${eot.toFixed(2)} min`], ["ΔT in use", `${delta_t} s`],
  ]);
  warnOfZone(values, wall);
  const around = (noon) => sun.position(Array.from({ length: 721 }, (_, step) => +noon + (2 * step - 720) * MINUTE), lat, lon, { fields, delta_t });
  const solstices = ["06", "12"].map((month) => around(sun.sunEvents(`${year}-${month}-21`, lat, lon, { timezone: 0 }).transit));
  const events = showDay(values, midnight);
  draw(document.querySelector("svg"), around(events.transit), solstices, azimuth, altitude, showShade(values, events, midnight));
}

function update() {
  const time = clock(byId("time").value * MINUTE, 5);
  let values = readForm();
  byId("clock").textContent = time;
  byId("time").setAttribute("aria-valuetext", time);
  if (document.activeElement !== byId("typed-time")) {
    byId("typed-time").value = time;
    explain("typed-time", "");
  }
  if (document.activeElement !== byId("picker")) byId("picker").value = /^\d{4}-\d\d-\d\d$/.test(values?.date) ? values.date : "";
  byId("zone-warning").textContent = "";
  try {
    if (values) show(values);
  } catch (error) {
    if (error.code !== 1) throw error;
    explain("date", "That day reaches outside the years -2000 to 6000.");
    values = null;
  }
  byId("results").hidden = !values;
  return time;
}

/** A saved address may hold an abbreviation that is now refused. It opens as it did, in Intl's zone. */
function zoneOfOldAddress(timeZone) {
  if (!AMBIGUOUS_ZONE.test(timeZone)) return undefined;
  try {
    return Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined; // Intl does not know it either
  }
}

function restore() {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone, given = new URLSearchParams(location.search);
  const usual = { lat: "51.4769", lon: "0", zone: given.has("lat") ? zone : "Europe/London", date: new Date().toISOString().slice(0, 10) };
  for (const name in usual) byId(name).value = given.get(name) ?? usual[name];
  const time = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(given.get("time") ?? "12:00");
  byId("time").value = time ? time[1] * 60 + Number(time[2]) : 720;
  for (const name of ["skyline", "delta_t"]) byId(name).value = given.get(name) ?? "";
  byId("azimuth_from").value = given.get("azimuth_from") ?? "north";
  byId("azimuth_from").value ||= "north";
  byId("more").open = given.has("skyline") || given.has("delta_t");
  const abbreviation = byId("zone").value.trim(), meant = zoneOfOldAddress(abbreviation);
  if (meant) byId("zone").value = meant;
  update();
  if (meant) byId("zone-warning").textContent = `The address's zone ${abbreviation} has more than one meaning. It is shown as ${meant}: check that.`;
  if (!time) byId("time-error").textContent = "The address has no time such as 09:30, so noon is shown.";
}

let waiting;
function changed() {
  const state = new URLSearchParams({ ...Object.fromEntries(new FormData(form)), time: update() });
  const skyline = byId("skyline").value.trim();
  if (byId("delta_t").value.trim()) state.set("delta_t", byId("delta_t").value.trim());
  if (skyline && skyline.length <= LONGEST_IN_ADDRESS) {
    state.set("skyline", skyline);
    state.set("azimuth_from", byId("azimuth_from").value);
  }
  clearTimeout(waiting); // browsers limit how often the address may change
  waiting = setTimeout(() => history.replaceState(null, "", `?${state}`), 100);
}

function takePair(field) {
  const pair = splitPair(field.value);
  if (pair) [byId("lat").value, byId("lon").value] = pair;
}

function takeTypedTime() {
  const [, hour, minute = 0, half] = /^(\d\d?)(?:[:.h]?([0-5]\d))? ?(?:([ap])\.?m?\.?)?$/i.exec(byId("typed-time").value.trim()) ?? [];
  const isTime = half ? hour >= 1 && hour <= 12 : hour <= 23;
  explain("typed-time", isTime ? "" : "Give a time such as 09:30 or 4:15 pm.");
  if (isTime) byId("time").value = (half ? hour % 12 + (/p/i.test(half) ? 12 : 0) : hour) * 60 + Number(minute);
}

function takeNow() {
  try {
    const wall = Date.now() + offsetsOf(READERS.zone(byId("zone").value.trim()))(Date.now());
    byId("date").value = new Date(wall).toISOString().slice(0, 10);
    byId("time").value = Math.floor(wall % DAY / MINUTE);
  } catch { /* the zone's own field explains it */ }
  changed();
}

function takeLocation() {
  const say = (text) => { byId("locate-error").textContent = text; };
  const refuse = () => say("The browser did not give your location. Allow it for this page, or type the coordinates.");
  say("");
  if (!navigator.geolocation) return refuse();
  return navigator.geolocation.getCurrentPosition(({ coords }) => {
    byId("lat").value = coords.latitude.toFixed(4);
    byId("lon").value = coords.longitude.toFixed(4);
    byId("zone").value = Intl.DateTimeFormat().resolvedOptions().timeZone;
    changed();
  }, refuse, { timeout: 20000 });
}

async function takeFile() {
  const [file] = byId("skyline-file").files;
  if (!file) return;
  if (file.size > LARGEST_FILE) return explain("skyline", "That file is over 4 MB, and a skyline takes 3,600 points.");
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
  byId("skyline").value = new TextDecoder(encoding).decode(bytes);
  changed();
}

function download() {
  const values = readForm(), year = Number(values.date.slice(0, -6));
  const file = new Blob([yearAsCsv(sun, values, year, offsetsOf(values.zone))], { type: "text/csv" });
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: `sun-${year}.csv` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MINUTE);
}

for (const field of [byId("lat"), byId("lon")]) {
  // While a pair is being typed, "48.8584, 2" is one already. So that waits for the field to be left.
  field.addEventListener("input", ({ inputType, data }) => {
    if (inputType === "insertFromPaste" || inputType === "insertFromDrop" || data?.length > 1) takePair(field);
  });
  field.addEventListener("change", () => {
    takePair(field);
    changed();
  });
}
byId("typed-time").addEventListener("input", takeTypedTime);
byId("picker").addEventListener("input", () => { byId("date").value = byId("picker").value || byId("date").value; });
byId("now").addEventListener("click", takeNow);
byId("locate").addEventListener("click", takeLocation);
byId("skyline-file").addEventListener("change", takeFile);
byId("download").addEventListener("click", download);
form.addEventListener("input", changed);
form.addEventListener("submit", (event) => event.preventDefault());
byId("zones").append(...(Intl.supportedValuesOf?.("timeZone") ?? []).map((name) => new Option(name)));
byId("status").remove();
restore();
