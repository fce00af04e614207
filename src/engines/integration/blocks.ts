// A smaller sum that moves almost as the trade's does: each block of one column's dates becomes its geometric mean.
import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { LognormalSum } from "../sum.js";

/** A lognormal sum with its covariance in full. Term 0 is the constant. */
export interface DenseSum {
  amounts: Vector;
  columns: ArrayLike<number>;
  covariance: Vector;
}

export interface Blocks extends DenseSum {
  /** By term: its block, and its weight in that block's logarithm. */
  owners: Int32Array;
  weights: Vector;
  /** By block, then term: the covariance of their logarithms. */
  cross: Vector[];
}

/** Added to each term's share of its block, so that a term with no amount still has a say. */
const LEAST_WEIGHT = 1e-6;

/** Each column's terms of each sign, in time order. */
export function legsOf({ columns, amounts, width }: LognormalSum): number[][] {
  const legs: number[][] = [];
  for (let k = 0; k < 2 * width; k++) legs.push([]);
  for (let i = 1; i < amounts.length; i++) legs[2 * columns[i] + Number(amounts[i] < 0)].push(i);
  return legs.filter((terms) => terms.length > 0);
}

/**
 * The constant alone, then the legs, with `fineness` cuts for a leg as long as the trade's life and about `mostCuts` in
 * all. Only dates and signs decide, so that no term changes blocks when a quote is bumped.
 */
export function cutLegs(sum: LognormalSum, fineness: number, mostCuts: number): number[][] {
  const { times } = sum;
  const legs = legsOf(sum);
  const spans = legs.map((terms) => (times[terms[terms.length - 1]] - times[terms[0]]) / times[times.length - 1]);
  const density = Math.min(fineness, mostCuts / spans.reduce((total, span) => total + span, Number.EPSILON));
  const groups = [[0]];
  for (const [leg, terms] of legs.entries()) {
    const count = Math.min(1 + Math.floor(density * spans[leg]), terms.length);
    const start = (k: number): number => Math.round((k * terms.length) / count);
    for (let k = 0; k < count; k++) groups.push(terms.slice(start(k), start(k + 1)));
  }
  return groups;
}

export function denseOf({ amounts, columns, width, covariance: table }: LognormalSum): DenseSum {
  const size = amounts.length;
  const covariance = vector(size * size);
  for (let i = 1; i < size; i++)
    for (let j = i; j < size; j++) covariance[i * size + j] = covariance[j * size + i] = table[i * width + columns[j]];
  return { amounts, columns, covariance };
}

export function blocksOf(sum: LognormalSum, groups: number[][]): Blocks {
  const size = groups.length;
  const owners = new Int32Array(sum.amounts.length);
  const weights = vector(owners.length);
  const amounts = vector(size);
  for (const [b, terms] of groups.entries()) {
    for (const i of terms) amounts[b] += sum.amounts[i];
    for (const i of terms) {
      owners[i] = b;
      const share = amounts[b] === 0 ? 1 / terms.length : sum.amounts[i] / amounts[b];
      weights[i] = (share + LEAST_WEIGHT) / (1 + LEAST_WEIGHT * terms.length);
    }
  }
  const cross = groups.map((terms) => crossCovariance(sum, terms, weights));
  const covariance = vector(size * size);
  for (let b = 1; b < size; b++)
    for (let d = 1; d <= b; d++) {
      let total = 0;
      for (const i of groups[d]) total += weights[i] * cross[b][i];
      covariance[b * size + d] = covariance[d * size + b] = total;
    }
  return { amounts, columns: groups.map(([first]) => sum.columns[first]), covariance, owners, weights, cross };
}

/** V x for an x that is zero outside one block, in one pass over the terms. */
function crossCovariance({ columns, width, ends, covariance }: LognormalSum, terms: number[], weights: Vector): Vector {
  heartbeat();
  const result = vector(weights.length);
  const earlier = vector(width);
  const own = columns[terms[0]];
  let later = 1;
  for (let i = 0, next = 0; i < result.length; i++) {
    const inside = next < terms.length;
    result[i] = earlier[columns[i]] + (inside ? later * covariance[i * width + own] : 0);
    if (!inside || i !== terms[next]) continue;
    for (let d = 0; d < width && i < ends[d]; d++) earlier[d] += weights[i] * covariance[i * width + d];
    later -= weights[i];
    next++;
  }
  return result;
}
