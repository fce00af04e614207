import { heartbeat } from "../heartbeat.js";
import { Boundary } from "./boundary.js";
import type { Plan } from "./plan.js";
import { type Accumulator, REPLICATES } from "./rule.js";

export const MOST_LEVELS = 24;

export interface Step<Reading> {
  level: number;
  reading: Reading;
  /** The reading one level down, if that level's points are among these. */
  previous: Reading | undefined;
  /** Rough nanoseconds that all levels up to the next would take. */
  nextWork: number;
}

/** Runs a plan's levels from `first` on, for as long as the caller takes them. */
export function* levels<Reading>(
  plan: Plan,
  shares: Float64Array,
  first: number,
  start: (boundary: Boundary) => Accumulator<Reading>,
): Generator<Step<Reading>, never> {
  const { rule, direction, pointCost, probeCost, firstWork } = plan;
  let accumulator: Accumulator<Reading> | undefined;
  let previous: Reading | undefined;
  let spent = 0;
  for (let level = rule.nested ? 0 : first; ; level++) {
    // A level of a rule that is not nested starts afresh, and so gives the same bits when it is run alone.
    if (!accumulator || !rule.nested) accumulator = start(new Boundary(shares, direction.beta));
    const { probes } = accumulator.boundary;
    for (let replicate = 0; replicate < REPLICATES; replicate++) {
      heartbeat();
      rule.visit(level, replicate, accumulator.visitor(replicate));
    }
    const points = REPLICATES * rule.points * 2 ** (rule.nested ? Math.max(level - 1, 0) : level);
    spent += points * pointCost + (accumulator.boundary.probes - probes) * probeCost;
    const reading = accumulator.read();
    const nextWork = level < MOST_LEVELS ? Math.max(2 * spent, firstWork * 2 ** (level + 1)) : Infinity;
    if (level >= first) yield { level, reading, previous, nextWork };
    if (rule.nested) previous = reading;
  }
}
