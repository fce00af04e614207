import { type Vector, vector } from "../../math/vector.js";
import type { Accumulator, Plan, Reading, Tier } from "./rules/rule.js";

export const MOST_LEVELS = 24;

/** The estimate in standard errors. With 16 replicates a normal error passes it once in 2,400 times. */
const STANDARD_ERRORS = 4.5;
/** A lucky small spread is not believed: one doubling of the points may shrink the standard error by this much at most. */
const FASTEST_FALL = 3;
/** A rule with nothing random in it has for its estimate this many times its last change. */
const CHANGES = 4;
/** Two of its steps may agree by luck, so a step may shrink that change by this much at most. */
const FASTEST_CHANGE = 30;
/** For work that has not been done yet. */
const USUAL_PROBES = 3;

/** What the levels need of a tier, and of a plan. */
export type Points = Pick<Tier, "rule" | "pointCost" | "probeCost">;
export interface LevelPlan<T extends Points> extends Pick<Plan, "firstStep" | "setUpCost"> {
  tier: T;
  coarse: { tier: T; lead: number } | undefined;
}

export interface Level<Own, Coarse> {
  level: number;
  reading: Own;
  /** The blocks' readings on all of their points, and on the few that they share with `reading`. */
  coarse?: { all: Coarse; shared: Coarse };
  /** The gauges, with the blocks' correction, and the largest error estimate among them. */
  gauges: Vector;
  error: number;
  /** Rough nanoseconds: so far, and once the next level is done. */
  work: number;
  nextWork: number;
}

/** One tier's readings, step by step. */
class Run<T extends Points, R extends Reading> {
  work = 0;
  private readonly readings = new Map<number, R>();
  private next = 0;
  private accumulator: Accumulator<R> | undefined;

  constructor(
    private readonly tier: T,
    private readonly start: (tier: T) => Accumulator<R>,
  ) {}

  at(step: number): R {
    if (!this.tier.rule.nested) this.next = step;
    for (;;) {
      const reading = this.readings.get(step);
      if (reading) return reading;
      this.readings.set(this.next, this.take(this.next++));
    }
  }

  /** The same, for the last time. A reading can be as large as the covariance table. */
  pop(step: number): R {
    const reading = this.at(step);
    this.readings.delete(step);
    return reading;
  }

  private take(step: number): R {
    const { rule, pointCost, probeCost } = this.tier;
    // A step of a rule that is not nested starts afresh, and so gives the same bits when it is run alone.
    if (!this.accumulator || !rule.nested) this.accumulator = this.start(this.tier);
    const { accumulator } = this;
    const probes = (): number => accumulator.boundary?.prober.probes ?? 0;
    const before = probes();
    for (let replicate = 0; replicate < rule.replicates; replicate++)
      rule.visit(step, replicate, accumulator.visitor(replicate));
    const points = rule.replicates * (rule.points(step) - (rule.nested && step > 0 ? rule.points(step - 1) : 0));
    this.work += points * (rule.cost(step) + pointCost + accumulator.cost) + (probes() - before) * probeCost;
    return accumulator.read();
  }
}

/** Rough nanoseconds for the points of one level. */
export function workOf({ tier, coarse, firstStep }: LevelPlan<Points>, level: number): number {
  const cost = ({ rule, pointCost, probeCost }: Points, step: number): number =>
    rule.replicates * rule.points(step) * (rule.cost(step) + pointCost + USUAL_PROBES * probeCost);
  return cost(tier, firstStep + level) + (coarse ? cost(coarse.tier, firstStep + level + coarse.lead) : 0);
}

function corrected(own: Vector, all: Vector, shared: Vector): Vector {
  const result = vector(own.length);
  for (let k = 0; k < own.length; k++) result[k] = own[k] + (all[k] - shared[k]);
  return result;
}

function largestStandardError(deviations: Vector, replicates: number): number {
  let largest = 0;
  for (let start = 0; start < deviations.length; start += replicates) {
    let squares = 0;
    for (let r = start; r < start + replicates; r++) squares += deviations[r] * deviations[r];
    largest = Math.max(largest, squares);
  }
  return Math.sqrt((largest * replicates) / (replicates - 1));
}

/** Runs a plan's levels from `first` on, for as long as the caller takes them. */
export function* levels<T extends Points, Own extends Reading, Coarse extends Reading>(
  plan: LevelPlan<T>,
  first: number,
  start: (tier: T) => Accumulator<Own>,
  startCoarse: (tier: T) => Accumulator<Coarse>,
): Generator<Level<Own, Coarse>, never> {
  const { rule } = plan.tier;
  const run = new Run(plan.tier, start);
  const blocks = plan.coarse && { run: new Run(plan.coarse.tier, startCoarse), lead: plan.coarse.lead };
  let before = 0;
  let previous: Vector | undefined;
  for (let step = rule.nested ? 0 : first; ; step++) {
    const reading = run.pop(step);
    const coarse = blocks && { all: blocks.run.at(step + blocks.lead), shared: blocks.run.pop(step) };
    const whole = (part: keyof Reading): Vector =>
      coarse ? corrected(reading[part], coarse.all[part], coarse.shared[part]) : reading[part];
    const gauges = whole("gauges");
    let error: number;
    if (rule.replicates > 1) {
      const standardError = largestStandardError(whole("deviations"), rule.replicates);
      error = STANDARD_ERRORS * Math.max(standardError, rule.nested ? before / FASTEST_FALL : 0);
      before = standardError;
    } else {
      const change = previous?.reduce((most, gauge, k) => Math.max(most, Math.abs(gauges[k] - gauge)), 0) ?? 0;
      error = CHANGES * Math.max(change, before / FASTEST_CHANGE);
      before = change;
      previous = gauges;
    }
    const level = step - plan.firstStep;
    if (level < first) continue;
    const work = plan.setUpCost + run.work + (blocks?.run.work ?? 0);
    const nextWork = level < MOST_LEVELS ? Math.max(2 * work - plan.setUpCost, workOf(plan, level + 1)) : Infinity;
    yield { level, reading, coarse, gauges, error, work, nextWork };
  }
}
