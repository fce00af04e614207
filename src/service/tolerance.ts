// How far a price may be off, and how far it is.
import type { Sides } from "../engines/bounds.js";
import type { ResolvedTrade } from "../model/resolve.js";
import { smileError } from "../model/smile/error.js";
import type { UsedMethod } from "../schema/method.js";
import type { Warning } from "../schema/responses.js";

/** One basis point of notional, for one undiscounted option. */
export function defaultTolerance({ positive, negative }: Sides): number {
  return 1e-4 * Math.max(positive, negative);
}

export function warnIfOver(errorEstimate: number, tolerance: number, method: UsedMethod, warnings: Warning[]): void {
  if (errorEstimate <= tolerance) return;
  const mend =
    method.name === "expansion"
      ? 'The method "auto" would integrate instead.'
      : `${method.name === "copula" ? "The copula" : "Integration"} stopped at its level, its work budget or its best accuracy.`;
  const detail = `The error estimate, ${errorEstimate.toPrecision(3)}, is over the tolerance, ${tolerance.toPrecision(3)}. ${mend}`;
  warnings.push({ code: "tolerance-not-met", detail });
}

/** Undefined unless the price came from the smile rule. */
export function smileErrorOf(trade: ResolvedTrade, method: UsedMethod): number | undefined {
  return method.name === "copula" ? undefined : smileError(trade);
}
