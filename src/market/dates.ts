// A calendar date is a whole number of days since 1970-01-01. A time is years from valuation, ACT/365F.
import { MOST_YEARS } from "../schema/common.js";
import { PricingError, refusal } from "../schema/problem.js";

export type DateQuote = number | string;

/** Two times this close are the same date. */
export const SAME_TIME = 1e-9;

const DAYS_A_YEAR = 365;
const MOST_DAYS = MOST_YEARS * 365.25;
const DAY_MS = 86_400_000;

/** `month` counts from 1, and may run past 12 into later years. */
export function dayOf(year: number, month: number, day: number): number {
  // Counting years from March puts the leap day last.
  const months = year * 12 + month - 3;
  const y = Math.floor(months / 12);
  const leapDays = Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400);
  return 365 * y + leapDays + Math.floor((153 * (months - 12 * y) + 2) / 5) + day - 719_469;
}

function digits(text: string, from: number, to: number): number {
  let value = 0;
  for (let i = from; i < to; i++) value = 10 * value + text.charCodeAt(i) - 48;
  return value;
}

/** Takes a date that the schema has passed. */
export function parseDay(text: string): number {
  return dayOf(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10));
}

export function civilDate(day: number): { year: number; month: number; day: number } {
  const date = new Date(day * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Turns dates into times from one valuation date. */
export class Clock {
  private readonly today: number | undefined;

  constructor(valuationDate: string | undefined) {
    this.today = valuationDate === undefined ? undefined : parseDay(valuationDate);
  }

  /** `locate` gives the date's JSON Pointer, and is called only for a refusal. */
  time(date: DateQuote, locate: () => string): number {
    if (typeof date === "number") return Math.abs(date) <= SAME_TIME ? 0 : date;
    if (this.today === undefined)
      throw new PricingError("invalid-request", [
        { pointer: "/market/valuationDate", detail: `The calendar date ${date} needs a valuationDate: add it.` },
        {
          pointer: locate(),
          detail: `${date} is a calendar date: add market.valuationDate, or give years from valuation.`,
        },
      ]);
    const days = parseDay(date) - this.today;
    if (Math.abs(days) > MOST_DAYS)
      throw refusal("invalid-request", locate(), `${date} is over ${MOST_YEARS} years from valuation: check its year.`);
    return days / DAYS_A_YEAR;
  }

  timeOfDay(day: number): number {
    return (day - (this.today ?? Number.NaN)) / DAYS_A_YEAR;
  }

  /** The calendar date at a time, if there is one. Else the time. */
  date(time: number): DateQuote {
    const days = Math.round(time * DAYS_A_YEAR);
    if (this.today === undefined || Math.abs(days / DAYS_A_YEAR - time) > SAME_TIME) return time;
    return new Date((this.today + days) * DAY_MS).toISOString().slice(0, -14);
  }
}
