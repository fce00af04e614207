// The plane ξ = edge that best stands for the exercise boundary. Any plane gives the right price; a good one, less noise.
import { normalCdf, normalDensity } from "../../math/normal.js";
import { findRoot } from "../../math/search.js";
import { SobolNormals } from "../../math/sobol.js";
import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { Line } from "./line.js";
import { shareBeyond } from "./quantiles.js";

export interface Edge {
  xi: number;
  /** Of the sum's mean along ξ, there. */
  slope: number;
}

/** The mean at each ξ is over this many points and their mirror images. */
const PAIRS = 8;
/** The edge is looked for at every whole ξ up to this far out. */
const FARTHEST = 7;
const NUDGE = 0.05;

function pilotPoints({ factors }: Line, seed: number): Vector[] {
  const sequence = new SobolNormals(factors.count);
  const normals = vector(factors.count);
  sequence.seek(~seed, 0);
  return Array.from({ length: factors.count > 0 ? 2 * PAIRS : 1 }, (_, index) => {
    if (index % 2 === 0) sequence.next(normals);
    else for (let k = 0; k < normals.length; k++) normals[k] = -normals[k];
    const residuals = vector(factors.variances.length);
    factors.fill(normals, residuals);
    return residuals;
  });
}

/** Where the sum's mean turns positive. If it does so twice, where exercising from there on is worth more. */
export function findEdge(line: Line, seed: number): Edge {
  const points = pilotPoints(line, seed);
  const mean = (xi: number): number => {
    let total = 0;
    for (const residuals of points) {
      line.moveTo(residuals);
      total += line.at(xi);
    }
    return total / points.length;
  };
  let above = { x: FARTHEST, y: mean(FARTHEST) };
  let best = { worth: 0, below: above, above };
  for (let x = FARTHEST - 1, worth = 0; x >= -FARTHEST; x--) {
    const below = { x, y: mean(x) };
    worth += above.y * normalDensity(above.x);
    if (worth > best.worth && above.y > 0 && below.y <= 0) best = { worth, below, above };
    else if (worth > best.worth && x === -FARTHEST) best = { worth, below, above: below };
    above = below;
  }
  const xi = best.below === best.above ? best.below.x : findRoot(mean, best.below, best.above, 0, 1e-4).x;
  return { xi, slope: (mean(xi + NUDGE) - mean(xi - NUDGE)) / (2 * NUDGE) };
}

/** The value of receiving the sum wherever ξ is past the edge. A second part, as numeraire, shifts ξ by its loading. */
export function worthBeyond({ constant, pieces, factors: { beta } }: Line, edge: number): number {
  let worth = constant * normalCdf(-edge);
  for (const { share, table, first, second, deviation } of pieces) {
    heartbeat();
    worth += share * shareBeyond(table, deviation > 0 ? beta[first] / deviation : 0, edge - beta[second]);
  }
  return worth;
}
