// A deal's term, cut into periods of calendar days.
import { type Clock, monthOf, monthStart, parseDay, parseMonths } from "../market/time/dates.js";
import type { Span } from "../market/time/windows.js";
import type { PeriodDeal } from "../schema/deal.js";
import { refusal } from "../schema/problem.js";

export interface Tenor extends Span {
  /** The months in a full period. Periods start on a multiple of it, so quarters are the calendar's. */
  months: number;
  count: number;
}

const MONTHS = { month: 1, quarter: 3, whole: Infinity };

function isDate(end: string): boolean {
  return end.length === "YYYY-MM-DD".length;
}

/** The days of a date, a month, a quarter or a year. */
function daysOf(end: string): Span {
  if (isDate(end)) return { first: parseDay(end), last: parseDay(end) };
  const { first, count } = parseMonths(end);
  return { first: monthStart(first), last: monthStart(first + count) - 1 };
}

function periodOf(day: number, months: number): number {
  return Math.floor(monthOf(day) / months);
}

/** Counts the periods without listing them. */
export function tenorOf({ from, to, period = "month" }: PeriodDeal, clock: Clock): Tenor {
  const first = clock.checked(daysOf(from).first, from, () => "/from");
  const last = clock.checked(daysOf(to).last, to, () => "/to");
  if (first > last) throw refusal("invalid-schedule", "/to", `from (${from}) is after to (${to}): swap them.`);
  const months = MONTHS[period];
  return { first, last, months, count: periodOf(last, months) - periodOf(first, months) + 1 };
}

export function spanAt({ first, last, months, count }: Tenor, index: number): Span {
  const month = (periodOf(first, months) + index) * months;
  return {
    first: index === 0 ? first : monthStart(month),
    last: index === count - 1 ? last : monthStart(month + months) - 1,
  };
}

/** The first or last of several periods, if it lacks some of its days. */
export function cutShort(tenor: Tenor): Span | undefined {
  const { first, last, months, count } = tenor;
  const startsPeriod = (day: number): boolean => periodOf(day, months) !== periodOf(day - 1, months);
  if (!startsPeriod(first)) return spanAt(tenor, 0);
  return startsPeriod(last + 1) ? undefined : spanAt(tenor, count - 1);
}

/** A spreadsheet saves a month as its first day, so such a `to` may have been meant as the whole month. */
export function endsOnFirst({ to }: PeriodDeal): boolean {
  return isDate(to) && to.endsWith("-01");
}
