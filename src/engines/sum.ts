import { expm1 } from "../math/exponential.js";
import { type Vector, vector } from "../math/vector.js";

/**
 * The time and column of each term, in time order. Term 0 is at time 0 on column 0. A column is anything lognormal: an
 * asset, a contract, or either times a currency.
 *
 * A *table* has a row for each term, and stands for a symmetric matrix over the terms: for i ≤ j, entry (i, j) is
 * `table[i * width + columns[j]]`. That is how a long schedule does without an N×N matrix.
 */
export interface Layout {
  times: Vector;
  columns: number[];
  width: number;
  /** By column, never rising: it is not observed from this term on, and its entries in a table from there mean nothing. */
  ends: number[];
}

/**
 * What every trade comes down to: a call pays (Σ amountsᵢ Xᵢ)⁺, where each Xᵢ is lognormal with mean 1. Term 0 is the
 * constant: what is already known, less the strike.
 */
export interface LognormalSum extends Layout {
  amounts: Vector;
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

export function lognormalSum(amounts: Vector, layout: Layout, covariance: Vector): LognormalSum {
  const { times, columns, width, ends } = layout;
  const growth = vector(covariance.length);
  for (let i = 1, live = width; i < times.length; i++) {
    while (ends[live - 1] <= i) live--;
    for (let at = i * width, end = at + live; at < end; at++) growth[at] = expm1(covariance[at]);
  }
  return { amounts, times, columns, width, ends, covariance, growth };
}

/** Columns leave soonest if they stand in falling order of their last observation. */
export function layoutOf(times: Vector, columns: number[], width: number): Layout {
  const ends = new Array<number>(width);
  let next = 0;
  for (let i = times.length - 1, end = i + 1; i > 0 && next < width; i--) {
    if (times[i] < times[end - 1]) end = i + 1;
    while (next <= columns[i]) ends[next++] = end;
  }
  while (next < width) ends[next++] = 1;
  return { times, columns, width, ends };
}

/** The same sum with other amounts. A spread would give it another shape, and slow every function that meets both. */
export function withAmounts(
  { times, columns, width, ends, covariance, growth }: LognormalSum,
  amounts: Vector,
): LognormalSum {
  return { amounts, times, columns, width, ends, covariance, growth };
}

/** The variance of term i's logarithm. */
export function varianceOf(sum: LognormalSum, i: number): number {
  return sum.covariance[i * sum.width + sum.columns[i]];
}
