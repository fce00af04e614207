export type Vector = Float64Array;

const SLAB_BYTES = 1 << 18;
let slab = new ArrayBuffer(SLAB_BYTES);
let used = 0;

/**
 * A zeroed vector. Small ones are cut from a shared slab, because a buffer of their own costs more than a small price.
 * No part of a slab is handed out twice. A vector keeps its whole slab alive, so caches use `new Float64Array`.
 */
export function vector(length: number): Vector {
  const bytes = 8 * length;
  if (bytes > SLAB_BYTES / 4) return new Float64Array(length);
  if (used + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const result = new Float64Array(slab, used, length);
  used += bytes;
  return result;
}

export function dot(x: Vector, y: Vector): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

/** The number of entries of an ascending list that are at most `value`. */
export function countUpTo(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
