// Every term's table, at the resolution that a tolerance calls for.
import { withScratch } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import { varianceOf } from "../sum.js";
import { distanceOf, type Quantiles, quantilesOf, REACH, sharpStepError } from "./quantiles.js";
import { type CopulaSum, type Distribution, NEVER } from "./sum.js";

export const MOST_RESOLUTION = 8;

/** At resolution 0: the step in z, and the slack of a distribution. Each resolution halves the one and divides the other by 8. */
const FIRST_STEP = 1 / 4;
const FIRST_SLACK = 4e-5;
/** A table's error is taken as this many times its distance from the next finer one. */
const DISTANCES = 3;
/** All the tables together are held to about 100 MB. */
const MOST_NODES = 2 ** 22;
/** A tail wider than this would overflow. */
const WIDEST = 20;
/** Below this variance a part stands still. */
const STILL = 1e-24;
/** Rough nanoseconds for a point of a distribution, and for a node of a table with its integrals. */
const POINT_COST = 150;
const NODE_COST = 40;

/** A distribution has about this many points besides its smile's quotes. */
const FEWEST_POINTS = 25;

const CONSTANT: Distribution = { points: [-NEVER, NEVER].map((z) => ({ k: 0, z, slope: 0 })), tail: 0 };

/** Of a term's first part. */
export function deviationOf({ parts, first }: CopulaSum, term: number): number {
  const variance = varianceOf(parts, first[term]);
  return variance > STILL ? Math.sqrt(variance) : 0;
}

function distributionOf(sum: CopulaSum, term: number, resolution: number): Distribution {
  heartbeat();
  return deviationOf(sum, term) > 0 ? sum.distribution(term, FIRST_SLACK / 8 ** resolution) : CONSTANT;
}

function tabulate(sum: CopulaSum, term: number, resolution: number, distribution: Distribution): Quantiles {
  const { parts, first, second } = sum;
  const deviation = deviationOf(sum, term);
  const isProduct = second[term] > 0 && deviation > 0;
  const covariance = isProduct ? parts.covariance[first[term] * parts.width + parts.columns[second[term]]] : 0;
  return quantilesOf(distribution, FIRST_STEP / 2 ** resolution, isProduct ? covariance / deviation : 0);
}

export function tableOf(sum: CopulaSum, term: number, resolution: number): Quantiles {
  return tabulate(sum, term, resolution, distributionOf(sum, term, resolution));
}

interface Resolution {
  resolution: number;
  /** In the units of the amounts. */
  error: number;
  /** Rough nanoseconds to make every table, and their size. */
  work: number;
  nodes: number;
}

/** Judges each family by its widest term. Undefined if one is too wide to tabulate. */
export function judgeResolution(sum: CopulaSum, resolution: number): Resolution | undefined {
  const result = { resolution, error: 0, work: 0, nodes: 0 };
  for (const family of sum.families) {
    const term = family[family.length - 1];
    const distribution = distributionOf(sum, term, resolution);
    if (!(distribution.tail <= WIDEST && varianceOf(sum.parts, sum.second[term]) <= WIDEST ** 2)) return undefined;
    let gross = 0;
    for (const i of family) gross += Math.abs(sum.terms.amounts[i]);
    withScratch(() => {
      const table = tabulate(sum, term, resolution, distribution);
      const distance = distanceOf(table, tableOf(sum, term, resolution + 1));
      result.error += gross * (DISTANCES * distance + sharpStepError(table.step));
      result.nodes += family.length * table.values.length;
      // Judging has cost three tables more.
      result.work += (family.length + 3) * (POINT_COST * distribution.points.length + NODE_COST * table.values.length);
    });
  }
  return result;
}

/** The first resolution that is within `tolerance`, or the last that `budget` and memory allow. */
export function chooseResolution(sum: CopulaSum, tolerance: number, budget: number): Resolution | undefined {
  let found = judgeResolution(sum, 0);
  while (found && found.error > tolerance && found.resolution < MOST_RESOLUTION) {
    if (2 * found.work > budget || !fitsInMemory(2 * found.nodes)) break;
    found = judgeResolution(sum, found.resolution + 1);
  }
  return found;
}

export function fitsInMemory(nodes: number): boolean {
  return nodes <= MOST_NODES;
}

/** The least work that the tables of a trade can take, for a budget drawn up before it is built. */
export function leastTablesCost(terms: number, quotes: number): number {
  return terms * (POINT_COST * (FEWEST_POINTS + quotes) + (NODE_COST * 2 * REACH) / FIRST_STEP);
}
