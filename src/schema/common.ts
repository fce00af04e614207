import { z } from "zod";

/** What to send instead, for each schema whose refusal needs more than its type. */
export const mends = z.registry<{ mend: string; isTime?: true }>();

/** Seconds since 1970 passed this in 2001, and milliseconds within a fortnight. */
const LEAST_EPOCH_TIME = 1e9;

function isTime(schema: z.core.$ZodType): boolean {
  return schema instanceof z.ZodUnion ? schema.options.some(isTime) : mends.get(schema)?.isTime === true;
}

/** What to send in place of a value that the schema refuses, if there is more to say than its type. */
export function mendOf(schema: z.ZodType, value: unknown): string | undefined {
  const isNumeric = typeof value === "number" || typeof value === "string";
  if (isNumeric && Number(value) >= LEAST_EPOCH_TIME && Number(value) < Infinity && isTime(schema))
    return 'this looks like a time in epoch milliseconds. Write it as "YYYY-MM-DD": in pandas, give to_json date_format="iso"';
  return mends.get(schema)?.mend;
}

export const MOST_YEARS = 100;

const CALENDAR_MEND =
  "write a date that exists as YYYY-MM-DD. Day and month first cannot be told apart, and a timestamp must be midnight";

export const calendarDate = z.iso.date().register(mends, { mend: CALENDAR_MEND, isTime: true });

export const calendarMonth = z
  .stringFormat("year-month", /^\d{4}-(0[1-9]|1[0-2])$/)
  .register(mends, { mend: "write a month as YYYY-MM, or like Apr-27 or CLJ27", isTime: true });

const yearFraction = z
  .number()
  .min(-MOST_YEARS)
  .max(MOST_YEARS)
  .register(mends, {
    mend: `a number is years from valuation, ${MOST_YEARS} at most. If this is a spreadsheet serial or a calendar date, write it as "YYYY-MM-DD"`,
    isTime: true,
  });

export const date = z
  .union([yearFraction, calendarDate])
  .register(mends, { mend: 'send a date as "YYYY-MM-DD", or as a number of years from valuation' })
  .meta({
    id: "Date",
    description:
      "`YYYY-MM-DD` (ACT/365F from `market.valuationDate`), or a number: years from valuation, negative for the past.",
  });

export const assetName = z
  .string()
  .min(1)
  .max(100)
  .regex(/^(?!__proto__$)/)
  .register(mends, { mend: "name an asset with a string of 1 to 100 characters, other than __proto__" });

export const identifier = z
  .union([z.string().max(200), z.int()])
  .register(mends, { mend: "send a string of up to 200 characters, or a whole number" });

export function decimal(name: string, least: number, most: number): z.ZodNumber {
  const mend = `send ${name} as a decimal from ${least} to ${most}. If this is a percentage, divide it by 100`;
  return z.number().min(least).max(most).register(mends, { mend });
}

export const MOST_VOLATILITY = 5;

/** Far above any price's, and far below where its square would overflow. */
export const MOST_NORMAL_VOLATILITY = 1e12;

export const normalVolatility = z
  .number()
  .min(0)
  .max(MOST_NORMAL_VOLATILITY)
  .register(mends, { mend: "send a standard deviation a year, of 0 or more, in the price's own units" });

export const fixings = z.array(
  z.strictObject({
    date: date.describe("When it was observed."),
    value: z.number().describe("The price observed. Any sign."),
  }),
);
