// The nearest correlation matrix in the Frobenius norm (N. Higham, 2002). It is the positive part of G + diag(y), for the y
// that gives that part a unit diagonal. Newton's method finds y, as in H. Qi and D. Sun (2006), and the same linear system
// gives the derivative.
import { clipToSemidefinite, eigenpairs } from "./linear-algebra.js";
import { dot, type Vector } from "./vector.js";

export interface NearestCorrelation {
  matrix: Vector;
  /** From derivatives by the entries of `matrix`, to those by the entries of the original. */
  reverse(matrixBar: Vector): Vector;
}

/** The eigenvalues of G + diag(y), largest first, of which `rank` are positive, and their vectors. */
interface Spectrum {
  values: number[];
  axes: Vector[];
  rank: number;
}

/** Newton's method takes about six steps. Past these, what is left is rounding. */
const MOST_STEPS = 30;
const MOST_HALVINGS = 8;
const CONVERGED = 1e-12;

function plusDiagonal(matrix: Vector, y: Vector): Vector {
  const shifted = matrix.slice();
  for (let i = 0; i < y.length; i++) shifted[i * y.length + i] += y[i];
  return shifted;
}

function spectrumOf(matrix: Vector, y: Vector): Spectrum {
  const pairs = eigenpairs(plusDiagonal(matrix, y), y.length);
  const values = pairs.map(({ value }) => value);
  return { values, axes: pairs.map(({ vector }) => vector), rank: values.filter((value) => value > 0).length };
}

/** 1 less the diagonal of the positive part. */
function shortfall({ values, axes, rank }: Spectrum): Vector {
  return axes[0].map((_, i) =>
    values.reduce((rest, value, k) => (k < rank ? rest - value * axes[k][i] ** 2 : rest), 1),
  );
}

/**
 * The derivative of the positive part along a symmetric H is Σₖ (aₖ bₖᵀ + bₖ aₖᵀ), over the positive axes aₖ. Returns each
 * bₖ, given what H does to a vector.
 */
function partners({ values, axes, rank }: Spectrum, times: (axis: Vector) => Vector): Vector[] {
  return axes.slice(0, rank).map((axis, k) => {
    const image = times(axis);
    // Every positive axis has a weight of ½, so only the others' difference from that needs a sum.
    const partner = image.map((x) => x / 2);
    for (let l = rank; l < axes.length; l++) {
      const other = axes[l];
      const weight = dot(other, image) * (values[k] / (values[k] - values[l]) - 0.5);
      for (let i = 0; i < partner.length; i++) partner[i] += weight * other[i];
    }
    return partner;
  });
}

function diagonalOf({ axes }: Spectrum, found: Vector[]): Vector {
  return axes[0].map((_, i) => found.reduce((total, partner, k) => total + 2 * axes[k][i] * partner[i], 0));
}

/** The diagonal move that changes the positive part's diagonal by `target`, by conjugate gradients. */
function solve(spectrum: Spectrum, target: Vector, accuracy: number): Vector {
  const x = new Float64Array(target.length);
  const residual = target.slice();
  const direction = target.slice();
  let squared = dot(residual, residual);
  const enough = accuracy ** 2 * squared;
  for (let step = 0; step < 200 && squared > enough; step++) {
    const image = diagonalOf(
      spectrum,
      partners(spectrum, (axis) => axis.map((a, i) => a * direction[i])),
    );
    const length = squared / dot(direction, image);
    if (!(length > 0 && length < Infinity)) break;
    for (let i = 0; i < x.length; i++) {
      x[i] += length * direction[i];
      residual[i] -= length * image[i];
    }
    const next = dot(residual, residual);
    for (let i = 0; i < x.length; i++) direction[i] = residual[i] + (next / squared) * direction[i];
    squared = next;
  }
  return x;
}

function reverseAt(spectrum: Spectrum, matrixBar: Vector): Vector {
  const { axes } = spectrum;
  const size = axes.length;
  const rows = axes.map((axis, i) => axis.map((_, j) => (matrixBar[i * size + j] + matrixBar[j * size + i]) / 2));
  const times = (axis: Vector): Vector => axis.map((_, i) => dot(rows[i], axis));
  const held = solve(spectrum, diagonalOf(spectrum, partners(spectrum, times)), 1e-10);
  for (const [i, row] of rows.entries()) row[i] -= held[i];
  const result = new Float64Array(size * size);
  for (const [k, partner] of partners(spectrum, times).entries())
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) result[i * size + j] += axes[k][i] * partner[j] + partner[i] * axes[k][j];
  return result;
}

export function nearestCorrelation(matrix: Vector, size: number): NearestCorrelation {
  const norm = (x: Vector): number => Math.sqrt(dot(x, x));
  let y = new Float64Array(size);
  let spectrum = spectrumOf(matrix, y);
  for (let step = 0; step < MOST_STEPS; step++) {
    const missing = shortfall(spectrum);
    const distance = norm(missing);
    if (distance < CONVERGED * size) break;
    const move = solve(spectrum, missing, Math.min(0.01, Math.max(distance, 1e-6)));
    const start = y;
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      y = start.map((x, i) => x + move[i] / 2 ** halvings);
      spectrum = spectrumOf(matrix, y);
      if (norm(shortfall(spectrum)) < distance) break;
    }
  }
  return {
    matrix: clipToSemidefinite(plusDiagonal(matrix, y), size),
    reverse: (matrixBar) => reverseAt(spectrum, matrixBar),
  };
}
