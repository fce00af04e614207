import { z } from "zod";
import { quarterOrYear } from "./calendar.js";
import {
  calendarDate,
  calendarMonth,
  date,
  decimal,
  fixings,
  MOST_VOLATILITY,
  mends,
  normalVolatility,
} from "./common.js";
import { PRODUCT_NAMES, SETTLES } from "./products.js";
import { smileSchema } from "./smile.js";

/** A century of months. */
export const MOST_CONTRACTS = 1200;

const contract = z
  .strictObject({
    month: z
      .union([calendarMonth, quarterOrYear])
      .register(mends, {
        mend: "write a month as YYYY-MM, or like Apr-27 or CLJ27. An index also takes 2027-Q2 or Cal28",
        isTime: true,
      })
      .describe(
        "The delivery month, `YYYY-MM`. On an index, also a quarter or a year, which is split into its months.",
      ),
    price: z
      .number()
      .optional()
      .describe(
        "Today's price. Needed if the trade observes it from today on. On an index: the average of the whole window, fixed days included.",
      ),
    balance: z
      .number()
      .optional()
      .describe("On an index, instead of `price`: the average of the window's days that have not fixed."),
    window: z
      .strictObject({
        from: calendarDate.describe("Its first day, `YYYY-MM-DD`."),
        to: calendarDate.describe("Its last day, `YYYY-MM-DD`."),
      })
      .optional()
      .describe("On an index: the days over which this month settles. Default: by `settles`."),
    volatility: decimal("a volatility", 0, MOST_VOLATILITY)
      .optional()
      .describe("Implied volatility to `optionExpiry`, a decimal per year."),
    normalVolatility: normalVolatility
      .optional()
      .describe(
        "Instead of `volatility`: the price's own standard deviation a year. The price may then have any sign.",
      ),
    smile: smileSchema.optional().describe("Instead of `volatility`."),
    lastTrade: date.optional().describe("Its last trading day. Default: by the `product`'s rule."),
    optionExpiry: date
      .optional()
      .describe("When its options expire. Default: by the `product`'s rule, else `lastTrade`."),
    fixings: fixings.optional().describe("Its own settlements, for a leg with `contract`, or with `nearby` over 1."),
  })
  .meta({ id: "Contract", description: "One futures contract, or one month of an index." });

/** The fields of an asset that is a strip of futures. */
export const futuresFields = {
  contracts: z
    .array(contract)
    .optional()
    .describe(
      "Instead of `spot` or `forward`: futures, each month once, in any order. Expired ones may stay. Up to 1,200.",
    ),
  product: z
    .enum(PRODUCT_NAMES)
    .optional()
    .describe(
      "With `contracts`: supplies `lastTrade`, `optionExpiry`, `calendar` and `rollDays`, or an index's `settles`. A value given wins.",
    ),
  settles: z
    .enum(SETTLES)
    .optional()
    .describe(
      "With `contracts`: makes the asset an index, whose months each settle over a window and may have any sign. `average`: the month itself. `trade-month`: the 26th two months before to the 25th of the month before. `first-of-month`: its first business day.",
    ),
  rollDays: z
    .int()
    .min(0)
    .max(250)
    .register(mends, { mend: "send a whole number of business days, from 0 to 250" })
    .optional()
    .describe(
      "A contract is the prompt one until this many business days before its last trade, inclusive. Default 0.",
    ),
  decorrelation: z
    .number()
    .min(0)
    .register(mends, { mend: "send a rate per year of 0 or more: about 0.03 for WTI, and 0.6 for gas" })
    .optional()
    .describe(
      "β, per year: two contracts have correlation `exp(−β × years between their last trades)`. About 0.03 for WTI and 0.6 for gas. Default 0, but a spread between its months must give it.",
    ),
  samuelson: z
    .strictObject({
      decay: z
        .number()
        .min(0)
        .register(mends, { mend: "send a rate per year of 0 or more, such as 1.5" })
        .describe("Per year."),
      floor: decimal("a floor", 0, 1).describe("Volatility long before the last trade, as a share of that at it."),
    })
    .optional()
    .describe(
      "Volatility rises as `floor + (1 − floor) exp(−decay × years to the last trade)`. Default: it is constant.",
    ),
};

export type ContractQuotes = z.infer<typeof contract>;
export type Samuelson = NonNullable<z.infer<typeof futuresFields.samuelson>>;
