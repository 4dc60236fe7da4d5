// Angles are degrees; latitude is positive north and longitude positive east. A value out of range
// throws a RangeError with NREL's `code`, and one of the wrong kind a TypeError.

export const SPA_ZA: 0, SPA_ZA_INC: 1, SPA_ZA_RTS: 2, SPA_ALL: 3;

/** One value for all rows, or one for each. NaN and null are missing, and give NaN. */
export type Numbers = number | ArrayLike<number | null>;
/** Hours east of UTC, an offset such as "+05:30", or an IANA name. */
export type Zone = number | string;
/** Such as Temporal's Instant and ZonedDateTime, Luxon's DateTime, or a value of Moment or Day.js. */
export type Instant = { readonly epochMilliseconds: number } | { toMillis(): number } | { toDate(): Date };
/** Temporal's PlainDate and PlainDateTime, which are read as their text is. */
export interface PlainTime { readonly [Symbol.toStringTag]: "Temporal.PlainDate" | "Temporal.PlainDateTime" }
/** A Date, Unix milliseconds, ISO 8601 text, or an object. Text without an offset needs `timezone`. */
export type When = Date | number | string | Instant | PlainTime;
/** One time for all rows, or one for each. NaN and null are missing. */
export type Times = When | ArrayLike<When | null>;
/** One zone for all rows, or one for each. */
export type Zones = Zone | ArrayLike<Zone | null>;
/** The true altitude of the sun's centre. By default, that of its upper limb on a level horizon. */
export type Horizon = number | "civil" | "nautical" | "astronomical" | "golden";

/** Straight between its points, eastward from north. An azimuth given twice is a vertical edge. */
export interface Skyline { azimuths: ArrayLike<number>; altitudes: ArrayLike<number> }

/** A skyline for each row. A row with a NaN or null altitude is missing. */
export interface SkylineGrid {
  /** 4 to 3,600 distinct directions, eastward from north, with no gap of over 90 degrees. */
  azimuths: ArrayLike<number>;
  /** One row after another, each with an altitude for every azimuth. */
  altitudes: ArrayLike<number | null>;
  /** The true azimuth of the map's north, which is added to the azimuths. */
  grid_north?: Numbers;
}

/** `sunlit_time` is Unix milliseconds, and the durations are milliseconds. */
export type SunlightField =
  | "sunlit_fraction" | "sunlit_time" | "mean_cos_zenith" | "toa_irradiance" | "sunlit_duration"
  | "surface_duration" | "mean_cos_incidence" | "shaded_fraction";

/** `lower_transit` is the solar midnight that ends the day. */
export type EventField = keyof SunEvents | "lower_transit";

export type AroundField = "last_sunrise" | "last_sunset" | "next_sunrise" | "next_sunset";

export type Field =
  | "zenith" | "altitude" | "true_zenith" | "true_altitude" | "cos_zenith" | "azimuth"
  | "azimuth_astro" | "incidence" | "eot" | "declination" | "right_ascension" | "hour_angle"
  | "distance" | "cos_east" | "cos_north" | "phase";

/** A missing row's is "". */
export type Phase = "day" | "civil" | "nautical" | "astronomical" | "night" | "";
type Columns<F extends string> = { [Name in F]: Name extends "phase" ? Phase[] : Float64Array };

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
  /** In its place, for `position` and `sunlight`: eastward from north. */
  surface_azimuth?: Value;
}

export interface EventOptions extends EarthOptions {
  horizon?: Horizon;
  timezone?: Zone;
}

export interface SearchOptions extends Omit<PositionOptions, "slope" | "azm_rotation" | "surface_azimuth"> {
  timezone?: Zone;
}

export interface SunlightOptions extends PositionOptions<Numbers> {
  /** Milliseconds, or text such as "1h" or "PT15M"; up to 366 days. */
  interval: number | string | ArrayLike<number | string | null>;
  /** Where each time stands in its interval. */
  label: "start" | "center" | "end";
  /** Sunlit means above this, or else above `skyline`. */
  horizon?: Horizon | Numbers;
  skyline?: Skyline | SkylineGrid;
  /** W/m² at 1 AU. */
  solar_constant?: Numbers;
  timezone?: Zones;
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

/** The altitude is refracted. */
export interface AzimuthCrossing { time: Date; altitude: number }

export interface Sun {
  /** One instant, as the package solar-spa gives it. */
  spa(when: When | CalendarTime, latitude: number, longitude: number,
      options?: PositionOptions & { timezone?: number; function?: number }): SpaResult;
  /** Many rows. `timezone` is only for text without an offset. */
  position<F extends Field = "zenith" | "azimuth">(
    times: Times, latitude: Numbers, longitude: Numbers,
    options?: PositionOptions<Numbers> & { fields?: F | readonly F[]; timezone?: Zones }): Columns<F>;
  /** The sun over intervals. A field of `position` is taken at `sunlit_time`. */
  sunlight<F extends Field | SunlightField = "zenith" | "azimuth" | "sunlit_fraction">(
    times: Times, latitude: Numbers, longitude: Numbers,
    options: SunlightOptions & { fields?: F | readonly F[] }): Columns<F>;
  /** The solar day of a date, such as "2025-06-21", in `timezone`; or for "solar", in mean solar time. */
  sunEvents(date: When, latitude: number, longitude: number,
            options: EventOptions & { timezone: Zone }): SunEvents;
  /** Many dates or sites. Times are Unix milliseconds, and NaN where absent; a missing row's kind is "". */
  sunEventsArray<F extends EventField = keyof SunEvents>(
    dates: Times, latitude: Numbers, longitude: Numbers,
    options: EarthOptions<Numbers> & { timezone: Zones; horizon?: Horizon | Numbers; fields?: F | readonly F[] },
  ): { [Name in F]: Name extends "kind" ? (SunEvents["kind"] | "")[] : Float64Array };
  /** The crossings on each side of each time: last <= time < next. Unix milliseconds, or NaN where a year holds none. */
  eventsAround<F extends AroundField = AroundField>(
    times: Times, latitude: Numbers, longitude: Numbers,
    options?: EarthOptions<Numbers> & { timezone?: Zones; horizon?: Horizon | Numbers; fields?: F | readonly F[] },
  ): { [Name in F]: Float64Array };
  /** From `start` up to but not including `end`. A bare date is that day's first moment. */
  crossings(start: When, end: When, latitude: number, longitude: number,
            options?: EventOptions & SearchOptions & { skyline?: Skyline }): Crossing[];
  /** Every pass of an azimuth, eastward from north, at night too. */
  azimuthCrossings(start: When, end: When, latitude: number, longitude: number, azimuth: number,
                   options?: SearchOptions): AzimuthCrossing[];
}

/** Starts the kernel, from spa.wasm beside this module, or from its URL, path, bytes, Response or Module. */
export function load(source?: string | object | PromiseLike<object>): Promise<Sun>;
