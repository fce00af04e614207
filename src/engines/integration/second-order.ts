// The sensitivities that come from the exercise boundary: to the covariance, and the second derivatives along level moves.
import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { LevelMoves, LognormalSum, Sensitivities } from "../sum.js";
import { addOuterProduct } from "../table.js";
import { BoundaryTerms, type Gatherer } from "./boundary-terms.js";
import { levels } from "./levels.js";
import type { Plan } from "./rules/rule.js";

/** The relative error that second derivatives are refined to. */
const SMOOTH_ENOUGH = 0.01;
/** A second derivative below this, against the larger side, is judged as if it were this. */
export const SLIGHT_BEND = 1e-3;

/** The covariance table's sensitivity, and the curvature. */
function tableGatherer(sum: LognormalSum, moves: LevelMoves | undefined): Gatherer {
  const size = moves?.constant.length ?? 0;
  const [covariance, curvature, speeds] = [vector(sum.covariance.length), vector(size * size), vector(size)];
  return {
    sums: [covariance, curvature],
    cost: 2 * (covariance.length + curvature.length),
    add(density, levels, terms) {
      addOuterProduct(sum, covariance, density / 2, terms, terms);
      if (!moves) return;
      for (let a = 0; a < size; a++) speeds[a] = moves.constant[a] * levels[0];
      for (let i = 1; i < levels.length; i++) speeds[moves.owners[i]] += moves.terms[i] * levels[i];
      for (let a = 0; a < size; a++)
        for (let d = 0; d < size; d++) curvature[a * size + d] += density * speeds[a] * speeds[d];
    },
  };
}

/** The lower triangle of the second derivatives by two amounts. */
function pairGatherer(size: number): Gatherer {
  const pairs = vector(size * size);
  return {
    sums: [pairs],
    cost: pairs.length / 2,
    add(density, levels) {
      for (let b = 0; b < size; b++) {
        const level = density * levels[b];
        for (let d = 0, at = b * size; d <= b; d++) pairs[at++] += level * levels[d];
      }
    },
  };
}

/** Adds the blocks' second derivatives to the terms' own, with each term moving as its block does. */
function addBlocks(
  sum: LognormalSum,
  shares: Vector,
  owners: Int32Array,
  moves: LevelMoves | undefined,
  pairs: Vector,
  [covariance, curvature]: Vector[],
): void {
  const blocks = Math.sqrt(pairs.length);
  const size = moves?.constant.length ?? 0;
  const [inside, paired, speeds, pairedSpeeds] = [shares.length, shares.length, size, size].map(vector);
  for (let b = 0; b < blocks; b++) {
    heartbeat();
    const pair = (i: number): number => pairs[Math.max(b, owners[i]) * blocks + Math.min(b, owners[i])];
    for (let i = 0; i < shares.length; i++) {
      inside[i] = owners[i] === b ? shares[i] : 0;
      paired[i] = shares[i] * pair(i);
    }
    addOuterProduct(sum, covariance, 1 / 2, inside, paired);
    if (!moves) continue;
    for (let a = 0; a < size; a++) {
      speeds[a] = b === 0 ? moves.constant[a] : 0;
      pairedSpeeds[a] = moves.constant[a] * pair(0);
    }
    for (let i = 1; i < shares.length; i++) {
      if (owners[i] === b) speeds[moves.owners[i]] += moves.terms[i];
      pairedSpeeds[moves.owners[i]] += moves.terms[i] * pair(i);
    }
    for (let a = 0; a < size; a++)
      for (let d = 0; d < size; d++) curvature[a * size + d] += speeds[a] * pairedSpeeds[d];
  }
}

/**
 * Gathers the boundary's terms on the points that gave the value, for a sum whose larger side is 1. They converge more
 * slowly than the value, above all where two roots meet, so further levels are added while they are rough.
 */
export function secondOrder(
  sum: LognormalSum,
  plan: Plan,
  level: number,
  moves: LevelMoves | undefined,
  budget: number,
): Omit<Sensitivities, "amounts"> {
  const steps = levels(
    plan,
    level,
    (tier) => new BoundaryTerms(tier, sum.width, tableGatherer(sum, moves)),
    (tier) => new BoundaryTerms(tier, sum.width, pairGatherer(tier.shares.length)),
  );
  for (;;) {
    const { reading, coarse, gauges, error, nextWork } = steps.next().value;
    const roughness = error / gauges.reduce((size, bend) => Math.max(size, bend), SLIGHT_BEND);
    if (roughness > SMOOTH_ENOUGH && nextWork <= budget / 3) continue;
    if (coarse && plan.coarse) {
      const pairs = coarse.all.means[0].map((pair, at) => pair - coarse.shared.means[0][at]);
      addBlocks(sum, plan.tier.shares, plan.coarse.owners, moves, pairs, reading.means);
    }
    const [covariance, curvature] = reading.means;
    return { covariance, curvature: moves && curvature, roughness };
  }
}
