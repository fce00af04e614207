import { z } from "zod";
import { assetName, calendarDate, date, mends } from "./common.js";

export const MOST_VOLATILITY = 5;

/** How far a correlation may be from valid by rounding alone. */
export const CORRELATION_ROUNDING = 1e-8;

function decimal(name: string, least: number, most: number): z.ZodNumber {
  const mend = `send ${name} as a decimal from ${least} to ${most}. If this is a percentage, divide it by 100`;
  return z.number().min(least).max(most).register(mends, { mend });
}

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

const level = z
  .number()
  .positive()
  .register(mends, { mend: "send a price above zero: a lognormal model has no other" });

const correlation = z
  .number()
  .min(-1 - CORRELATION_ROUNDING)
  .max(1 + CORRELATION_ROUNDING)
  .register(mends, { mend: "send a correlation from -1 to 1. If this is a percentage, divide it by 100" });

const fixing = z.strictObject({
  date: date.describe("When it was observed."),
  value: z.number().describe("The price observed. Any sign."),
});

export const assetSchema = z
  .strictObject({
    spot: level.optional().describe("Today's price. The forward is `spot × exp((rate − dividendYield) × t)`."),
    dividendYield: curve(decimal("a yield", -5, 5), "Continuous yield to that date, a decimal per year.")
      .optional()
      .describe("With `spot`: the continuous yield, a decimal per year. Flat, or a curve like `rate`. Default 0."),
    forward: curve(level, "The forward price for that date.")
      .optional()
      .describe("Instead of `spot`: a futures price, or a curve that is log-linear between pillars and flat outside."),
    volatility: curve(
      decimal("a volatility", 0, MOST_VOLATILITY),
      "Implied volatility to that date, a decimal per year.",
    )
      .optional()
      .describe(
        "Implied volatility, a decimal per year: 0.3 is 30%. Flat, or a curve whose total variance is linear between pillars and must not fall.",
      ),
    fixings: z
      .array(fixing)
      .optional()
      .describe("Observed prices. Each past observation needs one. Today's uses one if given, else today's level."),
  })
  .meta({ id: "Asset", description: "One asset's quotes. An asset that is fully fixed needs only its fixings." });

const correlationMatrix = z
  .strictObject({
    assets: z.array(assetName).describe("The asset of each row and column."),
    matrix: z.array(z.array(correlation)).describe("Symmetric, with ones on the diagonal."),
  })
  .meta({ id: "CorrelationMatrix", description: "Must be positive semidefinite over a trade's assets." });

export const marketSchema = z
  .strictObject({
    valuationDate: calendarDate.optional().describe("Today, `YYYY-MM-DD`. Required if any date is a calendar date."),
    rate: curve(decimal("a rate", -1, 1), "Continuous zero rate to that date, a decimal per year.").describe(
      "Continuous zero rate, a decimal per year: 0.04 is 4%. Flat, or a curve with `rate × time` linear between pillars.",
    ),
    assets: z.record(z.string(), assetSchema).describe("Quotes by asset name."),
    correlation: z
      .union([correlation, correlationMatrix])
      .register(mends, { mend: "send one number for all pairs, or {assets, matrix}" })
      .optional()
      .describe(
        "Instantaneous correlation, from −1 to 1: one number for all pairs, or a matrix. Required when two or more assets have observations to come.",
      ),
  })
  .meta({ id: "Market", description: "The quotes that trades are priced on." });

/** A market whose assets are checked one by one as trades use them, so that a fault in one spares the rest. */
export const openMarketSchema = marketSchema.extend({ assets: z.record(z.string(), z.unknown()) });

export type MarketQuotes = z.infer<typeof marketSchema>;
export type OpenMarket = z.infer<typeof openMarketSchema>;
export type AssetQuotes = z.infer<typeof assetSchema>;
export type CurveQuote = z.infer<CurveSchema>;
