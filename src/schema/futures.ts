import { z } from "zod";
import { calendarMonth, date, decimal, fixings, MOST_VOLATILITY, mends } from "./common.js";
import { PRODUCT_NAMES } from "./products.js";
import { smileSchema } from "./smile.js";

/** A century of months. */
export const MOST_CONTRACTS = 1200;

const contract = z
  .strictObject({
    month: calendarMonth.describe("The delivery month, `YYYY-MM`."),
    price: z.number().optional().describe("Today's price. Needed if the trade observes it from today on."),
    volatility: decimal("a volatility", 0, MOST_VOLATILITY)
      .optional()
      .describe("Implied volatility to `optionExpiry`, a decimal per year."),
    smile: smileSchema.optional().describe("Instead of `volatility`."),
    lastTrade: date.optional().describe("Its last trading day. Default: by the `product`'s rule."),
    optionExpiry: date
      .optional()
      .describe("When its options expire. Default: by the `product`'s rule, else `lastTrade`."),
    fixings: fixings.optional().describe("Its own settlements, for a leg with `contract`, or with `nearby` over 1."),
  })
  .meta({ id: "Contract", description: "One futures contract." });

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
    .describe("With `contracts`: supplies `lastTrade`, `optionExpiry`, `calendar` and `rollDays`. A value given wins."),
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
