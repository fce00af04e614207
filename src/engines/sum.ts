import { expm1 } from "../math/exponential.js";
import { type Vector, vector } from "../math/vector.js";
import { covarianceTable, type Diffusion, type Observations } from "./diffusion.js";

/**
 * What every trade comes down to: a call pays (Σ amountsᵢ Xᵢ)⁺, where each Xᵢ is lognormal with mean 1. Terms are in
 * time order. Term 0 is the constant: what is already known, less the strike.
 *
 * A *table* has a row for each term and a column for each column, and stands for a symmetric matrix over the terms: for
 * i ≤ j, entry (i, j) is `table[i * width + columns[j]]`. That is how a long schedule does without an N×N matrix.
 */
export interface LognormalSum extends Observations {
  amounts: Vector;
  diffusion: Diffusion;
  /** The number of columns. A column is anything lognormal: an asset, a contract, or either times a currency. */
  width: number;
  /** By column, never rising: it is not observed from this term on, and its entries in a table from there mean nothing. */
  ends: number[];
  /** Table of V, the covariance of the logarithms. */
  covariance: Vector;
  /** Table of e^V − 1, the covariance of the Xᵢ themselves. */
  growth: Vector;
}

/** 1 for a call, −1 for a put. */
export type Sign = 1 | -1;

/** How the amounts move with each of some levels. */
export interface LevelMoves {
  /** By term: its derivative with respect to the one level that moves it, and which that is. */
  terms: Vector;
  owners: number[];
  /** By level: the constant's derivative. */
  constant: Vector;
}

/** Derivatives of an undiscounted value, in the sum's own terms. */
export interface Sensitivities {
  amounts: Vector;
  /** With respect to each entry of the covariance table. */
  covariance: Vector;
  /** Second derivatives along the level moves, if any were given: levels by levels. */
  curvature?: Vector;
  /** From an engine that samples: the error estimate of `covariance` and `curvature`, relative to their largest parts. */
  roughness?: number;
}

/** What an engine makes of a sum. All figures are undiscounted. */
export interface Valuation {
  value: number;
  error: number;
  /** With `amountsOnly`, an engine may leave the covariance's part at zero. */
  sensitivities(moves?: LevelMoves, amountsOnly?: boolean): Sensitivities;
}

export function lognormalSum(amounts: Vector, observations: Observations, diffusion: Diffusion): LognormalSum {
  const covariance = covarianceTable(observations, diffusion);
  const growth = vector(covariance.length);
  for (let at = 0; at < growth.length; at++) growth[at] = expm1(covariance[at]);
  const { times, columns } = observations;
  const width = diffusion.volatilities.length;
  return { amounts, times, columns, diffusion, width, ends: endsOf(observations, width), covariance, growth };
}

/** Columns leave soonest if they stand in falling order of their last observation. */
function endsOf({ times, columns }: Observations, width: number): number[] {
  const ends = new Array<number>(width).fill(1);
  for (let i = times.length - 1, end = i + 1, next = 0; i > 0 && next < width; i--) {
    if (times[i] < times[end - 1]) end = i + 1;
    while (next <= columns[i]) ends[next++] = end;
  }
  return ends;
}

/** The same sum with other amounts. A spread would give it another shape, and slow every function that meets both. */
export function withAmounts(
  { times, columns, diffusion, width, ends, covariance, growth }: LognormalSum,
  amounts: Vector,
): LognormalSum {
  return { amounts, times, columns, diffusion, width, ends, covariance, growth };
}

/** The variance of term i's logarithm. */
export function varianceOf(sum: LognormalSum, i: number): number {
  return sum.covariance[i * sum.width + sum.columns[i]];
}
