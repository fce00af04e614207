// Dates and months as spreadsheets show them: all that JSON takes, and 31/12/27, 12/31/2027 0:00, 31-Dec-27 and JLY 27.
import { quarterOrYear } from "../schema/calendar.js";
import { checkOf } from "../schema/check.js";
import { calendarDate, calendarMonth } from "../schema/common.js";
import { show } from "../schema/problem.js";
import { fullYear, spellDate, spellMonths, twoDigits } from "../schema/spellings.js";
import { type Cell, cellRefusal, NO_DAY, NO_YEAR } from "./cell.js";
import { type Choices, Convention, type Readings } from "./convention.js";
import type { Hints } from "./hints.js";

const DATE = "a date that exists, as 2027-04-30";
const MONTH = "a month as 2027-04, Apr-27 or CLJ27";
const LONGER = "a quarter as 2027-Q2, or a year as Cal28";

/** What each form is called, and what it takes. `months` is a month, a quarter or a year. */
const FORMS = {
  date: ["date", `${DATE}, with no time of day`],
  timestamp: ["date", DATE],
  month: ["month", `${MONTH}, or as its first day`],
  months: ["month", `${MONTH}, ${LONGER}`],
  "date or months": ["date or month", `${DATE}, with no time of day; or ${MONTH}, ${LONGER}`],
};

export type DateForm = keyof typeof FORMS;

const ORDERS: Choices = {
  option: "dates",
  values: ["day-first", "month-first"],
  names: ["the day first", "the month first"],
};

const MOST_LENGTH = 60;
const SHOWN_MIDNIGHT = / (?:0?0:00(?::00)?|12:00(?::00)? ?AM)$/i;
const TIME_OF_DAY = /,?[ T]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?(?: ?[A-Z]{1,4})?(?: ?[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d\d|\d{4})$/;
const NAMED_WITH_SHORT_YEAR = /^(\d\d?[ -]?[a-z]{3,}[ -]?|[a-z]{3,} \d\d?,? )(\d\d)$/i;
const CODE_THEN_NAME = /^(.+?) ?\((.+)\)$/;
/** A two-digit year from this one up is of the 1900s, as in POSIX. */
const PIVOT = 69;

const isDate = checkOf(calendarDate);
const isMonth = checkOf(calendarMonth);
const isLonger = checkOf(quarterOrYear);

/** The text as JSON would take it: with the day first, and with the month first. */
function spellingsOf(text: string): string[] {
  const date = (year: string, month: string, day: string): string =>
    `${fullYear(year)}-${twoDigits(month)}-${twoDigits(day)}`;
  const last = YEAR_LAST.exec(text);
  if (last) return [date(last[4], last[3], last[1]), date(last[4], last[1], last[3])];
  const first = YEAR_FIRST.exec(text);
  if (first) return [date(first[1], first[3], first[4])];
  return [text.replace(/\bJLY/i, "Jul").replace(NAMED_WITH_SHORT_YEAR, (_, start, year) => start + fullYear(year))];
}

function meaningOf(spelling: string, form: DateForm): string | undefined {
  const date = spellDate(spelling);
  if (!form.startsWith("month") && isDate(date)) return date;
  if (!form.includes("month")) return undefined;
  const months = spellMonths(spelling.replace(/^20\d\d$/, "Cal$&"));
  return isMonth(months) || (form !== "month" && isLonger(months)) ? months : undefined;
}

/** Where only a month can stand, 2/1/2027 has one reading, as only its first day stands for a month. */
function readingsOf(text: string, form: DateForm): Readings<string> {
  if (text.length > MOST_LENGTH) return [undefined, undefined];
  if (text.endsWith(NO_YEAR) && !form.includes("month")) return readingsOf(text.replace(NO_YEAR, ""), form);
  if (text.endsWith(NO_DAY))
    return readingsOf(form.startsWith("month") ? text.slice(0, 7) : text.replace(NO_DAY, ""), form);
  const twice = CODE_THEN_NAME.exec(text);
  if (twice) {
    const [[code], [name]] = [readingsOf(twice[1], form), readingsOf(twice[2], form)];
    return code === name ? [code, code] : [undefined, undefined];
  }
  const bare = text.replace(/\s+/g, " ").replace(form === "timestamp" ? TIME_OF_DAY : SHOWN_MIDNIGHT, "");
  const readings = spellingsOf(bare).map((spelling) => {
    const meaning = meaningOf(spelling, form);
    const year = meaning?.slice(0, 4) ?? "";
    return Number(year) >= 2000 + PIVOT && !bare.includes(year) ? `19${meaning?.slice(2)}` : meaning;
  });
  return [readings[0], readings.at(-1)];
}

export function looksLike(form: DateForm, text: string): boolean {
  return readingsOf(text, form).some(Boolean);
}

function mendFor({ text }: Cell, form: DateForm): string {
  if (/^\d{5}(?:[.,]\d+)?$/.test(text))
    return "it looks like a spreadsheet's serial number, so format the column as dates";
  if (text.endsWith(NO_YEAR))
    return "a spreadsheet makes that of a month such as Jan-27. Type a month as Jan 2027, or show the year";
  return `write ${FORMS[form][1]}`;
}

/** One file's dates. Observe them all before reading any. */
export class Dates {
  private readonly order: Convention;

  constructor(hints: Hints, isBinding: boolean) {
    this.order = new Convention(ORDERS, hints, isBinding);
  }

  observe(cell: Cell, form: DateForm): void {
    this.order.observe(cell, readingsOf(cell.text, form));
  }

  read(cell: Cell, form: DateForm): string {
    const value = this.order.read(cell, readingsOf(cell.text, form));
    if (value !== undefined) return value;
    throw cellRefusal(cell, `${show(cell.text)} is not a ${FORMS[form][0]}: ${mendFor(cell, form)}.`);
  }
}
