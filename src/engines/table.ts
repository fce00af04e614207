// Products with the matrix that a table stands for (see Layout), by running sums in O(terms × columns).
import { type Vector, vector } from "../math/vector.js";
import type { Layout } from "./sum.js";

/** K x, added to `result`. */
export function multiply(
  { columns, width, ends }: Layout,
  table: Vector,
  x: Vector,
  result: Vector = vector(x.length),
): Vector {
  for (let d = 0; d < width; d++) {
    const count = ends[d];
    let earlier = 0;
    // The column's last term that x does not leave out. One side's weights leave out whole columns.
    let last = -1;
    for (let i = 0, at = d; i < count; i++, at += width) {
      if (columns[i] === d) {
        result[i] += earlier;
        if (x[i] !== 0) last = i;
      }
      earlier += table[at] * x[i];
    }
    let later = 0;
    for (let i = last, at = i * width + d; i >= 0; i--, at -= width) {
      if (columns[i] === d) later += x[i];
      result[i] += table[at] * later;
    }
  }
  return result;
}

/** xᵀ K x. */
export function quadraticForm({ columns, width, ends }: Layout, table: Vector, x: Vector): number {
  let total = 0;
  for (let d = 0; d < width; d++) {
    let earlier = 0;
    for (let i = 0, at = d, count = ends[d]; i < count; i++, at += width) {
      const own = table[at] * x[i];
      if (columns[i] === d) total += x[i] * (2 * earlier + own);
      earlier += own;
    }
  }
  return total;
}

/** The reverse of both: adds the derivative of `weight × xᵀ K y` with respect to the table to `tableBar`. */
export function addOuterProduct(
  { columns, width, ends }: Layout,
  tableBar: Vector,
  weight: number,
  x: Vector,
  y: Vector,
): void {
  for (let d = 0; d < width; d++) {
    let laterX = 0;
    let laterY = 0;
    for (let i = ends[d] - 1, at = i * width + d; i >= 0; i--, at -= width) {
      const own = columns[i] === d;
      if (own) laterX += x[i];
      tableBar[at] += weight * (x[i] * laterY + y[i] * laterX);
      if (own) laterY += y[i];
    }
  }
}
