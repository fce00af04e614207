export type Vector = Float64Array;

const scratch = new Float64Array(1 << 20);
const scratchBuffer = scratch.buffer;
let used = 0;
let depth = 0;
let highWater = 0;

/** Making a view costs more than a small trade does with it, and like trades ask for the same ones in the same order. */
const MOST_VIEWS = 1024;
const views: Vector[] = [];
const offsets = new Int32Array(MOST_VIEWS);
let handed = 0;

/**
 * A zeroed vector. Inside `withScratch` it is cut from memory that is used again afterwards, because fresh memory
 * has to be allocated, faulted in and collected. What must outlive the call takes `new Float64Array`.
 */
export function vector(length: number): Vector {
  if (depth === 0 || used + length > scratch.length) return new Float64Array(length);
  let result = handed < views.length ? views[handed] : undefined;
  if (!result || offsets[handed] !== used || result.length !== length) {
    result = new Float64Array(scratchBuffer, 8 * used, length);
    if (handed < MOST_VIEWS) {
      views[handed] = result;
      offsets[handed] = used;
    }
  }
  handed++;
  used += length;
  return result;
}

/** Runs synchronous work, then takes back every `vector` that it made. */
export function withScratch<T>(work: () => T): T {
  const mark = used;
  const handedBefore = handed;
  depth++;
  try {
    return work();
  } finally {
    depth--;
    highWater = Math.max(highWater, used);
    scratch.fill(0, mark, used);
    used = mark;
    handed = handedBefore;
  }
}

/** Runs work whose vectors are to be kept, though its caller may be inside `withScratch`. */
export function outsideScratch<T>(work: () => T): T {
  const before = depth;
  depth = 0;
  try {
    return work();
  } finally {
    depth = before;
  }
}

/** The most scratch bytes that have been in use at once. */
export function scratchHighWater(): number {
  return 8 * highWater;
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
