// Makes the public calls that parity_public.py lists, and gives all their numbers end to end.

const WORDS = ["normal", "polar_day", "polar_night", "day", "civil", "nautical", "astronomical", "night", ""];

/**
 * @param {unknown} result
 * @returns {number[]}
 */
function numbersIn(result) {
  if (typeof result === "string") return [WORDS.indexOf(result)];
  if (result === null) return [NaN];
  if (typeof result !== "object" || result instanceof Date) return [Number(result)];
  return Object.values(result).flatMap(numbersIn);
}

/**
 * @param {Record<string, (...given: unknown[]) => unknown>} sun
 * @param {{ name: string, given: unknown[] }[]} calls
 */
export function runCalls(sun, calls) {
  const numbers = calls.flatMap(({ name, given }) => numbersIn(sun[name](...given)));
  return new Uint8Array(Float64Array.from(numbers).buffer);
}
