// The choice of engine.
import { clampToBounds, type Sides } from "../engines/bounds.js";
import { expand } from "../engines/expansion/expansion.js";
import { integrate } from "../engines/integration/integration.js";
import type { Valuation } from "../engines/sum.js";
import type { Method, UsedMethod } from "../schema/method.js";
import { refusal } from "../schema/problem.js";
import type { ResolvedTrade } from "../trade/resolve.js";
import { tooMuchWork } from "./budget.js";
import { type Limits, NANOSECONDS } from "./limits.js";

export interface Outcome {
  valuation: Valuation;
  method: UsedMethod;
  orders?: number[];
}

/** Returns undefined where the method calls for integration. `tolerance` is for one undiscounted option. */
export function byExpansion(
  { sum, sign }: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
): Outcome | undefined {
  if (method?.name === "integration") return undefined;
  const forced = method?.name === "expansion" ? method : undefined;
  const order = forced?.order ?? 3;
  const proxy = forced?.proxy ?? "geometric";
  const expansion = expand(sum, sides, sign, { order, proxy });
  if (forced && !expansion)
    throw refusal(
      "not-computable",
      "/method",
      'The expansion has no finite value or estimate for this trade: use the method "auto" or "integration".',
    );
  if (!expansion || (!forced && expansion.error > tolerance)) return undefined;
  const valuation = forced && !forced.clamp ? expansion : clampToBounds(sum, sides, sign, expansion);
  const used: UsedMethod = { name: "expansion", order, proxy };
  if (forced?.clamp || valuation !== expansion) used.clamp = true;
  return { valuation, method: used, orders: expansion.orders };
}

export function byIntegration(
  { sum, sign }: ResolvedTrade,
  sides: Sides,
  { method, sparse = false }: { method?: Method; sparse?: boolean },
  tolerance: number,
  limits: Limits,
): Outcome {
  const limit = limits.maxWorkSeconds * NANOSECONDS;
  const effort = { tolerance, limit, sparse, refinement: Math.min(limits.maxIntegrationSeconds * NANOSECONDS, limit) };
  const result = integrate(sum, sides, sign, method?.name === "integration" ? method : {}, effort);
  if (!("refused" in result)) return { valuation: result, method: { name: "integration", ...result.settings } };
  if (result.refused === "too-much-work") throw tooMuchWork("/method", result.work, limits);
  throw refusal(
    "not-computable",
    "/method/rule",
    'The rule "grid" takes up to five observations: leave rule out, or use "sobol".',
  );
}
