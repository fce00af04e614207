import { PulledApart } from "../../market/correlation/decorrelation.js";
import { PricingError } from "../../schema/problem.js";
import type { ImpliedRequest } from "../../schema/requests.js";
import type { ImpliedResponse, PriceResponse, Warning } from "../../schema/responses.js";
import type { Limits } from "../cost.js";
import { NoValue } from "../engine.js";
import { priceTrade } from "../price.js";
import { extremum, type Gap, scan, solutionsIn } from "./solutions.js";
import { type Unknown, unknownOf } from "./unknown.js";

/** About how many prices one solve takes. */
export const PRICES = 80;
/** A price this near the target, relative to it, is the target. */
const MATCH = 1e-12;
/** A forced expansion whose estimate is over this share of notional has diverged, and its crossings mean nothing. */
const DIVERGED = 0.01;
/** A solution is ill-conditioned if moving it this far moves the price by less than the price's error. */
const NUDGE = 0.01;
/** Shares of the integration budget for a rough price, and for an end of the range that a refusal reports. */
const ROUGH_BUDGET = 0.01;
const RANGE_BUDGET = 0.2;

/** A price, or null where the method has none. */
export type Trial = PriceResponse | null;

/** Runs each trial, in a fixed order. A worker puts its own here, to stop between trials and go on later. */
export type TrialRunner = (trial: () => Trial) => Trial;

export function solveImplied(
  request: ImpliedRequest,
  limits: Limits,
  run: TrialRunner = (trial) => trial(),
): ImpliedResponse {
  const { option, method, price: target } = request;
  const unknown = unknownOf(request);
  const priceAt = (value: number, rough?: number, share = rough === undefined ? 1 : ROUGH_BUDGET): Trial =>
    run(() => {
      try {
        const settings = { method, tolerance: rough ?? request.tolerance };
        return priceTrade(option, unknown.marketAt(value), settings, { limits, share, sparse: rough !== undefined });
      } catch (error) {
        if (error instanceof NoValue || (error instanceof PulledApart && unknown.hasGaps)) return null;
        throw error;
      }
    });

  // Far from the target only the side matters, so a rough price will do.
  const [low, high] = [unknown.points[0], unknown.points[unknown.points.length - 1]];
  const first = priceAt(low);
  const roughTolerance =
    method?.name === "expansion" || !first?.notional ? undefined : Math.max(first.notional / 100, first.tolerance);
  const gap: Gap = (value) => {
    const rough = roughTolerance === undefined ? null : priceAt(value, roughTolerance);
    const isClear = first && rough && Math.abs(rough.price - target) > 2 * (rough.errorEstimate + first.tolerance);
    return ((isClear ? rough : priceAt(value))?.price ?? Number.NaN) - target;
  };

  const closeEnough = MATCH * Math.abs(target);
  const preferred = unknown.quoted ?? low;
  const samples = scan(gap, unknown.points, closeEnough);
  const found = solutionsIn(gap, samples, closeEnough, preferred).flatMap((value) => {
    const trial = priceAt(value);
    // A change of sign across a pole of the formula is no solution.
    return trial &&
      Math.abs(trial.price - target) <=
        trial.tolerance + closeEnough + (method?.name === "expansion" ? 0 : trial.errorEstimate)
      ? [{ value, trial }]
      : [];
  });
  const sound = found.filter(({ trial }) => trial.errorEstimate <= DIVERGED * trial.notional);
  const solutions = sound.length > 0 ? sound : found;
  if (solutions.length === 0) {
    const turns = samples.length > 0 ? [1, -1].map((direction) => extremum(gap, samples, direction)) : [];
    // Rough prices may have misplaced an extreme that lies at an end.
    const reached = [...new Set([...turns, low, high])].flatMap(
      (value) => priceAt(value, undefined, RANGE_BUDGET)?.price ?? [],
    );
    throw noSolution(unknown, target, reached);
  }

  const nearest = solutions.reduce((best, next) =>
    Math.abs(next.value - preferred) < Math.abs(best.value - preferred) ? next : best,
  );
  const warnings: Warning[] = nearest.trial.warnings.filter(({ code }) => code !== "tolerance-not-met");
  for (const { value, trial } of solutions) {
    for (const { code, detail } of trial.warnings)
      if (code === "tolerance-not-met") warnings.push({ code, detail: `At ${value}: ${detail}` });
    const nudged = [value - NUDGE, value + NUDGE].filter((x) => x >= low && x <= high);
    if (nudged.length > 0 && nudged.some((x) => Math.abs(gap(x)) <= trial.errorEstimate + closeEnough)) {
      const detail = `Near ${value}, a move of ${NUDGE} changes the price by less than its error, so the price hardly determines the ${unknown.name}.`;
      warnings.push({ code: "ill-conditioned", detail });
    }
  }
  return { value: nearest.value, solutions: solutions.map(({ value }) => value), warnings };
}

function noSolution({ name, points }: Unknown, target: number, reached: number[]): PricingError {
  const none = `No ${name} from ${points[0]} to ${points[points.length - 1]} gives the price ${target}`;
  const [min, max] = [Math.min(...reached), Math.max(...reached)];
  if (reached.length === 0)
    return new PricingError("not-computable", [
      { pointer: "/method", detail: `${none}, as the expansion has no value there: use the method "auto".` },
    ]);
  return new PricingError(
    "no-solution",
    [{ pointer: "/price", detail: `${none}: the prices that can be reached run from ${min} to ${max}.` }],
    { min, max },
  );
}
