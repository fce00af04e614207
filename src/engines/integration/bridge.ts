// Factors for a long schedule, with no N×N matrix: a Brownian bridge over time, principal components over columns.
import { countUpTo, dot, type Vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import type { Direction } from "./direction.js";
import type { Factors } from "./factors.js";
import { intervalRoots } from "./intervals.js";

/** W[point] = (1 − share) W[left] + share W[right] + deviation × a new normal. */
interface BridgeStep {
  point: number;
  left: number;
  right: number;
  share: number;
  deviation: number;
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

export function bridgeFactors(sum: LognormalSum, shares: Vector, { weights, beta }: Direction): Factors {
  const { times, columns, width } = sum;
  const grid = Float64Array.from(new Set(times));
  const steps = bridgeSteps(grid);
  const intervals = intervalRoots(sum, shares, grid);
  const W = new Float64Array(grid.length * width);
  const move = new Float64Array(width);
  const level = new Float64Array(width);
  return {
    count: steps.length * width,
    variances: beta.map((b, i) => Math.max(varianceOf(sum, i) - b * b, 0)),
    cost: steps.length * width * (25 + width) + 8 * times.length,
    fill(normals, residuals) {
      let next = 0;
      for (const { point, left, right, share, deviation } of steps)
        for (let k = 0; k < width; k++)
          W[point * width + k] =
            (1 - share) * W[left * width + k] + share * W[right * width + k] + deviation * normals[next++];
      level.fill(0);
      let term = 0;
      for (; times[term] === 0; term++) residuals[term] = 0;
      for (let point = 1; point < grid.length; point++) {
        const { scales, root } = intervals[point - 1];
        for (let k = 0; k < width; k++) move[k] = W[point * width + k] - W[(point - 1) * width + k];
        for (let a = 0; a < scales.length; a++) {
          let total = 0;
          for (let k = 0; k < width; k++) total += root[a * width + k] * move[k];
          level[a] += scales[a] * total;
        }
        for (; term < times.length && times[term] === grid[point]; term++) residuals[term] = level[columns[term]];
      }
      const xi = dot(weights, residuals);
      for (let i = 1; i < residuals.length; i++) residuals[i] -= beta[i] * xi;
    },
  };
}
