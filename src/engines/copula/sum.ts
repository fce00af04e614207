import type { LognormalSum } from "../sum.js";

/** One point of a distribution. The chance of ending below `e^k` times the forward is `Φ(z)`. */
export interface Point {
  k: number;
  z: number;
  /** dz/dk. */
  slope: number;
}

/** No table reaches a `z` this far out, so it stands for a chance of 0 or 1. */
export const NEVER = 40;

export interface Distribution {
  /** By rising `k`, from a `z` of −NEVER to one of NEVER. Between them `z` may fall. */
  points: Point[];
  /** The deviation of the widest lognormal that the upper tail follows. */
  tail: number;
}

/**
 * A sum whose terms are not lognormal. Each is a rising function of one normal *part*, perhaps times the exponential of a
 * second, and has mean 1.
 */
export interface CopulaSum {
  /** The amounts, and a lognormal sum that is near this one. */
  terms: LognormalSum;
  /** The parts' covariance. Their amounts are their terms', each scaled by how much more it moves than its variance says. */
  parts: LognormalSum;
  /** By term: its first part, and its second or 0. */
  first: number[];
  second: number[];
  /** The terms, in runs whose distributions are much alike, each with its widest last. */
  families: number[][];
  /** Of a term's first part, which must have some variance. Between points, about `slack` of its mean may be misplaced. */
  distribution(term: number, slack: number): Distribution;
}
