import { z } from "zod";
import { calendarName, calendarSchema } from "./calendar.js";
import { assetName, calendarDate, date, decimal, fixings, MOST_VOLATILITY, mends, normalVolatility } from "./common.js";
import { futuresFields } from "./futures.js";
import { datedSmileSchema } from "./smile.js";

/** How far a correlation may be from valid by rounding alone. */
export const CORRELATION_ROUNDING = 1e-8;

type CurveSchema = z.ZodType<number | { date: number | string; value: number }[]>;

function curve(value: z.ZodNumber, unit: string): CurveSchema {
  const pillar = z.strictObject({
    date: date.describe("The pillar's date. Not before valuation."),
    value: value.describe(unit),
  });
  return z
    .union([value, z.array(pillar).min(1)])
    .register(mends, { mend: "send a number, or a list of {date, value}" });
}

const correlation = z
  .number()
  .min(-1 - CORRELATION_ROUNDING)
  .max(1 + CORRELATION_ROUNDING)
  .register(mends, { mend: "send a correlation from -1 to 1. If this is a percentage, divide it by 100" });

const dividend = z.strictObject({
  date: date.describe("The ex-date. One up to today is passed over."),
  value: z.number().min(0).register(mends, { mend: "send a cash amount of 0 or more" }).describe("Cash for one unit."),
});

const discountFactor = z.strictObject({
  date: date.describe("Not before valuation."),
  value: z
    .number()
    .positive()
    .max(5)
    .register(mends, {
      mend: "send today's value of 1 paid then, such as 0.96. If this is a percentage, divide it by 100",
    })
    .describe("Today's value of 1 paid then. For today it is 1."),
});

export const assetSchema = z
  .strictObject({
    spot: z
      .number()
      .optional()
      .describe(
        "Today's price, above 0 unless there is a `shift`. The forward is `spot × exp((rate − dividendYield) × t)`.",
      ),
    dividendYield: curve(decimal("a yield", -5, 5), "Continuous yield to that date, a decimal per year.")
      .optional()
      .describe("With `spot`: the continuous yield, a decimal per year. Flat, or a curve like `rate`. Default 0."),
    dividends: z.array(dividend).optional().describe("With `spot`: cash dividends, which come off the forward."),
    forward: curve(z.number(), "The forward price for that date.")
      .optional()
      .describe(
        "Instead of `spot`: the forward of one price, flat or as a curve that is log-linear between pillars and flat outside. For a futures curve, whose prompt month rolls, use `contracts`.",
      ),
    ...futuresFields,
    volatility: curve(
      decimal("a volatility", 0, MOST_VOLATILITY),
      "Implied volatility to that date, a decimal per year.",
    )
      .optional()
      .describe(
        "Implied volatility, a decimal per year: 0.3 is 30%. Flat, or a curve whose total variance is linear between pillars and must not fall.",
      ),
    normalVolatility: curve(normalVolatility, "Standard deviation a year to that date, in the price's units.")
      .optional()
      .describe(
        "With `forward`, instead of `volatility`: the price is normal, with this standard deviation a year, and may have any sign. Flat, or a curve.",
      ),
    smile: z
      .array(datedSmileSchema)
      .min(1)
      .register(mends, { mend: "send a list of smiles, each with its date. On futures, give each contract its own" })
      .optional()
      .describe("Instead of `volatility`: a smile for each expiry, up to 200."),
    shift: z
      .number()
      .optional()
      .describe(
        "Makes price plus `shift` lognormal, so that prices may be anything above −`shift`. Volatility is of that sum.",
      ),
    currency: assetName
      .optional()
      .describe(
        "Names the asset that is the price of one unit of this one's currency, in the currency of payment. With a `spot`, that asset's `dividendYield` is the foreign rate.",
      ),
    lotSize: z
      .number()
      .positive()
      .optional()
      .describe("Units in one futures lot, for a deal's `hedge`. Default: the `product`'s."),
    calendar: calendarName
      .optional()
      .describe(
        "Its pricing days: `NYMEX`, `NYSE`, `ICE`, `LONDON`, `TARGET`, `FED`, `NERC`, `EVERYDAY`, or a key of `market.calendars`. Default: the `product`'s, else Monday to Friday.",
      ),
    fixings: fixings
      .optional()
      .describe(
        "Observed prices. Each past observation needs one. Today's uses one if given, else today's level. On futures: the prompt series.",
      ),
  })
  .meta({ id: "Asset", description: "One asset's quotes. An asset that is fully fixed needs only its fixings." });

const correlationMatrix = z
  .strictObject({
    assets: z.array(assetName).describe("The asset of each row and column."),
    matrix: z.array(z.array(correlation)).describe("Symmetric, with ones on the diagonal."),
    repair: z
      .boolean()
      .optional()
      .describe("`true`: where a trade's matrix is not valid, use the nearest that is, with a warning."),
  })
  .meta({ id: "CorrelationMatrix", description: "Must be positive semidefinite over a trade's assets." });

export const rateSchema = curve(decimal("a rate", -1, 1), "Continuous zero rate to that date, a decimal per year.");

export const marketSchema = z
  .strictObject({
    valuationDate: calendarDate.optional().describe("Today, `YYYY-MM-DD`. Required if any date is a calendar date."),
    hoursToClose: z
      .number()
      .min(0)
      .max(24)
      .register(mends, { mend: "send the hours until today's fixing, from 0 to 24" })
      .optional()
      .describe("Added to the time of every calendar date from today on, so today keeps its time value. Default 0."),
    rate: rateSchema
      .optional()
      .describe(
        "Continuous zero rate, a decimal per year: 0.04 is 4%. Flat, or a curve with `rate × time` linear between pillars. Required, unless there are `discountFactors`.",
      ),
    discountFactors: z
      .array(discountFactor)
      .min(1)
      .optional()
      .describe("Instead of `rate`. They are read as zero rates."),
    assets: z.record(z.string(), assetSchema).describe("Quotes by asset name."),
    correlation: z
      .union([correlation, correlationMatrix])
      .register(mends, { mend: "send one number for all pairs, or {assets, matrix}" })
      .optional()
      .describe(
        "Instantaneous correlation, from −1 to 1: one number for all pairs, or a matrix. Required when two or more assets have observations to come.",
      ),
    calendars: z
      .record(z.string(), calendarSchema)
      .optional()
      .describe("Your own calendars, by name: up to 200. A name here hides the built-in one."),
    missingFixings: z
      .enum(["refuse", "previous"])
      .optional()
      .describe(
        "`previous` takes the latest fixing of the 5 days before a missing one, with a warning. Default `refuse`.",
      ),
  })
  .meta({ id: "Market", description: "The quotes that trades are priced on." });

const unchecked = z.record(z.string(), z.unknown());

/** A market whose assets and calendars are checked one by one as trades use them, so that a fault in one spares the rest. */
export const openMarketSchema = marketSchema.extend({ assets: unchecked, calendars: unchecked.optional() });

export type MarketQuotes = z.infer<typeof marketSchema>;
export type OpenMarket = z.infer<typeof openMarketSchema>;
export type AssetQuotes = z.infer<typeof assetSchema>;
export type CurveQuote = z.infer<CurveSchema>;
