// Dates and months as spreadsheets show them: all that JSON takes, and 31/12/27, 12/31/2027 0:00 and 31-Dec-27.
import { checkOf } from "../schema/check.js";
import { calendarDate, calendarMonth } from "../schema/common.js";
import { show } from "../schema/problem.js";
import { fullYear, spellDate, spellMonth, twoDigits } from "../schema/spellings.js";
import { type Cell, cellRefusal } from "./cell.js";
import { Convention, type Readings } from "./convention.js";

export type DateForm = "date" | "month" | "date or month";

const MOST_LENGTH = 60;
const SHOWN_MIDNIGHT = / (?:0?0:00(?::00)?|12:00(?::00)? ?AM)$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d\d|\d{4})$/;
const NAMED_WITH_SHORT_YEAR = /^(\d\d?[ -]?[a-z]+[ -]?|[a-z]+ \d\d?,? )(\d\d)$/i;

const isDate = checkOf(calendarDate);
const isMonth = checkOf(calendarMonth);

/** The text as JSON would take it: with the day first, and with the month first. */
function spellingsOf(text: string): string[] {
  const date = (year: string, month: string, day: string): string =>
    `${fullYear(year)}-${twoDigits(month)}-${twoDigits(day)}`;
  const last = YEAR_LAST.exec(text);
  if (last) return [date(last[4], last[3], last[1]), date(last[4], last[1], last[3])];
  const first = YEAR_FIRST.exec(text);
  if (first) return [date(first[1], first[3], first[4])];
  return [text.replace(NAMED_WITH_SHORT_YEAR, (_, start, year) => start + fullYear(year))];
}

/** Where only a month can stand, 2/1/2027 has one reading, as only its first day stands for a month. */
function readingsOf(text: string, form: DateForm): Readings<string> {
  if (text.length > MOST_LENGTH) return [undefined, undefined];
  const readings = spellingsOf(text.replace(/\s+/g, " ").replace(SHOWN_MIDNIGHT, "")).map((spelling) => {
    const date = spellDate(spelling);
    if (form !== "month" && isDate(date)) return date;
    const month = spellMonth(spelling);
    return form !== "date" && isMonth(month) ? month : undefined;
  });
  return [readings[0], readings.at(-1)];
}

function mendFor({ text }: Cell, form: DateForm): string {
  if (/^\d{5}(?:[.,]\d+)?$/.test(text))
    return "it looks like a spreadsheet's serial number, so format the column as dates";
  const date = "a date that exists, as 2027-04-30, with no time of day";
  const month = "a month as 2027-04, Apr-27 or CLJ27";
  return `write ${{ date, month: `${month}, or as its first day`, "date or month": `${date}, or ${month}` }[form]}`;
}

/** One file's dates. Observe them all before reading any. */
export class Dates {
  private readonly order = new Convention(["the day first", "the month first"]);

  observe(cell: Cell, form: DateForm): void {
    this.order.observe(cell, readingsOf(cell.text, form));
  }

  read(cell: Cell, form: DateForm): string {
    const value = this.order.read(cell, readingsOf(cell.text, form), "write dates as YYYY-MM-DD");
    if (value === undefined) throw cellRefusal(cell, `${show(cell.text)} is not a ${form}: ${mendFor(cell, form)}.`);
    return value;
  }
}
