import { z } from "zod";
import { calendarDate, identifier, mends } from "./common.js";
import { MOST_CONTRACTS } from "./futures.js";

export function shiftMend(most: number): string {
  return `send a shift as a decimal from ${-most} to ${most}. If this is a percentage, divide it by 100`;
}

function shift(most: number): z.ZodNumber {
  return z
    .number()
    .min(-most)
    .max(most)
    .register(mends, { mend: shiftMend(most) });
}

const share = z.number().gt(-1).register(mends, { mend: "send a relative move above -1: -0.1 is a fall of 10%" });

function byContract(move: z.ZodNumber): z.ZodOptional<z.ZodArray<z.ZodNumber>> {
  const mend = `send a list of 1 to ${MOST_CONTRACTS} moves, the nearest contract's first`;
  return z.array(move).min(1).max(MOST_CONTRACTS).register(mends, { mend }).optional();
}

const contractMoves = z
  .strictObject({
    level: byContract(share).describe("Relative moves, multiplied with the asset's `level`."),
    price: byContract(z.number()).describe("Added to the asset's `price`, after every `level`."),
    volatility: byContract(z.number()).describe("Added to the asset's `volatility`."),
  })
  .meta({
    id: "ContractMoves",
    description:
      "A move for each contract that has not expired, nearest first. With a `product`, months count whether listed or not. The last entry serves the rest.",
  });

export const scenarioSchema = z
  .strictObject({
    id: identifier.describe("Your name for the scenario."),
    level: z
      .record(z.string(), share)
      .optional()
      .describe(
        "By asset: a relative move of its spot, forwards or contracts. −0.1 is a fall of 10%. Fixings and dividends stay.",
      ),
    price: z
      .record(z.string(), z.number())
      .optional()
      .describe(
        "By asset: added to its spot, forwards or contracts, after every `level`. A differential moves by this.",
      ),
    volatility: z
      .record(z.string(), z.number())
      .optional()
      .describe(
        "By asset: added to each implied volatility, and each quote of a smile. 0.05 is five points, and 5 is the most. A `normalVolatility` moves in its own units, by any amount.",
      ),
    contracts: z
      .record(z.string(), contractMoves)
      .optional()
      .describe("By asset quoted as futures: a twist of its curve, or one day of its history."),
    decorrelation: z
      .record(z.string(), z.number())
      .optional()
      .describe("By asset with `contracts`: added to its `decorrelation`."),
    correlation: shift(2).optional().describe("Added to every pair's correlation."),
    rate: shift(2).optional().describe("Added to every zero rate. 0.0001 is one basis point."),
    date: calendarDate
      .optional()
      .describe(
        "A later `valuationDate`, after the moves. Quotes hold as they do for theta. A date passed over with no fixing fixes at the spot, or at the forward or contract that it observes. What is paid in between counts at its amount.",
      ),
  })
  .meta({ id: "Scenario", description: "A move of the market." });

export type Scenario = z.infer<typeof scenarioSchema>;
export type ContractMoves = z.infer<typeof contractMoves>;
