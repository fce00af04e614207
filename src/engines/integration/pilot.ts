// Turns the factors, ξ among them, to the axes along which the exercise boundary bends the value most, as a few points
// find them. The idea is that of S. Liu and A. B. Owen, "Preintegration via active subspace" (2023).
import { eigenpairs } from "../../math/linear-algebra.js";
import { steadyFrame } from "../../math/steady-frame.js";
import { tabulatedExp } from "../../math/tabulated.js";
import { dot, type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import { Boundary } from "./boundary.js";
import { type Components, componentsOf, turned } from "./factors.js";
import { centredSpread, LEADING, sobolRule } from "./rules/sampling.js";

/** A root fades out as the slope in ξ falls below this share of the gradient, so that nothing jumps as two roots meet. */
const GRAZING = 0.05;
/** This share of the total keeps the factors in their old order where the points say nothing. */
const INERTIA = 1e-4;

/** The lower triangle of the mean of δ(S) ∇S ∇Sᵀ, the value's second derivative by a shift of the factors. */
function boundaryBends(components: Components, axes: Vector[], points: number, seed: number): Vector {
  const { beta, shares } = components;
  const size = axes.length;
  const boundary = new Boundary(shares, beta);
  const [bends, terms, gradient] = [size * size, beta.length, size].map(vector);
  sobolRule(components, centredSpread(components), points, ~seed).visit(0, 0, (residuals, logWeight) => {
    boundary.solve(residuals, logWeight);
    for (let r = 0; r < boundary.count; r++) {
      const xi = boundary.roots[r];
      for (let i = 0; i < terms.length; i++)
        terms[i] = shares[i] * tabulatedExp(residuals[i] + logWeight - 0.5 * (xi - beta[i]) ** 2);
      for (let k = 0; k < size; k++) gradient[k] = dot(axes[k], terms);
      const density = Math.abs(gradient[0]) / (gradient[0] ** 2 + GRAZING ** 2 * dot(gradient, gradient));
      if (!(density < 1e200)) continue;
      for (let k = 0; k < size; k++) {
        const part = density * gradient[k];
        for (let j = 0; j <= k; j++) bends[k * size + j] += part * gradient[j];
      }
    }
  });
  return bends;
}

export function turnToBoundary(components: Components, points: number, seed: number): Components {
  const { beta, loadings, readers } = components;
  const size = Math.min(readers.length, LEADING);
  const axes = [beta, ...loadings];
  const bends = boundaryBends(components, axes.slice(0, size), points, seed);
  let total = 1e-100;
  for (let k = 0; k < size; k++) total += bends[k * size + k];
  for (let k = 0; k < size; k++) {
    for (let j = 0; j < k; j++) bends[j * size + k] = bends[k * size + j] /= total;
    bends[k * size + k] = bends[k * size + k] / total + INERTIA / (k + 1);
  }
  const pairs = eigenpairs(bends, size);
  const [principal, frame] = [pairs.map((pair) => pair.vector), steadyFrame(pairs, heartbeat)];
  const turn = (vectors: Vector[]): Vector[] => turned(turned(vectors, principal), frame);
  return componentsOf(components, turn(axes), turn(readers));
}
