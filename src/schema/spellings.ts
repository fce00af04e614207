// The ways that clients write a value, turned into the schema's own. Anything ambiguous is left for the schema to refuse.
import { z } from "zod";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const MIDNIGHT = /(?:[Tt ]00:00(?::00(?:[.,]0+)?)? ?(?:[Zz]|[+-]\d\d(?::?\d\d)?)?)?/;
const CALENDAR_DATE = new RegExp(`^(\\d{4})([-/]?)(\\d\\d)\\2(\\d\\d)${MIDNIGHT.source}$`);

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
  if (schema instanceof z.ZodISODate) return looksLikeDate(text) ? text.replace(CALENDAR_DATE, "$1-$3-$4") : value;
  if (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral) return text.toLowerCase();
  return value;
}
