// The symmetric eigenproblem, by Householder's reduction and implicit QR steps with Wilkinson's shift. A library's solver
// cannot be interrupted, and takes a tenth of a second on 200 rows.
import type { Vector } from "./vector.js";

/** The matrix is `axesᵀ T axes`, where T has this diagonal, and `beside[k]` between rows k and k + 1. */
export interface Tridiagonal {
  diagonal: Vector;
  beside: Vector;
  axes: Vector[];
}

/** Steps converge cubically, so only a matrix that is not finite takes this many for one eigenvalue. */
const MOST_STEPS = 60;
/** Against a largest entry of 1. The square of anything less could underflow. */
const TINY = 1e-150;

function reduce(matrix: Vector, size: number, pause: () => void): Tridiagonal {
  const rows = Array.from({ length: size }, (_, i) => matrix.subarray(i * size, (i + 1) * size));
  const identity = new Float64Array(size * size);
  const axes = rows.map((_, i) => identity.subarray(i * size, (i + 1) * size).fill(1, i, i + 1));
  const [diagonal, beside, product] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  for (const [k, normal] of rows.entries()) {
    diagonal[k] = normal[k];
    let squares = 0;
    for (let j = k + 1; j < size; j++) squares += normal[j] * normal[j];
    if (!(squares > TINY * TINY)) continue;
    pause();
    // Row k becomes the normal of the mirror that takes it onto its first entry.
    beside[k] = normal[k + 1] > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    const factor = 1 / (squares - normal[k + 1] * beside[k]);
    normal[k + 1] -= beside[k];
    let along = 0;
    for (let i = k + 1; i < size; i++) {
      const row = rows[i];
      let total = 0;
      for (let j = k + 1; j < size; j++) total += row[j] * normal[j];
      product[i] = factor * total;
      along += product[i] * normal[i];
    }
    for (let i = k + 1; i < size; i++) product[i] -= 0.5 * factor * along * normal[i];
    for (let i = k + 1; i < size; i++) {
      const row = rows[i];
      for (let j = k + 1; j < size; j++) row[j] -= normal[i] * product[j] + product[i] * normal[j];
    }
    product.fill(0);
    for (let i = k + 1; i < size; i++) addScaled(product, normal[i], axes[i]);
    for (let i = k + 1; i < size; i++) addScaled(axes[i], -factor * normal[i], product);
  }
  return { diagonal, beside, axes };
}

function addScaled(target: Vector, scale: number, source: Vector): void {
  for (let j = 0; j < target.length; j++) target[j] += scale * source[j];
}

/** One QR step on rows `first` to `last`: rotations that chase a bulge down the band. */
function chase({ diagonal, beside, axes }: Tridiagonal, first: number, last: number): void {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const corner = beside[last - 1];
  const shift = diagonal[last] - corner ** 2 / (half + (half < 0 ? -1 : 1) * Math.sqrt(half ** 2 + corner ** 2));
  let lead = diagonal[first] - shift;
  let bulge = beside[first];
  for (let k = first; k < last; k++) {
    const radius = Math.sqrt(lead * lead + bulge * bulge);
    if (!(radius > TINY)) return;
    const cos = lead / radius;
    const sin = bulge / radius;
    if (k > first) beside[k - 1] = radius;
    const mixed = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
    diagonal[k] += sin * mixed;
    diagonal[k + 1] -= sin * mixed;
    lead = beside[k] = cos * mixed - beside[k];
    bulge = sin * beside[k + 1];
    beside[k + 1] *= cos;
    const upper = axes[k];
    const lower = axes[k + 1];
    for (let j = 0; j < upper.length; j++) {
      const x = upper[j];
      const y = lower[j];
      upper[j] = cos * x + sin * y;
      lower[j] = cos * y - sin * x;
    }
  }
}

/** The eigenvalues of a symmetric row-major matrix in `diagonal`, and their vectors in `axes`. It calls `pause` often. */
export function diagonalise(matrix: Vector, size: number, pause: () => void): Omit<Tridiagonal, "beside"> {
  let largest = Number.MIN_VALUE;
  for (let at = 0; at < size * size; at++) largest = Math.max(largest, Math.abs(matrix[at]));
  const scaled = new Float64Array(size * size);
  for (let at = 0; at < scaled.length; at++) scaled[at] = matrix[at] / largest;
  const form = reduce(scaled, size, pause);
  const { diagonal, beside } = form;
  const coupled = (k: number): boolean => Math.abs(beside[k]) > Number.EPSILON / 4;
  for (let last = size - 1; last > 0; last--) {
    pause();
    for (let step = 0; step < MOST_STEPS && coupled(last - 1); step++) {
      let first = last - 1;
      while (first > 0 && coupled(first - 1)) first--;
      chase(form, first, last);
    }
  }
  for (let k = 0; k < size; k++) diagonal[k] *= largest;
  return form;
}
