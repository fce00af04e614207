import { eigenpairs } from "./linear-algebra.js";
import type { Vector } from "./vector.js";

/** Integrates against the normal density: Σ weights × f(nodes). */
export interface GaussRule {
  nodes: Vector;
  weights: Vector;
}

/** For an even function, over the positive nodes only. */
export type EvenRule = GaussRule;

const rules: GaussRule[] = [];
const halves: EvenRule[] = [];

/** The Gauss-Hermite rule with `size` nodes, the largest first (Golub and Welsch). */
export function gaussHermiteRule(size: number): GaussRule {
  rules[size] ??= build(size);
  return rules[size];
}

/** The positive half of the rule with `2 × count` nodes. */
export function halfHermiteRule(count: number): EvenRule {
  if (!halves[count]) {
    const { nodes, weights } = gaussHermiteRule(2 * count);
    halves[count] = { nodes: nodes.slice(0, count), weights: weights.slice(0, count).map((weight) => 2 * weight) };
  }
  return halves[count];
}

function build(size: number): GaussRule {
  const jacobi = new Float64Array(size * size);
  for (let k = 1; k < size; k++) jacobi[k * size + k - 1] = jacobi[(k - 1) * size + k] = Math.sqrt(k);
  // The eigenvalues are good to a few ulp of the largest. A Newton step makes each good to its own last digit.
  const nodes = Float64Array.from(eigenpairs(jacobi, size), ({ value }) => {
    const [below, top] = orthonormalHermite(size, value);
    return value - top / (Math.sqrt(size) * below);
  });
  return { nodes, weights: nodes.map((x) => 1 / (size * orthonormalHermite(size, x)[0] ** 2)) };
}

/** The polynomials of degree − 1 and of degree, at x. */
function orthonormalHermite(degree: number, x: number): [number, number] {
  let [below, top] = [0, 1];
  for (let k = 0; k < degree; k++) [below, top] = [top, (x * top - Math.sqrt(k) * below) / Math.sqrt(k + 1)];
  return [below, top];
}
