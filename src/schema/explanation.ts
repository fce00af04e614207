import { z } from "zod";
import { calendarMonth, date } from "./common.js";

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
