// Which rule is quickest for a hard trade cannot be told beforehand, and they differ tenfold. So they compete: the one that
// looks nearest to the tolerance takes the next level.
import { power } from "../../math/exponential.js";
import { suitsHermite } from "./choice.js";
import { type Estimate, estimates, floorOf } from "./estimates.js";
import type { Planner } from "./plan.js";
import type { Plan, RuleName } from "./rules/rule.js";

/** The work grows about as the fall in the error to this power, on drawn trades. */
const STEEPNESS = 1.4;
/** Another rule enters when the work in prospect is this many times that of its first level. */
const ENTRY = 8;
/** Gauss-Hermite hands over rather than take a level of more points than this, with which another rule could do better. */
const MOST_HERMITE_POINTS = 12_000;

interface Entrant {
  steps: Generator<Estimate, never>;
  latest: Estimate;
}

/** The error over the tolerance. One below the floor cannot be met, but the rest of the error can be brought down to it. */
function shortfall({ plan, error }: Estimate, tolerance: number): number {
  return error / Math.max(tolerance, 1.1 * floorOf(plan.name));
}

/** Returns undefined where Gauss-Hermite is not proved to apply, or does not soon meet the tolerance. */
export function byHermite(planner: Planner, tolerance: number): Estimate | undefined {
  if (!suitsHermite(planner)) return undefined;
  const plan = planner.plan("hermite");
  const steps = estimates(plan, 0);
  for (;;) {
    const estimate = steps.next().value;
    if (shortfall(estimate, tolerance) <= 1) return estimate;
    const points = plan.tier.rule.points(plan.firstStep + estimate.level + 1);
    if (points > MOST_HERMITE_POINTS || estimate.nextWork === Infinity) return undefined;
  }
}

/** The first estimate that meets the tolerance, or the best that the budget allows. The others enter in the order given. */
export function race(planner: Planner, first: Plan, others: RuleName[], tolerance: number, budget: number): Estimate {
  const entrants: Entrant[] = [];
  const enter = (plan: Plan): void => {
    const steps = estimates(plan, 0);
    entrants.push({ steps, latest: steps.next().value });
  };
  const least = (measure: (estimate: Estimate) => number): Entrant =>
    entrants.reduce((best, next) => (measure(next.latest) < measure(best.latest) ? next : best));
  const prospect = (estimate: Estimate): number =>
    Math.max(estimate.nextWork, estimate.work * power(shortfall(estimate, tolerance), STEEPNESS)) - estimate.work;

  enter(first);
  for (;;) {
    const best = least(({ error }) => error).latest;
    if (!(shortfall(best, tolerance) > 1)) return best;
    const leader = least(prospect);
    const { latest } = leader;
    const spent = entrants.reduce((total, entrant) => total + entrant.latest.work, 0);
    const waiting = others.at(entrants.length - 1);
    if (waiting && ENTRY * planner.entryCost(waiting) < Math.min(prospect(latest), budget - spent)) {
      enter(planner.plan(waiting));
      continue;
    }
    // Past a third of the budget, go on only if the target is in reach with the error falling as fast as the points rise.
    const outlay = latest.nextWork * Math.min(Math.max(shortfall(latest, tolerance) / 2, 1), 3);
    if (spent - latest.work + outlay > budget) return best;
    leader.latest = leader.steps.next().value;
  }
}
