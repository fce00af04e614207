import { z } from "zod";

/** What to send instead, for each schema whose refusal needs more than its type. */
export const mends = z.registry<{ mend: string }>();

export const MOST_YEARS = 100;

const CALENDAR_MEND =
  "write a date that exists as YYYY-MM-DD. Day and month first cannot be told apart, and a timestamp must be midnight";

export const calendarDate = z.iso.date().register(mends, { mend: CALENDAR_MEND });

export const calendarMonth = z
  .stringFormat("year-month", /^\d{4}-(0[1-9]|1[0-2])$/)
  .register(mends, { mend: "write a month as YYYY-MM" });

const yearFraction = z
  .number()
  .min(-MOST_YEARS)
  .max(MOST_YEARS)
  .register(mends, {
    mend: `a number is years from valuation, ${MOST_YEARS} at most. If this is a spreadsheet serial or a calendar date, write it as "YYYY-MM-DD"`,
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

export const fixings = z.array(
  z.strictObject({
    date: date.describe("When it was observed."),
    value: z.number().describe("The price observed. Any sign."),
  }),
);
