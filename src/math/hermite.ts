import { eigenpairs } from "./linear-algebra.js";
import type { Vector } from "./vector.js";

/** Integrates an even function against the normal density: Σ weights × f(nodes), over positive nodes only. */
export interface EvenRule {
  nodes: Vector;
  weights: Vector;
}

const rules: EvenRule[] = [];

/** The positive half of the Gauss-Hermite rule with `2 × count` nodes (Golub and Welsch). */
export function halfHermiteRule(count: number): EvenRule {
  rules[count] ??= build(count);
  return rules[count];
}

function build(count: number): EvenRule {
  const size = 2 * count;
  const jacobi = new Float64Array(size * size);
  for (let k = 1; k < size; k++) jacobi[k * size + k - 1] = jacobi[(k - 1) * size + k] = Math.sqrt(k);
  // The eigenvalues are good to a few ulp of the largest. A Newton step makes each good to its own last digit.
  const nodes = Float64Array.from(eigenpairs(jacobi, size).slice(0, count), ({ value }) => {
    const [below, top] = orthonormalHermite(size, value);
    return value - top / (Math.sqrt(size) * below);
  });
  return { nodes, weights: nodes.map((x) => 2 / (size * orthonormalHermite(size, x)[0] ** 2)) };
}

/** The polynomials of degree − 1 and of degree, at x. */
function orthonormalHermite(degree: number, x: number): [number, number] {
  let [below, top] = [0, 1];
  for (let k = 0; k < degree; k++) [below, top] = [top, (x * top - Math.sqrt(k) * below) / Math.sqrt(k + 1)];
  return [below, top];
}
