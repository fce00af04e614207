import type { Vector } from "../../math/vector.js";
import type { Boundary } from "./boundary.js";

export type RuleName = "grid" | "sobol" | "mixture";

/** Independent randomisations of a rule. Their spread is the error estimate. */
export const REPLICATES = 16;

/** Takes one point: each term's residual less half its variance, and the logarithm of the point's weight. */
export type Visitor = (residuals: Vector, logWeight: number) => void;

/** Weighted points for the factors other than ξ. Weights need only be proportional. Each level doubles the points. */
export interface Rule {
  /** Whether a level holds all the points of the one below. */
  nested: boolean;
  /** Roughly how many points one replicate has at level 0. */
  points: number;
  /** Visits one replicate's points at a level. If the rule is nested, only those that the level adds. */
  visit(level: number, replicate: number, visitor: Visitor): void;
}

/** Sums something over a rule's points. */
export interface Accumulator<Reading> {
  readonly boundary: Boundary;
  visitor(replicate: number): Visitor;
  read(): Reading;
}
