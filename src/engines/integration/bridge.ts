// Factors for a long schedule, with no N×N matrix: a Brownian bridge over time, principal components over columns.
import { eigenpairs } from "../../math/linear-algebra.js";
import { countUpTo, dot, type Vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import type { Direction } from "./direction.js";
import { type Factors, NEGLIGIBLE } from "./factors.js";

/** A time at which one column's path is read: an observation (`term` > 0), or a step of its volatility (`term` = 0). */
interface Stop {
  time: number;
  column: number;
  term: number;
  /** The volatility since the column's previous stop. */
  volatility: number;
}

/** W[point] = (1 − share) W[left] + share W[right] + deviation × a new normal. */
interface BridgeStep {
  point: number;
  left: number;
  right: number;
  share: number;
  deviation: number;
}

function stopsOf({ times, columns, diffusion }: LognormalSum): Stop[] {
  const stops: Stop[] = [];
  const steps = diffusion.volatilities.map(() => 0);
  for (let term = 1; term < times.length; term++) {
    const column = columns[term];
    const { ends, values } = diffusion.volatilities[column];
    for (; ends[steps[column]] < times[term]; steps[column]++)
      stops.push({ time: ends[steps[column]], column, term: 0, volatility: values[steps[column]] });
    stops.push({ time: times[term], column, term, volatility: values[steps[column]] });
  }
  return stops;
}

/** The last time first, then always the point nearest the middle of the longest gaps, so that early normals matter most. */
function bridgeSteps(grid: Vector): BridgeStep[] {
  const last = grid.length - 1;
  const steps = [{ point: last, left: 0, right: 0, share: 0, deviation: Math.sqrt(grid[last]) }];
  const gaps = [[0, last]];
  for (const [left, right] of gaps) {
    if (right - left < 2) continue;
    const point = Math.max(left + 1, countUpTo(grid, (grid[left] + grid[right]) / 2) - 1);
    const share = (grid[point] - grid[left]) / (grid[right] - grid[left]);
    steps.push({ point, left, right, share, deviation: Math.sqrt(share * (grid[right] - grid[point])) });
    gaps.push([left, point], [point, right]);
  }
  return steps;
}

/** Each column's loadings on independent Brownian motions, the motion that matters most first. */
function columnLoadings({ columns, width, diffusion }: LognormalSum, shares: Vector): Vector[] {
  const weights = new Float64Array(width).fill(0.01);
  for (let i = 1; i < shares.length; i++) weights[columns[i]] += Math.abs(shares[i]) * (1 + (0.2 * columns[i]) / width);
  const weighted = diffusion.correlation.map(
    (rho, at) => rho * (weights[Math.floor(at / width)] * weights[at % width]),
  );
  const pairs = eigenpairs(weighted, width).filter(({ value }) => value > NEGLIGIBLE * dot(weights, weights));
  return Array.from(weights, (weight, a) =>
    Float64Array.from(pairs, ({ value, vector }) => (vector[a] * Math.sqrt(value)) / weight),
  );
}

export function bridgeFactors(sum: LognormalSum, shares: Vector, { weights, beta }: Direction): Factors {
  const stops = stopsOf(sum);
  const grid = Float64Array.from(new Set([0, ...stops.map(({ time }) => time)])).sort();
  const points = stops.map(({ time }) => countUpTo(grid, time) - 1);
  const steps = bridgeSteps(grid);
  const loadings = columnLoadings(sum, shares);
  const motions = loadings[0].length;
  const W = new Float64Array(grid.length * motions);
  const driver = new Float64Array(sum.width);
  const level = new Float64Array(sum.width);
  return {
    count: steps.length * motions,
    variances: beta.map((b, i) => Math.max(varianceOf(sum, i) - b * b, 0)),
    cost: 25 * steps.length * motions + stops.length * (8 + motions),
    fill(normals, residuals) {
      let next = 0;
      for (const { point, left, right, share, deviation } of steps)
        for (let k = 0; k < motions; k++)
          W[point * motions + k] =
            (1 - share) * W[left * motions + k] + share * W[right * motions + k] + deviation * normals[next++];
      driver.fill(0);
      level.fill(0);
      for (let s = 0; s < stops.length; s++) {
        const { column, term, volatility } = stops[s];
        const own = loadings[column];
        let now = 0;
        for (let k = 0, at = points[s] * motions; k < motions; k++, at++) now += own[k] * W[at];
        level[column] += volatility * (now - driver[column]);
        driver[column] = now;
        residuals[term] = level[column];
      }
      residuals[0] = 0;
      const xi = dot(weights, residuals);
      for (let i = 1; i < residuals.length; i++) residuals[i] -= beta[i] * xi;
    },
  };
}
