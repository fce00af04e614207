import { z } from "zod";
import { date, MOST_VOLATILITY, mends } from "./common.js";

export const MOST_SMILE_QUOTES = 1000;
export const MOST_SMILES = 200;

/** A list in percent has a value over this, and no option is quoted so far out. */
const MOST_MONEYNESS = 30;

function quotes(value: z.ZodNumber, what: string): z.ZodArray<z.ZodNumber> {
  return z.array(value.register(mends, { mend: `send ${what}. If this is a percentage, divide it by 100` })).min(1);
}

const fields = {
  volatilities: quotes(
    z.number().min(0).max(MOST_VOLATILITY),
    `a volatility as a decimal up to ${MOST_VOLATILITY}, or 0 for one that a chain lacks`,
  )
    .optional()
    .describe(
      "Implied volatilities, decimals per year, in any order. Up to 1,000. A 0 among ordinary ones is dropped.",
    ),
  premiums: z
    .array(z.number().min(0).register(mends, { mend: "send an option's price for one unit, or 0 if it has none" }))
    .min(1)
    .optional()
    .describe(
      "Instead of `volatilities`, with `strikes` and `types`: European options' prices, in the price's units. Only those out of the money count.",
    ),
  margined: z
    .boolean()
    .optional()
    .describe("With `premiums`: `true` reads them undiscounted. Default: `true` on `ICE:B` and `ICE:G`, else `false`."),
  strikes: z.array(z.number()).min(1).optional().describe("Each quote's strike. Delta is then sticky-strike."),
  moneyness: quotes(z.number().positive().max(MOST_MONEYNESS), "strike over forward, such as 0.9 or 1.1")
    .optional()
    .describe("Instead: each quote's strike over the forward. Delta is then sticky-delta."),
  deltas: quotes(z.number().gt(-1).lt(1), "a delta between -1 and 1, such as 0.25 for a call or -0.25 for a put")
    .optional()
    .describe("Instead: each quote's Black forward delta. A put's is negative. Delta is then sticky-delta."),
  types: z
    .array(z.enum(["call", "put", "C", "P"]))
    .min(1)
    .optional()
    .describe(
      "Each quote's option. Where a strike has both, the one out of the money counts. With `deltas`, it overrides their signs.",
    ),
  fit: z
    .enum(["auto", "smooth", "exact"])
    .optional()
    .describe("`auto`, the default, smooths quotes that are rough. `smooth` always does. `exact` keeps every quote."),
};

export const smileSchema = z
  .strictObject(fields)
  .meta({ id: "Smile", description: "Volatility by strike, moneyness or delta, for a contract's option expiry." });

export const datedSmileSchema = z
  .strictObject({ date: date.describe("The options' expiry. Not before valuation."), ...fields })
  .meta({ id: "DatedSmile", description: "Volatility by strike, moneyness or delta, for one expiry." });

export type SmileQuotes = z.infer<typeof smileSchema>;
export type DatedSmileQuotes = z.infer<typeof datedSmileSchema>;
