// A calendar date is a whole number of days since 1970-01-01, and a month a whole number of months since January of the
// year 0. A time is years from valuation, ACT/365F.
import { MOST_YEARS } from "../../schema/common.js";
import { PricingError, refusal } from "../../schema/problem.js";
import { twoDigits } from "../../schema/spellings.js";

export type DateQuote = number | string;

/** Two times this close are the same date. */
export const SAME_TIME = 1e-9;

export const DAYS_A_YEAR = 365;
const MOST_DAYS = MOST_YEARS * 365.25;

/** `month` counts from 1, and may run past 12 into later years. */
export function dayOf(year: number, month: number, day: number): number {
  // Counting years from March puts the leap day last.
  const months = year * 12 + month - 3;
  const y = Math.floor(months / 12);
  const leapDays = Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400);
  return 365 * y + leapDays + Math.floor((153 * (months - 12 * y) + 2) / 5) + day - 719_469;
}

export function monthStart(month: number): number {
  return dayOf(0, month + 1, 1);
}

export function monthOf(day: number): number {
  // No month starts more than three days from where months of the mean length would put it.
  const latest = 1970 * 12 + Math.floor((day + 3) / 30.436875);
  return monthStart(latest) > day ? latest - 1 : latest;
}

export function yearOf(day: number): number {
  return Math.floor(monthOf(day) / 12);
}

/** 0 for Monday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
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

export function parseMonth(text: string): number {
  return 12 * digits(text, 0, 4) + digits(text, 5, 7) - 1;
}

/** The months of `2027-04`, `2027-Q2` or `Cal27`. */
export function parseMonths(text: string): { first: number; count: number } {
  if (text[0] === "C") return { first: 12 * (2000 + digits(text, 3, 5)), count: 12 };
  if (text[5] === "Q") return { first: 12 * digits(text, 0, 4) + 3 * (digits(text, 6, 7) - 1), count: 3 };
  return { first: parseMonth(text), count: 1 };
}

export function formatMonth(month: number): string {
  const year = Math.floor(month / 12);
  return `${String(year).padStart(4, "0")}-${twoDigits(month - 12 * year + 1)}`;
}

export function formatDay(day: number): string {
  const month = monthOf(day);
  return `${formatMonth(month)}-${twoDigits(day - monthStart(month) + 1)}`;
}

/**
 * Turns dates into times from one valuation date. Under a scenario's later date, every time is what it was at the first
 * valuation, less the time elapsed.
 */
export class Clock {
  /** NaN without a valuation date. */
  readonly today: number;
  /** The time of today's close. It is part of the time of every calendar date from the first valuation on. */
  readonly close: number;
  /** Years since the first valuation. */
  readonly elapsed: number;

  constructor(
    private readonly firstDay: number,
    private readonly hoursToClose = 0,
    daysElapsed = 0,
  ) {
    this.today = firstDay + daysElapsed;
    const close = hoursToClose / (24 * DAYS_A_YEAR);
    this.close = close > SAME_TIME ? close : 0;
    this.elapsed = daysElapsed / DAYS_A_YEAR;
  }

  static at(valuationDate: string | undefined, hoursToClose?: number): Clock {
    return new Clock(valuationDate === undefined ? Number.NaN : parseDay(valuationDate), hoursToClose);
  }

  /** This clock on a later day. */
  on(day: number): Clock {
    return new Clock(this.firstDay, this.hoursToClose, day - this.firstDay);
  }

  /** The same calendar, on which today is time 0. */
  withoutHours(): Clock {
    return this.close === 0 ? this : new Clock(this.firstDay, 0, this.today - this.firstDay);
  }

  /** `locate` gives the date's JSON Pointer, and is called only for a refusal. */
  time(date: DateQuote, locate: () => string): number {
    return typeof date === "number" ? this.aged(date) : this.timeOfDay(this.checked(parseDay(date), date, locate));
  }

  /** The time of a number of years from the first valuation. */
  aged(years: number): number {
    const time = years - this.elapsed;
    return Math.abs(time) <= SAME_TIME ? 0 : time;
  }

  /** Before the first valuation. A time below zero that is not history has been passed over by a scenario. */
  isHistory(time: number): boolean {
    return time < -this.elapsed - SAME_TIME;
  }

  /** Where an observation's fixing stands: at its time from the first valuation, without the hours. */
  fixingTime(time: number): number {
    const day = this.close === 0 || this.isHistory(time) ? undefined : this.day(time);
    return day === undefined ? time + this.elapsed : (day - this.firstDay) / DAYS_A_YEAR;
  }

  /** The day itself, if it is in reach of the valuation date. `written` is how the request gave it. */
  checked(day: number, written: string, locate: () => string): number {
    if (Math.abs(day - this.firstDay) <= MOST_DAYS) return day;
    if (!Number.isNaN(this.today))
      throw refusal(
        "invalid-request",
        locate(),
        `${written} is over ${MOST_YEARS} years from valuation: check its year.`,
      );
    throw new PricingError("invalid-request", [
      { pointer: "/market/valuationDate", detail: `The calendar date ${written} needs a valuationDate: add it.` },
      {
        pointer: locate(),
        detail: `${written} is a calendar date: add market.valuationDate, or give years from valuation.`,
      },
    ]);
  }

  timeOfDay(day: number): number {
    return (day - this.today) / DAYS_A_YEAR + (day < this.firstDay ? 0 : this.close);
  }

  /** Now, or today's close. */
  isToday(time: number): boolean {
    return time === 0 || Math.abs(time - this.close) <= SAME_TIME;
  }

  /** The calendar day at a time, if there is one. */
  day(time: number): number | undefined {
    const hasHours = time + this.elapsed > SAME_TIME;
    const days = (hasHours ? time - this.close : time) * DAYS_A_YEAR;
    const day = this.today + Math.round(days);
    return Math.abs(day - this.today - days) <= SAME_TIME * DAYS_A_YEAR && (!hasHours || day >= this.firstDay)
      ? day
      : undefined;
  }

  /** The calendar date at a time, if there is one. Else the time. */
  date(time: number): DateQuote {
    const day = this.day(time);
    return day === undefined ? time : formatDay(day);
  }
}
