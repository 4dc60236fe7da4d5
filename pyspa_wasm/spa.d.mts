// Angles are degrees; latitude is positive north and longitude positive east. A value out of range
// throws a RangeError with NREL's `code`, and one of the wrong kind a TypeError.

export const SPA_ZA: 0, SPA_ZA_INC: 1, SPA_ZA_RTS: 2, SPA_ALL: 3;

/** One value for all rows, or one for each. NaN and null are missing, and give NaN. */
export type Numbers = number | ArrayLike<number | null>;
/** Hours east of UTC, an offset such as "+05:30", or an IANA name. */
export type Zone = number | string;
/** A Date, Unix milliseconds, or ISO 8601 text. Text without an offset needs `timezone`. */
export type When = Date | number | string;

export type Field =
  | "zenith" | "altitude" | "true_zenith" | "true_altitude" | "cos_zenith" | "azimuth"
  | "azimuth_astro" | "incidence" | "eot" | "declination" | "right_ascension" | "hour_angle"
  | "distance";

export interface EarthOptions<Value = number> {
  /** The observer's height in metres. */
  elevation?: Value;
  /** UT1 - UTC, in seconds. */
  delta_ut1?: Value;
  /** TT - UT1, in seconds. */
  delta_t?: Value;
  /** Refraction at the horizon. */
  atmos_refract?: Value;
}

export interface PositionOptions<Value = number> extends EarthOptions<Value> {
  /** Millibars. */
  pressure?: Value;
  /** Degrees Celsius. */
  temperature?: Value;
  /** A surface's tilt from the horizontal. */
  slope?: Value;
  /** Where that surface faces, westward from south. */
  azm_rotation?: Value;
}

export interface EventOptions extends EarthOptions {
  /** The true altitude of the sun's centre. By default, that of its upper limb on a level horizon. */
  horizon?: number | "civil" | "nautical" | "astronomical" | "golden";
  timezone?: Zone;
}

/** On the clock of `timezone`. Dates before 1582-10-15 are Julian. */
export interface CalendarTime {
  year: number; month: number; day: number; hour?: number; minute?: number; second?: number;
}

/** Rise, transit and set are NREL's approximation, in local hours: prefer `sunEvents`. */
export type SpaResult = Record<
  "zenith" | "azimuth" | "azimuth_astro" | "incidence" | "sunrise" | "suntransit" | "sunset"
  | "sun_transit_alt" | "eot",
  number
>;

export interface SunEvents {
  sunrise: Date | null;
  transit: Date;
  sunset: Date | null;
  kind: "normal" | "polar_day" | "polar_night";
  /** Milliseconds. */
  day_length: number;
  transit_altitude: number;
  /** NaN where there is no sunrise. */
  sunrise_azimuth: number;
  sunset_azimuth: number;
}

export interface Crossing { time: Date; rising: boolean }

export interface Sun {
  /** One instant, as the package solar-spa gives it. */
  spa(when: Date | CalendarTime, latitude: number, longitude: number,
      options?: PositionOptions & { timezone?: number; function?: number }): SpaResult;
  /** Many rows. Times are Dates or Unix milliseconds. */
  position<F extends Field = "zenith" | "azimuth">(
    times: Date | number | ArrayLike<Date | number | null>, latitude: Numbers, longitude: Numbers,
    options?: PositionOptions<Numbers> & { fields?: F | readonly F[] }): Record<F, Float64Array>;
  /** The solar day of a date, such as "2025-06-21", in `timezone`. */
  sunEvents(date: When, latitude: number, longitude: number,
            options: EventOptions & { timezone: Zone }): SunEvents;
  /** From `start` up to but not including `end`. A bare date is that day's first moment. */
  crossings(start: When, end: When, latitude: number, longitude: number, options?: EventOptions): Crossing[];
}

/** Starts the kernel, from spa.wasm beside this module, or from its URL, path, bytes, Response or Module. */
export function load(source?: string | object | PromiseLike<object>): Promise<Sun>;
