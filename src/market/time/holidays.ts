// The built-in calendars' holidays, as rows of data. They match the records from 2007; earlier years may differ.
import { dayOf, parseDay, weekdayOf, yearOf } from "./dates.js";

const [MONDAY, THURSDAY, SATURDAY, SUNDAY] = [0, 3, 5, 6];

/** By how many days a holiday moves when it falls on a Saturday, and on a Sunday. */
type Observance = readonly [number, number];
const SUNDAY_TO_MONDAY: Observance = [0, 1];
const NEAREST_WEEKDAY: Observance = [-1, 1];
const NEXT_WEEKDAY: Observance = [2, 1];
/** For two holidays running, which must not fall on one day. */
const TWO_DAYS_ON: Observance = [2, 2];

interface Annual {
  month: number;
  day: number;
  /** The first such weekday from that date on: from the 15th, it is the month's third. */
  weekday?: number;
  observed?: Observance;
  /** Its first year. */
  since?: number;
  /** Dates that replace it in their years. */
  moved?: string[];
}

/** A yearly holiday, one counted from Easter Sunday, or a single date. */
export type Holiday = Annual | { easter: number } | string;

const NEW_YEAR = { month: 1, day: 1 };
const KING = { month: 1, day: 15, weekday: MONDAY };
const PRESIDENTS = { month: 2, day: 15, weekday: MONDAY };
const GOOD_FRIDAY = { easter: -2 };
const EASTER_MONDAY = { easter: 1 };
const LAST_MONDAY_OF_MAY = { month: 5, day: 25, weekday: MONDAY };
const JUNETEENTH = { month: 6, day: 19, since: 2022 };
const INDEPENDENCE = { month: 7, day: 4 };
const LABOR = { month: 9, day: 1, weekday: MONDAY };
const COLUMBUS = { month: 10, day: 8, weekday: MONDAY };
const VETERANS = { month: 11, day: 11 };
const THANKSGIVING = { month: 11, day: 22, weekday: THURSDAY };
const CHRISTMAS = { month: 12, day: 25 };
const BOXING_DAY = { month: 12, day: 26 };

function observedBy(observed: Observance, ...holidays: Annual[]): Annual[] {
  return holidays.map((holiday) => ({ ...holiday, observed }));
}

const NYMEX: Holiday[] = [
  ...observedBy(SUNDAY_TO_MONDAY, NEW_YEAR),
  ...observedBy(NEAREST_WEEKDAY, JUNETEENTH, INDEPENDENCE, CHRISTMAS),
  ...[KING, PRESIDENTS, GOOD_FRIDAY, LAST_MONDAY_OF_MAY, LABOR, THANKSGIVING],
];

export const HOLIDAYS = {
  NYMEX,
  // Days of mourning, and Hurricane Sandy.
  NYSE: [...NYMEX, "2007-01-02", "2012-10-29", "2012-10-30", "2018-12-05", "2025-01-09"],
  ICE: [...observedBy(SUNDAY_TO_MONDAY, NEW_YEAR, CHRISTMAS), GOOD_FRIDAY],
  LONDON: [
    ...observedBy(NEXT_WEEKDAY, NEW_YEAR),
    ...observedBy(TWO_DAYS_ON, CHRISTMAS, BOXING_DAY),
    GOOD_FRIDAY,
    EASTER_MONDAY,
    { month: 5, day: 1, weekday: MONDAY, moved: ["2020-05-08"] },
    { ...LAST_MONDAY_OF_MAY, moved: ["2012-06-04", "2022-06-02"] },
    { month: 8, day: 25, weekday: MONDAY },
    // Royal occasions.
    ...["2011-04-29", "2012-06-05", "2022-06-03", "2022-09-19", "2023-05-08"],
  ],
  TARGET: [NEW_YEAR, GOOD_FRIDAY, EASTER_MONDAY, { month: 5, day: 1 }, CHRISTMAS, BOXING_DAY],
  FED: [
    ...observedBy(SUNDAY_TO_MONDAY, NEW_YEAR, JUNETEENTH, INDEPENDENCE, VETERANS, CHRISTMAS),
    ...[KING, PRESIDENTS, LAST_MONDAY_OF_MAY, LABOR, COLUMBUS, THANKSGIVING],
  ],
  NERC: [...observedBy(SUNDAY_TO_MONDAY, NEW_YEAR, INDEPENDENCE, CHRISTMAS), LAST_MONDAY_OF_MAY, LABOR, THANKSGIVING],
} satisfies Record<string, Holiday[]>;

/** Gregorian Easter Sunday, by the computus in J. Meeus, Astronomical Algorithms. */
function easter(year: number): number {
  const golden = year % 19;
  const century = Math.floor(year / 100);
  const lunar = Math.floor((century - Math.floor((century + 8) / 25) + 1) / 3);
  const moon = (19 * golden + century - Math.floor(century / 4) - lunar + 15) % 30;
  const toSunday = (32 + 2 * (century % 4) + 2 * Math.floor((year % 100) / 4) - moon - (year % 4)) % 7;
  return dayOf(year, 3, 22 + moon + toSunday - 7 * Math.floor((golden + 11 * moon + 22 * toSunday) / 451));
}

function inYear(year: number, dates: string[]): number | undefined {
  return dates.map(parseDay).find((day) => yearOf(day) === year);
}

function annualDay({ month, day, weekday, observed = [0, 0] }: Annual, year: number): number {
  const date = dayOf(year, month, day);
  const fallsOn = weekdayOf(date);
  if (weekday !== undefined) return date + ((weekday - fallsOn + 7) % 7);
  return date + (fallsOn === SATURDAY ? observed[0] : fallsOn === SUNDAY ? observed[1] : 0);
}

function dayIn(year: number, holiday: Holiday): number | undefined {
  if (typeof holiday === "string") return inYear(year, [holiday]);
  if ("easter" in holiday) return easter(year) + holiday.easter;
  const { since = -Infinity, moved = [] } = holiday;
  return year < since ? undefined : (inYear(year, moved) ?? annualDay(holiday, year));
}

/** A year's holidays, in any order. Some may fall on a weekend, and none in another year. */
export function holidaysIn(year: number, holidays: Holiday[]): number[] {
  return holidays.flatMap((holiday) => dayIn(year, holiday) ?? []);
}
