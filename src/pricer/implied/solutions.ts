// Every solution of gap(x) = 0 on an interval, from a scan and what lies between its points.
import { findMinimum, findRoot, type Sample } from "../../math/search.js";

/** NaN where there is no value. */
export type Gap = (x: number) => number;

const ROOT_WIDTH = 1e-12;
const TURN_WIDTH = 1e-6;

/** Follows a sample that is lower than both its neighbours, in `direction × gap`, to the bottom or past `lowEnough`. */
function followTurn(gap: Gap, samples: Sample[], k: number, direction: number, lowEnough: number): Sample {
  const from = samples[Math.max(k - 1, 0)].x;
  const to = samples[Math.min(k + 1, samples.length - 1)].x;
  const start = { x: samples[k].x, y: direction * samples[k].y };
  const { x, y } = findMinimum((at) => direction * gap(at), from, start, to, lowEnough, TURN_WIDTH);
  return { x, y: direction * y };
}

/** The scan, with a point added wherever the gap turns back near enough to zero to have crossed it unseen. */
export function scan(gap: Gap, points: number[], closeEnough: number): Sample[] {
  const samples = points.map((x) => ({ x, y: gap(x) })).filter(({ y }) => !Number.isNaN(y));
  const turns = samples.flatMap(({ y }, k) => {
    const direction = Math.sign(y);
    const rises = [samples[k - 1], samples[k + 1]].filter(Boolean).map((neighbour) => direction * (neighbour.y - y));
    // A convex dip falls below its lowest sample by no more than the steeper side rises, over spacings this even.
    const mayCross = Math.min(...rises) >= 0 && Math.abs(y) <= 4 * Math.max(...rises);
    return mayCross && Math.abs(y) > closeEnough ? [followTurn(gap, samples, k, direction, -closeEnough)] : [];
  });
  return [...samples, ...turns.filter((turn) => !samples.some(({ x }) => x === turn.x))].sort((a, b) => a.x - b.x);
}

/** Where the gap is lowest (`direction` 1) or highest (−1). */
export function extremum(gap: Gap, samples: Sample[], direction: number): number {
  const best = samples.reduce((at, { y }, k) => (direction * y < direction * samples[at].y ? k : at), 0);
  const isEnd = best === 0 || best === samples.length - 1;
  return isEnd ? samples[best].x : followTurn(gap, samples, best, direction, -Infinity).x;
}

/** Of a run of samples that all solve it, only the one nearest `preferred` is given. */
export function solutionsIn(gap: Gap, samples: Sample[], closeEnough: number, preferred: number): number[] {
  const solves = (sample: Sample | undefined): boolean => sample !== undefined && Math.abs(sample.y) <= closeEnough;
  const solutions: number[] = [];
  for (const [k, sample] of samples.entries()) {
    const before = samples[k - 1];
    const last = solutions.length - 1;
    if (solves(sample)) {
      if (!solves(before)) solutions.push(sample.x);
      else if (Math.abs(sample.x - preferred) < Math.abs(solutions[last] - preferred)) solutions[last] = sample.x;
    } else if (before && !solves(before) && before.y > 0 !== sample.y > 0) {
      solutions.push(findRoot(gap, before, sample, closeEnough, ROOT_WIDTH).x);
    }
  }
  return solutions;
}
