// Numbers for the eye, and round ones for axes and sliders.
import { spellDate } from "../../src/schema/spellings.js";

const significant = (digits: number): Intl.NumberFormat =>
  new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits, signDisplay: "negative" });
const FORMATS = new Map([2, 4, 6].map((digits) => [digits, significant(digits)]));
const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });
const DAY = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });

const withMinus = (text: string): string => text.replaceAll("-", "−");

/** To that many significant digits, but never rounded above the units. */
export function figure(value: number, digits: 2 | 4 | 6 = 6): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < (digits === 2 ? 1e-6 : 1e-4) || size >= 1e15))
    return withMinus(value.toExponential(Math.min(digits, 4) - 1));
  return withMinus((size >= 10 ** digits ? WHOLE : (FORMATS.get(digits) as Intl.NumberFormat)).format(value));
}

function decimals(value: number, places: number): string {
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return withMinus(value.toLocaleString("en-US", { ...digits, signDisplay: "negative" }));
}

/** A price: six significant digits, and at least two decimals. */
export function amount(value: number): string {
  const size = Math.abs(value);
  if (!(size >= 1e-4 && size < 1e15)) return figure(value);
  return decimals(value, Math.max(5 - Math.floor(Math.log10(size)), 2));
}

/** To the cent. */
export function money(value: number): string {
  return decimals(value, 2);
}

/** To the unit, for sums that stand side by side. */
export function whole(value: number): string {
  return decimals(value, 0);
}

/** Two decimals, so that a column lines up, but for a number too small to show in them. */
export function hundredths(value: number): string {
  return Math.abs(value) < 0.1 ? figure(value, 2) : decimals(value, 2);
}

/** As `26 Feb 2027`. Anything but a date stays as it is. */
export function day(date: unknown): string {
  const spelt = spellDate(String(date));
  const time = /^\d{4}-\d\d-\d\d$/.test(spelt) ? Date.parse(spelt) : Number.NaN;
  return Number.isNaN(time) ? String(date) : DAY.format(time);
}

export function dateOrYears(date: string | number): string {
  return typeof date === "string" ? date : `${figure(date, 4)} ${date === 1 ? "year" : "years"}`;
}

export function signed(value: number, show: (value: number) => string): string {
  return (value > 0 ? "+" : "") + show(value);
}

export function percent(share: number): string {
  return `${figure(100 * share, 4)}%`;
}

/** The ticks of one axis are all in thousands and millions, or none are. */
export function tick(value: number, _index?: number, all: number[] = [value]): string {
  const sizes = Array.from(all, Math.abs);
  const isCompact = Math.max(...sizes) >= 1e4 && sizes.every((size) => size === Number(size.toPrecision(4)));
  return isCompact ? withMinus(COMPACT.format(value)) : figure(value);
}

export function count(number: number, noun: string): string {
  return `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** A sum without the binary noise that adding left in it. `scale` is the size of what was added. */
export function tidy(value: number, scale = value): number {
  return Math.abs(value) < 1e-13 * Math.abs(scale) ? 0 : Number(value.toPrecision(13));
}

/** 1, 2 or 5 times a power of ten, near `size`. It is 1 if there is no size to go by. */
export function roundStep(size: number): number {
  if (!(size > 0 && Number.isFinite(size))) return 1;
  const power = 10 ** Math.floor(Math.log10(size));
  const share = size / power;
  return tidy(power * (share < 1.5 ? 1 : share < 3.5 ? 2 : share < 7.5 ? 5 : 10));
}

/** `centre`, and `each` steps to either side of it. */
export function around(centre: number, step: number, each: number): number[] {
  return Array.from({ length: 2 * each + 1 }, (_, k) =>
    k === each ? centre : tidy(centre + (k - each) * step, centre),
  );
}
