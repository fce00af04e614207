// What exercising by the plane alone loses: the size of the sum, wherever its sign is not that of ξ − edge.
import { INVERSE_SQRT_2PI } from "../../math/normal.js";
import { tabulatedExp, tabulatedNormalCdf } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import { type Accumulator, REPLICATES, type Reading, type Visitor } from "../integration/rules/rule.js";
import type { Spread } from "../integration/rules/sampling.js";
import type { Edge } from "./edge.js";
import type { Line } from "./line.js";

/** Its one gauge is the correction. */
export interface CorrectionReading extends Reading {
  /** The mean of the sum with no term's sign, which is known, and so shows whether the points reach the tails. */
  gross: number;
}

/** The grid that looks for other roots has at most this spacing in ξ. */
const SPACING = 3.5;
/** The root near the edge is followed this far. */
const FARTHEST = 3;

function gridNodes({ reach }: Line): number {
  return Math.ceil((2 * reach) / SPACING);
}

function density(xi: number): number {
  return INVERSE_SQRT_2PI * tabulatedExp(-0.5 * xi * xi);
}

/**
 * At each point, two secant steps guess the root. The correction from the edge to the guess is smooth, and takes two values
 * of ξ. What the guess loses in turn is mostly nothing, and takes a coarse grid. Both are shifted at random, so the
 * result has no bias however poor the guess, and however many roots there are.
 */
export class Correction implements Accumulator<CorrectionReading> {
  readonly cost: number = 0;
  /** Makes the weights' mean 1. */
  private readonly scale: number;
  private readonly totals: Vector = vector(REPLICATES);
  private readonly spacing: number;
  /** A point's values of ξ, the grid's and then the two near the root; the grid's weights; and the sum at each. */
  private readonly xis: Vector;
  private readonly masses: Vector;
  private readonly sums: Vector;
  private count = 0;
  private weight = 0;
  private gross = 0;

  constructor(
    private readonly line: Line,
    private readonly edge: Edge,
    { deviations }: Spread,
  ) {
    this.scale = deviations.reduce((product, deviation) => product * deviation);
    const nodes = gridNodes(line);
    this.spacing = (2 * line.reach) / nodes;
    this.xis = vector(nodes + 2);
    this.masses = vector(nodes + 2);
    this.sums = vector(nodes + 2);
  }

  private guessRoot(): number {
    const { line } = this;
    const { xi, slope } = this.edge;
    const held = (move: number): number => Math.min(Math.max(move, -FARTHEST), FARTHEST) || 0;
    const here = line.at(xi);
    const move = held(-here / slope);
    const share = here / (here - line.at(xi + move));
    return xi + (share > 0 ? held(share * move) : 0);
  }

  /** A point's residual 0 is one more normal, which shifts the values of ξ. */
  visitor(replicate: number): Visitor {
    const { line, edge, totals, xis, masses, sums } = this;
    const near = xis.length - 2;
    return (residuals, logWeight) => {
      line.moveTo(residuals);
      const shift = tabulatedNormalCdf(residuals[0]);
      const root = this.guessRoot();
      const gap = edge.xi - root;
      for (let j = 0; j < near; j++) {
        xis[j] = (j + shift - near / 2) * this.spacing;
        masses[j] = this.spacing * density(xis[j]);
      }
      xis[near] = root + shift * gap;
      xis[near + 1] = edge.xi - shift * gap;
      const gross = line.along(xis, masses, sums);
      let correction = (gap / 2) * (sums[near] * density(xis[near]) + sums[near + 1] * density(xis[near + 1]));
      for (let j = 0; j < near; j++) if (sums[j] > 0 !== xis[j] > root) correction += masses[j] * Math.abs(sums[j]);
      const weight = this.scale * Math.exp(logWeight);
      totals[replicate] += weight * correction;
      this.count++;
      this.weight += weight;
      this.gross += weight * gross;
    };
  }

  read(): CorrectionReading {
    const { totals, count } = this;
    const gauges = vector(1);
    for (const total of totals) gauges[0] += total / count;
    const deviations = totals.map((total) => total / count - gauges[0] / REPLICATES);
    return { gauges, deviations, gross: this.gross / this.weight };
  }
}

/** Rough nanoseconds for one point. */
export function correctionCost(line: Line): number {
  return (4 + gridNodes(line)) * (30 + 20 * line.pieces.length);
}
