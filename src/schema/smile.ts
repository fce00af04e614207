import { z } from "zod";
import { date, MOST_VOLATILITY, mends } from "./common.js";

export const MOST_SMILE_QUOTES = 100;
export const MOST_SMILES = 200;

/** A list in percent has a value over this, and no option is quoted so far out. */
const MOST_MONEYNESS = 30;

function quotes(value: z.ZodNumber, what: string): z.ZodArray<z.ZodNumber> {
  return z.array(value.register(mends, { mend: `send ${what}. If this is a percentage, divide it by 100` })).min(1);
}

const fields = {
  volatilities: quotes(
    z.number().positive().max(MOST_VOLATILITY),
    `a volatility as a decimal above 0, up to ${MOST_VOLATILITY}`,
  ).describe(`Implied volatilities, decimals per year, in any order. Up to ${MOST_SMILE_QUOTES}.`),
  strikes: z.array(z.number()).min(1).optional().describe("Each quote's strike. Delta is then sticky-strike."),
  moneyness: quotes(z.number().positive().max(MOST_MONEYNESS), "strike over forward, such as 0.9 or 1.1")
    .optional()
    .describe("Instead: each quote's strike over the forward. Delta is then sticky-delta."),
  deltas: quotes(z.number().gt(-1).lt(1), "a delta between -1 and 1, such as 0.25 for a call or -0.25 for a put")
    .optional()
    .describe("Instead: each quote's Black forward delta. A put's is negative. Delta is then sticky-delta."),
};

export const smileSchema = z
  .strictObject(fields)
  .meta({ id: "Smile", description: "Volatility by strike, moneyness or delta, for a contract's option expiry." });

export const datedSmileSchema = z
  .strictObject({ date: date.describe("The options' expiry. Not before valuation."), ...fields })
  .meta({ id: "DatedSmile", description: "Volatility by strike, moneyness or delta, for one expiry." });

export type SmileQuotes = z.infer<typeof smileSchema>;
export type DatedSmileQuotes = z.infer<typeof datedSmileSchema>;
