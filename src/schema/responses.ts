import { z } from "zod";
import { calendarMonth, date, identifier } from "./common.js";
import { explanationSchema } from "./explanation.js";
import { usedMethodSchema } from "./method.js";
import { problemSchema } from "./problem-schema.js";

const byAsset = z.record(z.string(), z.number());
const byPair = z.record(z.string(), byAsset);
const byPillar = z.record(
  z.string(),
  z.array(
    z.strictObject({
      contract: calendarMonth.optional().describe("On futures: the contract's month."),
      date: date.describe("The pillar's or the smile's date, or the contract's last trade."),
      value: z.number().describe("The derivative by that pillar's value, per 1.00."),
    }),
  ),
);

export const greeksSchema = z
  .strictObject({
    delta: byAsset
      .optional()
      .describe("By the asset's spot, or by the same amount added to each of its forwards or contracts."),
    gamma: byPair.optional().describe("By the same, twice: the full symmetric matrix."),
    vega: byAsset.optional().describe("By the asset's implied volatilities in parallel, per 1.00 (100 points)."),
    correlation: byPair
      .optional()
      .describe("By a pair's correlation, per 1.00. Each pair stands twice, with one value."),
    rho: z.number().optional().describe("By `rate` in parallel, per 1.00. Quoted spots and forwards are held."),
    theta: z
      .number()
      .optional()
      .describe("By time passing, per year. Every quote, and each pillar at its date, is held."),
    strike: z.number().optional().describe("By `strike`."),
    buckets: z
      .strictObject({
        delta: byPillar.describe("For each forward curve, and each unexpired contract: the hedge. In date order."),
        vega: byPillar.describe("For each volatility curve, smile and unexpired contract, in date order."),
      })
      .optional()
      .describe("Delta and vega by pillar or contract. An asset with a flat quote has no pillars."),
  })
  .meta({ id: "Greeks", description: "Plain derivatives of `price`: per 1.00 of the input, not per 1% or per day." });

const warning = z
  .strictObject({
    code: z
      .enum([
        "tolerance-not-met",
        "weights-not-normalised",
        "curve-extrapolated",
        "greeks-at-corner",
        "greeks-imprecise",
        "ill-conditioned",
        "contract-gap",
        "smile-extrapolated",
        "correlation-repaired",
        "fixing-estimated",
        "fixing-unused",
        "unusual-input",
        "quotes-dropped",
        "smile-smoothed",
        "smile-arbitrage",
        "variance-floored",
        "greeks-from-rule",
        "column-ignored",
        "rows-ignored",
        "sheet-ignored",
        "fixing-ambiguous",
        "chain-off-forward",
      ])
      .describe("The kind of warning. Later releases may add kinds."),
    detail: z.string().describe("What to know, in words."),
  })
  .meta({ id: "Warning", description: "Something to know before relying on a result." });

export const warningsSchema = z.array(warning).describe("Empty when there is nothing to know.");

export const priceResponseSchema = z
  .strictObject({
    price: z.number().describe("Present value, in the currency of the prices, for the whole `quantity`."),
    errorEstimate: z
      .number()
      .describe(
        "A cautious estimate of the distance to the exact Black-Scholes price. With a smile, that is at the volatilities picked from it.",
      ),
    smileError: z
      .number()
      .optional()
      .describe("With a smile: an estimate of the distance from this price to the one that the method `copula` gives."),
    notional: z.number().describe("The discounted larger side of the sum, with strike and fixings, × |quantity|."),
    tolerance: z.number().describe("The tolerance applied, in the units of `price`."),
    method: usedMethodSchema.describe("The engine used. Sent back as `method`, it gives the same price bit for bit."),
    orders: z.array(z.number()).optional().describe("Expansion only: the prices at orders 0 to 3."),
    warnings: warningsSchema,
    greeks: greeksSchema.optional().describe("On request."),
    explanation: explanationSchema.optional().describe("On request."),
  })
  .meta({ id: "PriceResponse", description: "A price, and how far to trust it." });

const tradeResult = z.union([
  priceResponseSchema.extend({ id: identifier.describe("The trade's `id`.") }).meta({ id: "PricedTrade" }),
  z
    .strictObject({
      id: identifier.nullable().describe("The trade's `id`, or null if it has no valid one."),
      error: problemSchema.describe("Why this trade has no price."),
    })
    .meta({ id: "FailedTrade" }),
]);

const total = z
  .strictObject({
    price: z.number().describe("The sum of the prices."),
    greeks: greeksSchema.optional().describe("The sum of the Greeks, with buckets by date: the hedge report."),
    priced: z.int().describe("How many trades priced."),
    failed: z.int().describe("How many did not. They are in no sum."),
  })
  .meta({ id: "Total", description: "Sums over the trades that priced." });

export const batchResponseSchema = z
  .strictObject({
    results: z.array(tradeResult).describe("One for each trade, in the order sent."),
    total: total.describe("The book as a whole."),
  })
  .meta({ id: "BatchResponse", description: "A priced book." });

export const scenariosResponseSchema = z
  .strictObject({
    base: batchResponseSchema.describe("The book on the market as sent."),
    scenarios: z
      .array(
        batchResponseSchema.extend({
          id: identifier.describe("The scenario's `id`."),
          change: z.number().describe("The change in value against `base`, over the trades that priced in both."),
        }),
      )
      .describe("The book under each scenario, in the order sent."),
  })
  .meta({ id: "ScenariosResponse", description: "A book under several markets." });

export const impliedResponseSchema = z
  .strictObject({
    value: z.number().describe("The solution nearest the market's own value, or the lowest if the market has none."),
    solutions: z.array(z.number()).describe("Every solution found, in ascending order, as decimals."),
    warnings: warningsSchema,
  })
  .meta({ id: "ImpliedResponse", description: "The values of the unknown that give a price." });

export type Greeks = z.infer<typeof greeksSchema>;
export type GreekName = keyof Greeks;
export type Bucket = z.infer<typeof byPillar>[string][number];
export type Warning = z.infer<typeof warning>;
export type PriceResponse = z.infer<typeof priceResponseSchema>;
export type TradeResult = z.infer<typeof tradeResult>;
export type Total = z.infer<typeof total>;
export type BatchResponse = z.infer<typeof batchResponseSchema>;
export type ScenariosResponse = z.infer<typeof scenariosResponseSchema>;
export type ImpliedResponse = z.infer<typeof impliedResponseSchema>;
