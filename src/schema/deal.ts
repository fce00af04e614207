import { z } from "zod";
import { calendarName, quarterOrYear } from "./calendar.js";
import { assetName, calendarDate, calendarMonth, identifier, mends } from "./common.js";
import { legSchema, optionSchema } from "./option.js";

/** A year of business days. */
const MOST_LAG = 250;
const MOST_DECIMALS = 10;
const ROLL_WEIGHT_MEND = 'send a share from 0 to 1, such as 0.6667, or "days"';

// A date comes first, as a month may be spelt as its first day.
const termEnd = z.union([calendarDate, calendarMonth, quarterOrYear]).register(mends, {
  mend: 'send a month as "YYYY-MM", a date as "YYYY-MM-DD", a quarter as "2027-Q2" or a year as "Cal28". For a season, whose months differ by market, send its first and last month',
});

function byPeriod(value: z.ZodNumber): z.ZodUnion<readonly [z.ZodNumber, z.ZodArray<z.ZodNumber>]> {
  return z.union([value, z.array(value)]).register(mends, { mend: "send one number, or one for each period" });
}

export const payoffSchema = z
  .strictObject({
    side: z.enum(["buy", "sell"]).describe("What the book's owner did."),
    type: z.enum(["call", "put", "swap"]).describe("A bought swap receives the average less the strike."),
    strike: z
      .union([z.number(), z.array(z.number()), z.literal("solve")])
      .register(mends, { mend: 'send one number, one for each period, or "solve"' })
      .describe(
        "One number, or one for each period. `solve`, on one payoff, finds the strike at which the deal is worth 0.",
      ),
    ratio: z
      .number()
      .positive()
      .register(mends, { mend: "send a ratio above 0. To go short, use side" })
      .optional()
      .describe("Scales the quantity for this payoff. Default 1."),
  })
  .meta({ id: "Payoff", description: "A call, put or swap on each period's average." });

const pricing = z.enum([
  "average",
  "last-trade",
  "option-expiry",
  "trade-month",
  "first-of-month",
  "end-of-month",
  "prompt",
  "roll",
]);

const exercise = z
  .strictObject({
    date: calendarDate.describe("The day of the choice. Not after the deal's first pricing day."),
    by: z.enum(["owner", "counterparty"]).describe("Who may bring the deal into being, and does if that gains."),
    exercised: z.boolean().optional().describe("What was chosen. Required once `date` is past, and not read before."),
  })
  .meta({ id: "Exercise", description: "Makes a deal of swaps a swaption, or the tail of an extendible swap." });

const dealLeg = legSchema
  .pick({ asset: true, weight: true, nearby: true, conversion: true })
  .extend({ pricing: pricing.optional().describe("Default: the deal's. A leg on an index takes none.") })
  .meta({ id: "DealLeg", description: "One asset's part in a deal's average." });

function label(name: string): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .min(1)
    .max(200)
    .regex(/^(?!__proto__$)/)
    .register(mends, { mend: `name a ${name} with a string of 1 to 200 characters, other than __proto__` })
    .optional();
}

/** The fields of either kind of deal. */
const booking = {
  id: identifier.describe("Your name for the deal. It comes back with the result."),
  book: label("book").describe("A label to total by."),
  counterparty: label("counterparty").describe("A second label to total by."),
  tradeDate: calendarDate.optional().describe("Before this day the deal is worth 0, and needs no quotes."),
  margined: z.boolean().optional().describe("True for a future or a cleared swap: nothing is discounted."),
};

export const periodDealSchema = z
  .strictObject({
    ...booking,
    asset: assetName.optional().describe("A key of `market.assets`, at weight 1."),
    legs: z.array(dealLeg).min(1).optional().describe("Instead of `asset`: the assets of a spread or a basket."),
    from: termEnd.describe(
      "The term's first day, or a month, a quarter (`2027-Q2`) or a year (`Cal28`) for its first day.",
    ),
    to: termEnd.describe("The term's last day, or a month, a quarter or a year for its last day."),
    period: z
      .enum(["month", "quarter", "whole"])
      .optional()
      .describe("What one average covers: a `month`, the default, a calendar `quarter`, or the `whole` term."),
    pricing: pricing
      .optional()
      .describe(
        "What period M observes. `average`, the default: every business day. `trade-month`: those from the 26th of M−2 to the 25th of M−1. `first-of-month`, `end-of-month`: M's first or last. `last-trade`, `option-expiry`: contract M, on that one day. `prompt`: contract M, on each day that it is the prompt one. `roll`: on those days, M less the next two. A leg on an index takes the index's own window.",
      ),
    rollWeight: z
      .union([
        z.number().min(0).max(1).register(mends, { mend: ROLL_WEIGHT_MEND }),
        z.literal("days").register(mends, { mend: ROLL_WEIGHT_MEND }),
      ])
      .register(mends, { mend: ROLL_WEIGHT_MEND })
      .optional()
      .describe(
        "With `roll`: w in `w (M − M₊₁) + (1 − w) (M − M₊₂)`. `days` is the share of M's business days on which M₊₁ is prompt. Default ⅔.",
      ),
    calendar: calendarName.optional().describe("The pricing days of every leg. Default: each leg's asset's own."),
    quantity: byPeriod(
      z.number().min(0).register(mends, { mend: "send a quantity of 0 or more. To go short, use side" }),
    ).describe("Not negative. One number, or one for each period."),
    per: z
      .enum(["period", "calendar-day", "pricing-day"])
      .optional()
      .describe(
        "What `quantity` is for: the `period`, the default, each `calendar-day` of it, or each `pricing-day` of the first leg.",
      ),
    payoffs: z.array(payoffSchema).min(1).describe("What each period pays. A collar is a bought put and a sold call."),
    premium: byPeriod(z.number())
      .optional()
      .describe("For each unit of quantity, settled with each period. The book's owner pays a positive one."),
    paymentLag: z
      .int()
      .min(0)
      .max(MOST_LAG)
      .register(mends, { mend: `send a whole number of business days, from 0 to ${MOST_LAG}` })
      .optional()
      .describe("Business days from a period's last pricing date to its payment. Default 0."),
    paymentCalendar: calendarName
      .optional()
      .describe("The days that `paymentLag` counts. Default: `calendar`, else the first leg's."),
    decimals: z
      .int()
      .min(0)
      .max(MOST_DECIMALS)
      .register(mends, { mend: `send a whole number of decimal places, from 0 to ${MOST_DECIMALS}` })
      .optional()
      .describe(
        "Once a period is fully fixed, the sum of its legs is rounded to this many places, halves away from 0.",
      ),
    exercise: exercise.optional().describe("The deal comes into being only if one side so chooses."),
  })
  .meta({ id: "StripDeal", description: "Swaps, calls and puts on each period of a term." });

export const optionDealSchema = z
  .strictObject({ ...booking, option: optionSchema.describe("Once paid, it is worth 0.") })
  .meta({ id: "OptionDeal", description: "One option, among a book's deals." });

export const dealSchema = z
  .union([periodDealSchema, optionDealSchema])
  .register(mends, { mend: "send an object with id, asset, from, to, quantity and payoffs, or with id and option" });

export type DealPayoff = z.infer<typeof payoffSchema>;
export type Pricing = z.infer<typeof pricing>;
export type DealLeg = z.infer<typeof dealLeg>;
export type Exercise = z.infer<typeof exercise>;
export type PeriodDeal = z.infer<typeof periodDealSchema>;
export type Deal = z.infer<typeof dealSchema>;
