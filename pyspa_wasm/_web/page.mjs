// Reads the form, shows the results, and keeps the form's state in the URL.
import { draw } from "./diagram.mjs";
import { _instantsOf as instantsOf, _offsetsOf as offsetsOf, load } from "./spa.mjs";

const MINUTE = 6e4, DAY = 1440 * MINUTE;
const POLAR = {
  polar_day: "Polar day: the sun does not set.",
  polar_night: "Polar night: the sun does not rise.",
};
const sun = await load(), form = document.forms[0], byId = (id) => document.getElementById(id);
const clock = (wall, length) => new Date(wall).toISOString().slice(-13).slice(0, length);

function coordinate(text, limit, sides) {
  const match = /^([+-]?)(\d+[.,]?\d*|[.,]\d+) ?°? ?([NSEW]?)$/.exec(text.toUpperCase().replace("\u2212", "-"));
  const degrees = Number(match?.[2].replace(",", "."));
  if (!(degrees <= limit) || !sides.includes(match[3]) || (match[1] && match[3])) {
    throw new Error(`Give degrees from -${limit} to ${limit}, such as -33.87 or 33.87 ${sides[1]}.`);
  }
  return match[1] === "-" || match[3] === sides[1] ? -degrees : degrees;
}

const READERS = {
  lat: (text) => coordinate(text, 90, "NS"),
  lon: (text) => coordinate(text, 180, "EW"),
  zone(text) {
    const zone = /^[+-]?\d\d?(\.(0|5|25|75)0?)?$/.test(text) ? Number(text) : text;
    try {
      offsetsOf(zone);
    } catch {
      throw new Error("Give a name such as Europe/Oslo, or an offset such as -7 or +05:30.");
    }
    return zone;
  },
  date(text, { zone = 0 }) {
    try {
      if (/^-?\d{4}-\d\d-\d\d$/.test(text)) return sun.sunEvents(text, 0, 0, { timezone: zone }) && text;
    } catch { /* explained below */ }
    throw new Error("Give a date that exists there, as 2025-06-21, in the years -2000 to 6000.");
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

function showDay({ lat, lon, zone, date }, midnight) {
  const events = (horizon) => sun.sunEvents(date, lat, lon, { timezone: zone, horizon }), day = events();
  const local = (time) => {
    if (!time) return "none";
    const wall = Math.round((+time + offsetsOf(zone)(time)) / 1000) * 1000;
    return clock(wall, 8) + (wall < midnight ? ", the day before" : wall >= midnight + DAY ? ", the next day" : "");
  };
  const twilights = ["Civil", "Nautical", "Astronomical"].map((name) => [name, events(name.toLowerCase())]);
  const minutes = Math.round(day.day_length / MINUTE);
  byId("kind").textContent = POLAR[day.kind] ?? "";
  list("events", [
    ...twilights.map(([name, { sunrise }]) => [`${name} dawn`, local(sunrise)]).reverse(),
    ["Sunrise", local(day.sunrise)], ["Solar noon", local(day.transit)], ["Sunset", local(day.sunset)],
    ...twilights.map(([name, { sunset }]) => [`${name} dusk`, local(sunset)]),
    ["Length of day", `${Math.floor(minutes / 60)} h ${minutes % 60} min`],
  ]);
  return day.transit;
}

function show(values) {
  const { lat, lon, zone, date } = values, [, year, month, day] = /(.+)-(..)-(..)/.exec(date);
  const midnight = new Date(0).setUTCFullYear(year, month - 1, day), offsetAt = offsetsOf(zone);
  const wall = midnight + byId("time").value * MINUTE, instants = instantsOf(wall, offsetAt);
  const remarks = ["The clocks skip this time; it is shown as if they had not.", "", "The clocks repeat this time; the first is shown."];
  byId("time-error").textContent = remarks[instants.length];

  const fields = ["altitude", "azimuth", "zenith", "declination", "eot"];
  const now = sun.position(instants[0] ?? wall - offsetAt(wall - DAY), lat, lon, { fields });
  const [altitude, azimuth, zenith, declination, eot] = fields.map((name) => now[name][0]);
  list("position", [
    ["Altitude", `${altitude.toFixed(2)}°`], ["Azimuth, from north", `${azimuth.toFixed(2)}°`],
    ["Zenith angle", `${zenith.toFixed(2)}°`], ["Declination", `${declination.toFixed(2)}°`],
    ["Equation of time", `${eot.toFixed(2)} min`],
  ]);
  const around = (noon) => sun.position(Array.from({ length: 721 }, (_, step) => +noon + (2 * step - 720) * MINUTE), lat, lon, { fields });
  const solstices = ["06", "12"].map((month) => around(sun.sunEvents(`${year}-${month}-21`, lat, lon, { timezone: 0 }).transit));
  draw(document.querySelector("svg"), around(showDay(values, midnight)), solstices, azimuth, altitude);
}

function update() {
  const time = clock(byId("time").value * MINUTE, 5);
  let values = readForm();
  byId("clock").textContent = time;
  byId("time").setAttribute("aria-valuetext", time);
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

function restore() {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone, given = new URLSearchParams(location.search);
  const usual = { lat: "51.4769", lon: "0", zone: given.has("lat") ? zone : "Europe/London", date: new Date().toISOString().slice(0, 10) };
  for (const name in usual) byId(name).value = given.get(name) ?? usual[name];
  const time = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(given.get("time") ?? "12:00");
  byId("time").value = time ? time[1] * 60 + Number(time[2]) : 720;
  update();
  if (!time) byId("time-error").textContent = "The address has no time such as 09:30, so noon is shown.";
}

let waiting;
form.addEventListener("input", () => {
  const state = new URLSearchParams({ ...Object.fromEntries(new FormData(form)), time: update() });
  clearTimeout(waiting); // browsers limit how often the address may change
  waiting = setTimeout(() => history.replaceState(null, "", `?${state}`), 100);
});
form.addEventListener("submit", (event) => event.preventDefault());
byId("zones").append(...(Intl.supportedValuesOf?.("timeZone") ?? []).map((name) => new Option(name)));
byId("status").remove();
restore();
