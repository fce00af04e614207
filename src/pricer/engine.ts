// The choice of engine.

import { clampToBounds, type Sides, sidesOf } from "../engines/bounds.js";
import { type CopulaRefusal, valueByCopula } from "../engines/copula/copula.js";
import { expand } from "../engines/expansion/expansion.js";
import { type Effort, integrate } from "../engines/integration/integration.js";
import type { Valuation } from "../engines/sum.js";
import { skewError } from "../model/itemised.js";
import type { ResolvedTrade } from "../model/resolve.js";
import { copulaSum } from "../model/smile/copula-sum.js";
import type { Method, UsedMethod } from "../schema/method.js";
import type { Notice } from "../schema/notice.js";
import { PricingError, refusal } from "../schema/problem.js";
import { type Limits, NANOSECONDS, tooMuchWork } from "./cost.js";

export interface Outcome {
  valuation: Valuation;
  method: Exclude<UsedMethod, { name: "copula" }>;
  orders: number[] | undefined;
  /** True if the value is a no-arbitrage bound. */
  isLinear: boolean;
  /** Values a nearby trade with the same engine and settings, or on other points if the engine draws any. */
  revalue(trade: ResolvedTrade, onOtherPoints: boolean): Valuation;
}

/** The copula gives a value, and no derivatives. */
interface CopulaOutcome {
  valuation: Pick<Valuation, "value" | "error">;
  method: Extract<UsedMethod, { name: "copula" }>;
  orders: undefined;
  /** What `auto` makes of the same trade. */
  byRule(): Outcome;
}

export type AnyOutcome = Outcome | CopulaOutcome;

/** What integration or the copula may spend on one price. */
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

/** The refusal of a method that has no value for this trade, though it may for one near it. */
export class NoValue extends PricingError {
  constructor(detail: string) {
    super("not-computable", [{ pointer: "/method", detail }]);
  }
}

function noExpansion(): Error {
  return new NoValue(
    'The expansion has no finite value or estimate for this trade: use the method "auto" or "integration".',
  );
}

/** Returns undefined where the method calls for another engine. `tolerance` is for one undiscounted option. */
export function byExpansion(
  trade: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
): Outcome | undefined {
  if (method?.name === "integration" || method?.name === "copula") return undefined;
  const { sum, sign, ladder } = trade;
  const forced = method?.name === "expansion" ? method : undefined;
  const order = forced?.order ?? 3;
  const proxy = forced?.proxy ?? "geometric";
  const expansion = expand(sum, sides, sign, { order, proxy }, ladder);
  if (forced && !expansion) throw noExpansion();
  if (expansion && trade.itemised) expansion.error += skewError(trade);
  if (!expansion || (!forced && expansion.error > tolerance)) return undefined;
  const valuation = forced && !forced.clamp ? expansion : clampToBounds(sum, sides, sign, expansion);
  const used: Outcome["method"] = { name: "expansion", order, proxy };
  if (forced?.clamp || valuation !== expansion) used.clamp = true;
  const revalue = (near: ResolvedTrade): Valuation => {
    const again = expand(near.sum, sidesOf(near.sum), sign, { order, proxy }, near.ladder);
    if (!again) throw noExpansion();
    return again;
  };
  return { valuation, method: used, orders: expansion.orders, isLinear: valuation !== expansion, revalue };
}

/** What an error that no engine can lessen leaves of a tolerance. */
function leftOf(tolerance: number, error: number): number {
  return Math.max(tolerance - error, tolerance / 2);
}

function effortOf(tolerance: number, { limits, share, sparse }: Allowance): Effort {
  const limit = limits.maxWorkSeconds * NANOSECONDS;
  return { tolerance, limit, sparse, refinement: Math.min(share * limits.maxIntegrationSeconds * NANOSECONDS, limit) };
}

function byIntegration(
  trade: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
  allowance: Allowance,
): Outcome {
  const requested = method?.name === "integration" ? method : {};
  const skew = skewError(trade);
  const result = integrate(trade.sum, sides, trade.sign, requested, effortOf(leftOf(tolerance, skew), allowance));
  if (!("refused" in result)) {
    result.error += skew;
    const used: Outcome["method"] = { name: "integration", ...result.settings };
    const others = { ...used, seed: result.settings.seed ^ 1 };
    const revalue = (near: ResolvedTrade, onOtherPoints: boolean): Valuation =>
      byIntegration(near, sidesOf(near.sum), onOtherPoints ? others : used, tolerance, allowance).valuation;
    return { valuation: result, method: used, orders: undefined, isLinear: false, revalue };
  }
  if (result.refused === "too-much-work") throw tooMuchWork("/method", result.work, allowance.limits.maxWorkSeconds);
  throw refusal(
    "not-computable",
    "/method/rule",
    'The rules "grid" and "hermite" take up to five observations: leave rule out, or use "sobol".',
  );
}

function byRule(
  trade: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
  allowance: Allowance,
): Outcome {
  return byExpansion(trade, sides, method, tolerance) ?? byIntegration(trade, sides, method, tolerance, allowance);
}

/** Values one undiscounted option, to `tolerance` in those units, by the engine that the method calls for. */
export function outcomeOf(
  trade: ResolvedTrade,
  sides: Sides,
  method: Method | undefined,
  tolerance: number,
  allowance: Allowance,
): AnyOutcome {
  if (method?.name !== "copula") return byRule(trade, sides, method, tolerance, allowance);
  const sum = copulaSum(trade);
  if (!sum)
    return byRule(trade, sides, { name: "integration", level: method.level, seed: method.seed }, tolerance, allowance);
  const skew = skewError(trade);
  const result = valueByCopula(sum, sides, trade.sign, method, effortOf(leftOf(tolerance, skew), allowance));
  if ("refused" in result) throw copulaRefusal(result, allowance.limits);
  result.error += skew;
  return {
    valuation: result,
    method: { name: "copula", ...result.settings },
    orders: undefined,
    byRule: () => byRule(trade, sides, undefined, tolerance, allowance),
  };
}

function copulaRefusal(result: CopulaRefusal, limits: Limits): Error {
  if (result.refused === "too-much-work") return tooMuchWork("/method", result.work, limits.maxWorkSeconds);
  if (result.refused === "too-fine")
    return refusal(
      "not-computable",
      "/method/resolution",
      "The tables of this many observations would be too large at this resolution: lower it, or leave it out.",
    );
  return new NoValue(
    'A volatility here, or in the wing of a smile, is too high over this time for the copula: use the method "auto".',
  );
}

/** The outcome that Greeks are taken from. */
export function outcomeForGreeks(outcome: AnyOutcome, warnings: Notice[]): Outcome {
  if (!("byRule" in outcome)) return outcome;
  const words =
    'The price is the copula\'s. The Greeks are those of the method "auto", at the volatilities that the smile rule picks.';
  warnings.push({ code: "greeks-from-rule", subject: "method", words });
  return outcome.byRule();
}
