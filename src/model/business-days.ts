// Schedules by rule, in whole days.
import type { Calendar } from "../market/time/calendar.js";
import { monthOf, monthStart } from "../market/time/dates.js";
import type { CalendarSchedule } from "../schema/option.js";

export interface DateRule {
  first: number;
  last: number;
  frequency: CalendarSchedule["frequency"];
  adjust: NonNullable<CalendarSchedule["adjust"]>;
  calendar: Calendar;
}

/** The day that each step is due, before it moves to a business day. */
function dueDays({ first, last, frequency, calendar }: DateRule): (step: number) => number {
  if (frequency === "weekly") return (step) => first + 7 * step;
  const month = monthOf(first);
  const offset = first - monthStart(month);
  // 30 April to 30 August means the 30ths. To 30 July, which is that month's last business day, it means month ends.
  const keepsItsNumber =
    last - monthStart(monthOf(last)) === offset && monthOf(calendar.advance(last, 1)) === monthOf(last);
  const onMonthEnds = first + 1 === monthStart(month + 1) && !keepsItsNumber;
  return (step) => {
    const monthEnd = monthStart(month + step + 1) - 1;
    return onMonthEnds ? monthEnd : Math.min(monthStart(month + step) + offset, monthEnd);
  };
}

/** Moves a day to a business day. It remembers the last closed stretch, so that a long one is walked once. */
function mover({ adjust, calendar }: DateRule): (due: number) => number {
  let before = 0;
  let after = 0;
  return (due) => {
    if (adjust === "none" || calendar.isOpen(due)) return due;
    if (due <= before || due >= after) [before, after] = [calendar.advance(due, -1), calendar.advance(due, 1)];
    const [first, second] = adjust.endsWith("preceding") ? [before, after] : [after, before];
    return adjust.startsWith("modified") && monthOf(first) !== monthOf(due) ? second : first;
  };
}

/** How many dates a rule has, without listing them. A step counts if it, or the day it moves to, is not past the end. */
export function countDays(rule: DateRule): number {
  const { first, last, frequency, calendar } = rule;
  if (frequency === "daily") return calendar.count(first, last);
  const due = dueDays(rule);
  const move = mover(rule);
  let count = frequency === "weekly" ? Math.floor((last - first) / 7) : monthOf(last) - monthOf(first);
  while (due(count) <= last || move(due(count)) <= last) count++;
  return count;
}

export function listDays(rule: DateRule): number[] {
  if (rule.frequency === "daily") return rule.calendar.list(rule.first, rule.last);
  const due = dueDays(rule);
  const move = mover(rule);
  return Array.from({ length: countDays(rule) }, (_, step) => move(due(step)));
}
