// The choice of engine.
import { clampToBounds, type Sides, sidesOf } from "../engines/bounds.js";
import { expand } from "../engines/expansion/expansion.js";
import { integrate } from "../engines/integration/integration.js";
import type { Valuation } from "../engines/sum.js";
import type { Method, UsedMethod } from "../schema/method.js";
import { refusal } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import type { ResolvedTrade } from "../trade/resolve.js";
import { tooMuchWork } from "./budget.js";
import { type Limits, NANOSECONDS } from "./limits.js";

export interface Outcome {
  valuation: Valuation;
  method: UsedMethod;
  orders: number[] | undefined;
  /** True if the value is a no-arbitrage bound. */
  isLinear: boolean;
  /** Values a nearby trade with the same engine and settings, or on other points if the engine draws any. */
  revalue(trade: ResolvedTrade, onOtherPoints: boolean): Valuation;
}

/** What integration may spend on one price. */
export interface Allowance {
  limits: Limits;
  /** The share of `maxIntegrationSeconds`. */
  share: number;
  /** Start from few points, for a rough price that no caller sees. */
  sparse: boolean;
}

export function inFull(limits: Limits): Allowance {
  return { limits, share: 1, sparse: false };
}

function noExpansion(): Error {
  return refusal(
    "not-computable",
    "/method",
    'The expansion has no finite value or estimate for this trade: use the method "auto" or "integration".',
  );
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
  if (forced && !expansion) throw noExpansion();
  if (!expansion || (!forced && expansion.error > tolerance)) return undefined;
  const valuation = forced && !forced.clamp ? expansion : clampToBounds(sum, sides, sign, expansion);
  const used: UsedMethod = { name: "expansion", order, proxy };
  if (forced?.clamp || valuation !== expansion) used.clamp = true;
  const revalue = (near: ResolvedTrade): Valuation => {
    const again = expand(near.sum, sidesOf(near.sum), sign, { order, proxy });
    if (!again) throw noExpansion();
    return again;
  };
  return { valuation, method: used, orders: expansion.orders, isLinear: valuation !== expansion, revalue };
}

function byIntegration(
  { sum, sign }: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
  allowance: Allowance,
): Outcome {
  const { limits, share, sparse } = allowance;
  const limit = limits.maxWorkSeconds * NANOSECONDS;
  const effort = {
    tolerance,
    limit,
    sparse,
    refinement: Math.min(share * limits.maxIntegrationSeconds * NANOSECONDS, limit),
  };
  const result = integrate(sum, sides, sign, method?.name === "integration" ? method : {}, effort);
  if (!("refused" in result)) {
    const used: UsedMethod = { name: "integration", ...result.settings };
    const others = { ...used, seed: result.settings.seed ^ 1 };
    const revalue = (near: ResolvedTrade, onOtherPoints: boolean): Valuation =>
      byIntegration(near, sidesOf(near.sum), onOtherPoints ? others : used, tolerance, allowance).valuation;
    return { valuation: result, method: used, orders: undefined, isLinear: false, revalue };
  }
  if (result.refused === "too-much-work") throw tooMuchWork("/method", result.work, limits.maxWorkSeconds);
  throw refusal(
    "not-computable",
    "/method/rule",
    'The rules "grid" and "hermite" take up to five observations: leave rule out, or use "sobol".',
  );
}

/** Values one undiscounted option, to `tolerance` in those units, by the engine that the method calls for. */
export function outcomeOf(
  trade: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
  allowance: Allowance,
): Outcome {
  return byExpansion(trade, sides, method, tolerance) ?? byIntegration(trade, sides, method, tolerance, allowance);
}

/** The outcome that Greeks are taken from. */
export function outcomeForGreeks(outcome: Outcome, _warnings: Warning[]): Outcome {
  return outcome;
}
