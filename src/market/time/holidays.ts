// The built-in calendars' holidays, by rule. They match the exchanges' records from 2007; earlier years may differ.
import { dayOf, parseDay, weekdayOf } from "./dates.js";

/** A year's holidays, in any order. Some may fall on a weekend, and none in another year. */
export type HolidayRule = (year: number) => number[];

const [MONDAY, THURSDAY, SATURDAY, SUNDAY] = [0, 3, 5, 6];

/** Gregorian Easter Sunday, by the computus in J. Meeus, Astronomical Algorithms. */
function easter(year: number): number {
  const golden = year % 19;
  const century = Math.floor(year / 100);
  const lunar = Math.floor((century - Math.floor((century + 8) / 25) + 1) / 3);
  const moon = (19 * golden + century - Math.floor(century / 4) - lunar + 15) % 30;
  const toSunday = (32 + 2 * (century % 4) + 2 * Math.floor((year % 100) / 4) - moon - (year % 4)) % 7;
  return dayOf(year, 3, 22 + moon + toSunday - 7 * Math.floor((golden + 11 * moon + 22 * toSunday) / 451));
}

/** The first such weekday on or after a date: from the 15th, it is the month's third. */
function weekdayFrom(weekday: number, year: number, month: number, date: number): number {
  const day = dayOf(year, month, date);
  return day + ((weekday - weekdayOf(day) + 7) % 7);
}

function sundayToMonday(day: number): number {
  return weekdayOf(day) === SUNDAY ? day + 1 : day;
}

function toNearestWeekday(day: number): number {
  return weekdayOf(day) === SATURDAY ? day - 1 : sundayToMonday(day);
}

function toNextWeekday(day: number): number {
  return sundayToMonday(weekdayOf(day) === SATURDAY ? day + 1 : day);
}

function inYear(year: number, dates: string[]): number[] {
  return dates.filter((date) => Number(date.slice(0, 4)) === year).map(parseDay);
}

function nymex(year: number): number[] {
  return [
    sundayToMonday(dayOf(year, 1, 1)),
    weekdayFrom(MONDAY, year, 1, 15),
    weekdayFrom(MONDAY, year, 2, 15),
    easter(year) - 2,
    weekdayFrom(MONDAY, year, 5, 25),
    ...(year >= 2022 ? [toNearestWeekday(dayOf(year, 6, 19))] : []),
    toNearestWeekday(dayOf(year, 7, 4)),
    weekdayFrom(MONDAY, year, 9, 1),
    weekdayFrom(THURSDAY, year, 11, 22),
    toNearestWeekday(dayOf(year, 12, 25)),
  ];
}

/** Days of mourning, and Hurricane Sandy. */
const NYSE_CLOSURES = ["2007-01-02", "2012-10-29", "2012-10-30", "2018-12-05", "2025-01-09"];

/** Royal occasions, and the bank holidays that were moved for one, or for VE Day. */
const LONDON_ONE_OFFS = ["2011-04-29", "2012-06-05", "2022-06-03", "2022-09-19", "2023-05-08"];
const EARLY_MAY_MOVED = ["2020-05-08"];
const SPRING_MOVED = ["2012-06-04", "2022-06-02"];

function london(year: number): number[] {
  const christmas = toNextWeekday(dayOf(year, 12, 25));
  return [
    toNextWeekday(dayOf(year, 1, 1)),
    easter(year) - 2,
    easter(year) + 1,
    inYear(year, EARLY_MAY_MOVED)[0] ?? weekdayFrom(MONDAY, year, 5, 1),
    inYear(year, SPRING_MOVED)[0] ?? weekdayFrom(MONDAY, year, 5, 25),
    weekdayFrom(MONDAY, year, 8, 25),
    christmas,
    toNextWeekday(christmas + 1),
    ...inYear(year, LONDON_ONE_OFFS),
  ];
}

export const HOLIDAY_RULES = {
  NYMEX: nymex,
  NYSE: (year) => [...nymex(year), ...inYear(year, NYSE_CLOSURES)],
  ICE: (year) => [sundayToMonday(dayOf(year, 1, 1)), easter(year) - 2, sundayToMonday(dayOf(year, 12, 25))],
  LONDON: london,
  TARGET: (year) => [
    dayOf(year, 1, 1),
    easter(year) - 2,
    easter(year) + 1,
    dayOf(year, 5, 1),
    dayOf(year, 12, 25),
    dayOf(year, 12, 26),
  ],
} satisfies Record<string, HolidayRule>;
