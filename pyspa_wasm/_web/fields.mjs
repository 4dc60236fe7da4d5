// The texts of the time, ΔT and the object's height. Each reader throws its field's message.
import { DAY, HOUR, MINUTE } from "./words.mjs";

// Such as 9, 0930, 14:30:15 or 4.15 pm.
const TIME = /^(\d\d?)(?:[:.h]?([0-5]\d)(?:[:.]([0-5]\d))?)? ?(?:([ap])\.? ?m?\.?)?$/i;
const IN_THOUSANDS = /^[+-]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?$/;
const LARGEST_DELTA_T = 1e5;

/** @param {string} text Gives milliseconds after midnight. */
export function readTime(text) {
  const [, written, minute = 0, second = 0, half] = TIME.exec(text) ?? [];
  const hour = half ? Number(written) % 12 + (/p/i.test(half) ? 12 : 0) : Number(written);
  const time = hour * HOUR + Number(minute) * MINUTE + Number(second) * 1000;
  if (time <= DAY && (!half || (Number(written) >= 1 && Number(written) <= 12))) return time;
  throw new Error("Give a time such as 09:30 or 4:15 pm.");
}

/** @param {string} text With a point or a comma for its decimal mark. */
const numberIn = (text) => Number(text.replace("\u2212", "-").replace(",", "."));

/** @param {string} text */
export function readDeltaT(text) {
  // Today's value has two digits, so this comma may be either mark.
  if (/^[67]\d,\d{3}$/.test(text)) throw new Error(`Write ΔT as ${text.replace(",", ".")} or ${text.replace(",", "")}.`);
  const seconds = numberIn(IN_THOUSANDS.test(text) ? text.replace(/[,' ]/g, "") : text || "67");
  if (Math.abs(seconds) <= LARGEST_DELTA_T) return seconds;
  throw new Error("Give ΔT in seconds from -100,000 to 100,000, or nothing for 67.");
}

/** @param {string} text */
export function readHeight(text) {
  const metres = numberIn(text.replace(/ ?m$/, "") || "1");
  if (metres > 0 && metres <= 1e4 && !IN_THOUSANDS.test(text)) return metres;
  throw new Error("Give a height in metres, such as 1.8.");
}
