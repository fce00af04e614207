import { z } from "zod";
import { MOST_RESOLUTION } from "../engines/copula/tables.js";
import { MOST_LEVELS } from "../engines/integration/levels.js";
import { RULE_NAMES } from "../engines/integration/rules/rule.js";
import { mends } from "./common.js";

/** The engines that can give a price. */
export const ENGINE_NAMES = ["expansion", "integration", "copula"] as const;

const auto = z
  .strictObject({ name: z.literal("auto").describe("Selects this method.") })
  .meta({ id: "AutoMethod", description: "Order 3 when its error estimate meets `tolerance`, else integration." });

const expansion = z
  .strictObject({
    name: z.literal("expansion").describe("Selects this method."),
    order: z.int().min(0).max(3).optional().describe("0 to 3. Default 3."),
    proxy: z.enum(["geometric", "levy"]).optional().describe("The lognormal to expand around. Default `geometric`."),
    clamp: z
      .boolean()
      .optional()
      .describe(
        "Hold the price inside the no-arbitrage bounds. `auto` reports `true` when it had to. Default `false`.",
      ),
  })
  .meta({ id: "ExpansionMethod", description: "Le Floc'h's stochastic Taylor expansion." });

const level = z.int().min(0).max(MOST_LEVELS).optional();
const seed = z
  .int()
  .min(0)
  .max(2 ** 31 - 1)
  .optional();

const integration = z
  .strictObject({
    name: z.literal("integration").describe("Selects this method."),
    rule: z
      .enum(RULE_NAMES)
      .optional()
      .describe(
        "`hermite`: Gauss-Hermite quadrature, for up to five observations whose sum it can prove smooth. `grid`: a shifted grid, for any five. `sobol`: scrambled Sobol points. `mixture`: the same, shifted into the tails, for high variance. `aligned`: the same, along the axes of the exercise boundary. `multilevel`: `aligned`, with most points on a few blocks of dates. Default: chosen for the trade, and one of `grid`, `sobol` and `mixture` if `level` is given.",
      ),
    level: level.describe(
      "Each level doubles the points, or adds two nodes a factor to `hermite`. Default: the first level that meets `tolerance`.",
    ),
    seed: seed.describe("Selects the points of any rule but `hermite`. Default 0."),
  })
  .meta({ id: "IntegrationMethod", description: "Numerical integration, which converges to the exact price." });

const copula = z
  .strictObject({
    name: z.literal("copula").describe("Selects this method."),
    resolution: z
      .int()
      .min(0)
      .max(MOST_RESOLUTION)
      .optional()
      .describe("Each one halves the step in the tables of distributions. Default: the first that meets `tolerance`."),
    level: level.describe("Each level doubles the points. Default: the first level that meets `tolerance`."),
    seed: seed.describe("Selects the points. Default 0."),
  })
  .meta({
    id: "CopulaMethod",
    description:
      "The model that the smile rule approximates: each observation has its smile's distribution, joined by a Gaussian copula. With no smile it is `integration`. Greeks are those of `auto`.",
  });

const METHOD_MEND = {
  mend: 'send {"name": "auto"}, {"name": "expansion"}, {"name": "integration"} or {"name": "copula"}',
};

export const methodSchema = z
  .union([auto, expansion, integration, copula])
  .register(mends, METHOD_MEND)
  .meta({ id: "Method", description: "An engine and its settings." });

export const usedMethodSchema = z.union([expansion, integration, copula]);

export type Method = z.infer<typeof methodSchema>;
export type UsedMethod = z.infer<typeof usedMethodSchema>;
