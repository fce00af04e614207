import type { Vector } from "../../../math/vector.js";
import type { Boundary } from "../boundary.js";

export const RULE_NAMES = ["hermite", "grid", "aligned", "multilevel", "sobol", "mixture"] as const;
export type RuleName = (typeof RULE_NAMES)[number];

/** Independent randomisations of a rule. Their spread is the error estimate. */
export const REPLICATES = 16;

/** Takes one point: each term's residual less half its variance, and the logarithm of the point's weight. */
export type Visitor = (residuals: Vector, logWeight: number) => void;

/** Weighted points for the factors other than ξ, ever finer by step. Weights need only be proportional. */
export interface Rule {
  /** Whether a step holds all the points of the one below. */
  nested: boolean;
  /** 1 for a rule with nothing random in it. */
  replicates: number;
  /** Rough nanoseconds to make one point of a step. */
  cost(step: number): number;
  /** Roughly how many points one replicate has at a step. */
  points(step: number): number;
  /** Visits one replicate's points at a step. If the rule is nested, only those that the step adds. */
  visit(step: number, replicate: number, visitor: Visitor): void;
}

/** A sum, as its terms' shares of the larger side and their loadings on ξ, with the rule that integrates it. */
export interface Tier {
  shares: Vector;
  beta: Vector;
  columns: ArrayLike<number>;
  rule: Rule;
  /** Rough nanoseconds: to take a point in, and for one probe of its root search. */
  pointCost: number;
  probeCost: number;
}

export interface Plan {
  name: RuleName;
  tier: Tier;
  /** The sum of blocks, whose rule runs `lead` steps ahead on the same points, and each term's block. */
  coarse: { tier: Tier; lead: number; owners: Int32Array } | undefined;
  /** The rule's step at level 0. Those below serve the error estimate. */
  firstStep: number;
  /** False where the rule's error estimate says nothing. */
  trusted: boolean;
  /** Rough nanoseconds that drawing up the plan took. */
  setUpCost: number;
}

export interface Reading {
  /** The figures whose error is judged. */
  gauges: Vector;
  /** By gauge, then replicate: that replicate's part in the gauge's distance from its mean. */
  deviations: Vector;
}

/** Sums something over a tier's points. */
export interface Accumulator<R extends Reading> {
  /** Absent where a point needs no root search. */
  readonly boundary?: Boundary;
  /** Rough nanoseconds that it adds to a point. */
  readonly cost: number;
  visitor(replicate: number): Visitor;
  read(): R;
}
