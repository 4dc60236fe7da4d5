// What the headings of a skyline's text say, by the rules of _skylines/headings.py.

export const AZIMUTH = /^a$|azi|^az\b|bearing|direction/i;
export const HEIGHT = /^h$|h_hor|height|alt|elev|^el\b|h.he|horizon|angle|zenit/i;
const DEGREES = /deg|°|\bgrad\b/i, RADIANS = /\brad(ians?)?\b(?!-?\d)/i, FROM_THE_ZENITH = /zenit/i;
const OTHER_UNITS = /%|percent|\b(m|km|ft|feet|met(er|re)s?|masl|gon|mils?|mrad|tan(gent)?|sine?|cos(ine)?)\b/i;

/** @type {(pattern: RegExp, heading: string) => boolean} Both "height_m" and "azimuthRad" are two words. */
const says = (pattern, heading) => pattern.test(heading.replace(/_|(?<=[a-z])(?=[A-Z])/g, " "));

/** @param {string} heading */
export const statesItsUnit = (heading) => says(DEGREES, heading) || says(RADIANS, heading);

/** @param {string} heading Gives why its column cannot be read, or "". */
export function faultOfUnit(heading) {
  if (says(OTHER_UNITS, heading) && !statesItsUnit(heading)) {
    return "gives a unit other than degrees. Convert the values: a height h at a distance d is atan(h / d).";
  }
  return says(FROM_THE_ZENITH, heading) ? "counts from the zenith. Give 90 less each value, under the heading height." : "";
}

/**
 * The first of those places whose heading has such a word. One that can be read goes before others.
 * @param {RegExp} pattern
 * @param {string[]} header
 * @param {number[]} places
 * @returns {number | undefined}
 */
export function firstNamed(pattern, header, places) {
  const named = places.filter((place) => pattern.test(header[place] ?? ""));
  return named.find((place) => !faultOfUnit(header[place])) ?? named[0];
}

/**
 * @param {number[]} values
 * @param {string} heading
 * @param {string} text All of it.
 */
export function areRadians(values, heading, text) {
  if (says(RADIANS, heading)) return true;
  if (values.every((value) => Math.abs(value) <= 2 * Math.PI) && says(RADIANS, text) && !says(DEGREES, heading)) {
    throw new Error("It speaks of radians. Write (rad) or (deg) after the name of each column.");
  }
  return false;
}
