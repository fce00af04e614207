// Business-day schedules, in whole days.

import { civilDate, dayOf, parseDay } from "../market/dates.js";
import type { CalendarSchedule } from "../schema/option.js";

/** Weekdays from Monday 1969-12-29 up to, but not including, `day`. */
function weekdaysBefore(day: number): number {
  const weeks = Math.floor((day + 3) / 7);
  return 5 * weeks + Math.min(day + 3 - 7 * weeks, 5);
}

function isWeekday(day: number): boolean {
  return weekdaysBefore(day + 1) > weekdaysBefore(day);
}

/** The day `steps` months after `from`: clipped to the month's end, and a month end if `from` is one. */
function addMonths(from: number, steps: number): number {
  const { year, month, day } = civilDate(from);
  const monthEnd = dayOf(year, month + steps + 1, 0);
  return from === dayOf(year, month + 1, 0) ? monthEnd : Math.min(dayOf(year, month + steps, day), monthEnd);
}

/** How many dates a schedule has, without listing them. */
export function countBusinessDays({ from, to, frequency, holidays }: CalendarSchedule): number {
  const first = parseDay(from);
  const last = parseDay(to);
  if (last < first) return 0;
  if (frequency === "weekly") return Math.floor((last - first) / 7) + 1;
  if (frequency === "monthly") {
    const [start, end] = [civilDate(first), civilDate(last)];
    const months = 12 * (end.year - start.year) + end.month - start.month;
    return addMonths(first, months) <= last ? months + 1 : months;
  }
  const closed = new Set(holidays?.map(parseDay).filter((day) => day >= first && day <= last && isWeekday(day)));
  return weekdaysBefore(last + 1) - weekdaysBefore(first) - closed.size;
}

export function businessDays(schedule: CalendarSchedule): number[] {
  const first = parseDay(schedule.from);
  const holidays = new Set(schedule.holidays?.map(parseDay));
  const isOpen = (day: number): boolean => isWeekday(day) && !holidays.has(day);
  const days: number[] = [];
  const count = countBusinessDays(schedule);
  if (schedule.frequency === "daily") {
    for (let day = first; days.length < count; day++) if (isOpen(day)) days.push(day);
    return days;
  }
  let following = first;
  for (let step = 0; step < count; step++) {
    const due = schedule.frequency === "weekly" ? first + 7 * step : addMonths(first, step);
    const monthStart = due - civilDate(due).day + 1;
    let preceding = due;
    while (preceding >= monthStart && !isOpen(preceding)) preceding--;
    following = Math.max(following, due);
    while (!isOpen(following)) following++;
    days.push(preceding >= monthStart ? preceding : following);
  }
  return days;
}
