import { z } from "zod";
import { calendarMonth, date } from "./common.js";
import { datedSmileSchema, smileSchema } from "./smile.js";

const owner = {
  asset: z.string().describe("The smile's asset."),
  contract: calendarMonth.optional().describe("On futures: its contract."),
};

const quotesRead = z.strictObject({
  ...owner,
  date: date.describe("The smile's expiry."),
  points: z
    .array(
      z.strictObject({
        strike: z.number().describe("In the price's units, however the smile is quoted."),
        volatility: z.number().optional().describe("As quoted, or as read from the premium if it gives one."),
        dropped: z.boolean().optional().describe("`true` if the quote was dropped."),
      }),
    )
    .describe("In the order sent, without the rows that gave way to another on their strike."),
});

const cleanSmile = z.strictObject({
  ...owner,
  pointer: z.string().describe("JSON Pointer to the smile in the request."),
  smile: z
    .union([smileSchema, datedSmileSchema])
    .describe("The clean quotes. Put at `pointer`, they give the same price."),
});

export const explanationSchema = z
  .strictObject({
    observations: z
      .array(
        z.strictObject({
          asset: z.string().describe("The asset observed."),
          date: date.describe("A calendar date where there is one, else the same as `time`."),
          time: z.number().describe("Years from valuation."),
          weight: z.number().describe("Leg weight × averaging weight, × `multiplicativeStrike` on a negative leg."),
          contract: calendarMonth.optional().describe("On futures: the contract observed, where that is known."),
          forward: z.number().optional().describe("The forward, after any conversion, if it is not yet fixed."),
          fixing: z.number().optional().describe("The fixing used, after any conversion, if it is."),
          exchangeRate: z.number().optional().describe("With `daily` conversion: the rate's fixing or forward."),
          volatility: z
            .number()
            .optional()
            .describe("In a trade with a smile: the implied volatility used to this date, before any conversion."),
        }),
      )
      .describe("Every observation, leg by leg."),
    quotes: z.array(quotesRead).optional().describe("For each smile that the trade reads: its quotes as sent."),
    smiles: z
      .array(cleanSmile)
      .optional()
      .describe("For each of those that cleaning changed: the quotes used, before any scenario."),
    discountFactor: z.number().describe("From `payment` to valuation."),
    proxy: z
      .strictObject({
        name: z.string().describe("`geometric` or `levy`."),
        positive: z.number().describe("A₊: the forward value of the positive terms of one option."),
        negative: z.number().describe("A₋: the same for the negative terms. Fixings less strike count on their side."),
        kappa: z.number().describe("A₋ / A₊."),
        nu: z.number().describe("The standard deviation of the logarithm of the two sides' ratio."),
      })
      .optional()
      .describe("The expansion's lognormal proxy. Absent when the outcome is certain."),
  })
  .meta({ id: "Explanation", description: "How the request was understood." });

export type Explanation = z.infer<typeof explanationSchema>;
export type QuotesRead = z.infer<typeof quotesRead>;
export type CleanSmile = z.infer<typeof cleanSmile>;
