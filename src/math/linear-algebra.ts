import { diagonalise } from "./eigen.js";
import { type Vector, vector } from "./vector.js";

export interface Eigenpair {
  value: number;
  vector: Vector;
}

/** The eigenpairs of a symmetric row-major matrix, largest first. `pause` is called after every size² steps or so. */
export function eigenpairs(matrix: Vector, size: number, pause: () => void = () => {}): Eigenpair[] {
  const { diagonal, axes } = diagonalise(matrix, size, pause);
  return axes
    .map((axis, k) => {
      // The solver's sign is arbitrary. Fixing it against an irregular vector keeps it still when the matrix is bumped.
      let side = 0;
      for (let i = 0; i < size; i++) side += axis[i] * Math.sqrt(i + Math.SQRT2);
      if (side < 0) for (let i = 0; i < size; i++) axis[i] = -axis[i];
      return { value: diagonal[k], vector: axis };
    })
    .sort((a, b) => b.value - a.value);
}

/**
 * Eliminates the first `count` variables of a symmetric matrix in place, and leaves their Schur complement in the lower
 * triangle of the rest. Returns false at a pivot that is not positive once `shift` is added to the diagonal.
 */
export function eliminate(matrix: Vector, size: number, count: number, shift: number): boolean {
  for (let k = 0; k < count; k++) {
    const pivot = matrix[k * size + k] + shift;
    if (!(pivot > 0)) return false;
    for (let i = k + 1; i < size; i++) {
      const ratio = matrix[i * size + k] / pivot;
      for (let j = k + 1; j <= i; j++) matrix[i * size + j] -= ratio * matrix[j * size + k];
    }
  }
  return true;
}

export function eigenvaluesExceed(matrix: Vector, size: number, floor: number): boolean {
  const copy = vector(matrix.length);
  copy.set(matrix);
  return eliminate(copy, size, size, -floor);
}

/** The correlation matrix left when negative eigenvalues are set to zero. */
export function clipToSemidefinite(matrix: Vector, size: number): Vector {
  const kept = new Float64Array(size * size);
  for (const { value, vector: axis } of eigenpairs(matrix, size)) {
    if (value <= 0) break;
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) kept[i * size + j] += value * (axis[i] * axis[j]);
  }
  const diagonal = (i: number): number => kept[i * size + i];
  return kept.map((x, at) => x / Math.sqrt(diagonal(Math.floor(at / size)) * diagonal(at % size)));
}
