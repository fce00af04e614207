import { z } from "zod";
import { identifier, mends } from "./common.js";

function shift(most: number): z.ZodNumber {
  const mend = `send a shift as a decimal from ${-most} to ${most}. If this is a percentage, divide it by 100`;
  return z.number().min(-most).max(most).register(mends, { mend });
}

export const scenarioSchema = z
  .strictObject({
    id: identifier.describe("Your name for the scenario."),
    level: z
      .record(
        z.string(),
        z.number().gt(-1).register(mends, { mend: "send a relative move above -1: -0.1 is a fall of 10%" }),
      )
      .optional()
      .describe("By asset: a relative move of its spot, forwards or contracts. −0.1 is a fall of 10%. Fixings stay."),
    volatility: z
      .record(z.string(), shift(5))
      .optional()
      .describe("By asset: added to each implied volatility, and each quote of a smile. 0.05 is five points."),
    correlation: shift(2).optional().describe("Added to every pair's correlation."),
    rate: shift(2).optional().describe("Added to every zero rate. 0.0001 is one basis point."),
  })
  .meta({ id: "Scenario", description: "A move of the market." });

export type Scenario = z.infer<typeof scenarioSchema>;
