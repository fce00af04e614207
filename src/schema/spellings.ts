// The ways that clients write a value, turned into the schema's own. Anything ambiguous is left for the schema to refuse.
import { z } from "zod";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const MIDNIGHT = /(?:[Tt ]00:00(?::00(?:[.,]0+)?)? ?(?:[Zz]|[+-]\d\d(?::?\d\d)?)?)?/;
const CALENDAR_DATE = new RegExp(`^(\\d{4})([-/]?)(\\d\\d)\\2(\\d\\d)${MIDNIGHT.source}$`);
const DAY_THEN_MONTH = new RegExp(
  `^(?<day>\\d\\d?)[ -]?(?<month>[A-Za-z]{3,9})[ -]?(?<year>\\d{4})${MIDNIGHT.source}$`,
);
const MONTH_THEN_DAY = /^(?<month>[A-Za-z]{3,9})(?: (?<day>\d\d?),? |[ -]?)(?<year>\d{4})$/;
const NUMBERED_MONTH = /^(\d{4})[-/]?(\d\d)$/;
const MONTHS = "january february march april may june july august september october november december".split(" ");

/** `YYYY-MM-DD`, or `YYYY-MM` if it has no day, for a text with an English month's name. Else the text. */
function withMonthNumber(text: string): string {
  const parts = (DAY_THEN_MONTH.exec(text) ?? MONTH_THEN_DAY.exec(text))?.groups;
  const month = parts ? MONTHS.findIndex((name) => name.startsWith(parts.month.toLowerCase())) + 1 : 0;
  if (!parts || month === 0) return text;
  return `${parts.year}-${String(month).padStart(2, "0")}${parts.day ? `-${parts.day.padStart(2, "0")}` : ""}`;
}

export function looksLikeDate(text: string): boolean {
  return CALENDAR_DATE.test(text.trim());
}

export function looksLikeNumber(text: string): boolean {
  return DECIMAL.test(text.trim());
}

export function respell(schema: z.ZodType, value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = value.trim();
  if (schema instanceof z.ZodNumber) return DECIMAL.test(text) ? Number(text) : value;
  if (schema instanceof z.ZodISODate) return withMonthNumber(text.replace(CALENDAR_DATE, "$1-$3-$4"));
  if (schema instanceof z.ZodCustomStringFormat) return withMonthNumber(text.replace(NUMBERED_MONTH, "$1-$2"));
  if (schema instanceof z.ZodLiteral) return text.toLowerCase();
  if (schema instanceof z.ZodEnum)
    return schema.options.find((option) => String(option).toLowerCase() === text.toLowerCase()) ?? value;
  return value;
}
