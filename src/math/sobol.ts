import { normalQuantile } from "./normal.js";
import { JOE_KUO } from "./sobol-numbers.js";
import type { Vector } from "./vector.js";

const BITS = 32;
const rows = JOE_KUO.split("\n").map((row) => row.split(" ").map(Number));
const SOBOL_DIMENSIONS = rows.length + 1;

function reverseBits(value: number): number {
  let x = ((value >>> 1) & 0x55555555) | ((value & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}

/** Direction numbers by dimension, then bit. They are stored bit-reversed, the form that the scramble works on. */
const DIRECTIONS = new Int32Array(SOBOL_DIMENSIONS * BITS);
for (let bit = 0; bit < BITS; bit++) DIRECTIONS[bit] = 1 << bit;
for (const [row, [inner, ...initial]] of rows.entries()) {
  const degree = initial.length;
  const numbers = initial.map((m, bit) => m << (BITS - 1 - bit));
  for (let bit = degree; bit < BITS; bit++) {
    let next = numbers[bit - degree] ^ (numbers[bit - degree] >>> degree);
    for (let k = 1; k < degree; k++) if ((inner >>> (degree - 1 - k)) & 1) next ^= numbers[bit - k];
    numbers.push(next);
  }
  DIRECTIONS.set(numbers.map(reverseBits), (row + 1) * BITS);
}

/** Mixes two integers into one that looks random (MurmurHash3's finaliser). */
export function mix(a: number, b: number): number {
  let x = (a + Math.imul(b + 1, 0x9e3779b9)) | 0;
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** Maps 32 bits into the open unit interval. */
export function toUnit(bits: number): number {
  return ((bits >>> 0) + 0.5) / 2 ** 32;
}

/**
 * A nested (Owen) scramble in the manner of Laine and Karras: sums and products carry only upwards, so on reversed bits
 * each digit's flip depends on the more significant digits alone.
 */
function scramble(reversed: number, key: number): number {
  let x = reversed ^ Math.imul(reversed, 0x3d20adea);
  x = Math.imul(x + key, (key >>> 16) | 1);
  x ^= Math.imul(x, 0x05526c56);
  x ^= Math.imul(x, 0x53a22864);
  return reverseBits(x);
}

/**
 * Returns a function that fills a vector with the next normal point of the scrambled sequence `seed`, from point `start`
 * on. Coordinates past the table's 256 are pseudo-random.
 */
export function sobolNormals(dimensions: number, seed: number, start: number): (point: Vector) => void {
  const tabled = Math.min(dimensions, SOBOL_DIMENSIONS);
  const state = new Int32Array(tabled);
  const keys = state.map((_, d) => mix(seed, d));
  const flip = (bit: number): void => {
    for (let d = 0; d < tabled; d++) state[d] ^= DIRECTIONS[d * BITS + bit];
  };
  const gray = start ^ (start >>> 1);
  for (let bit = 0; gray >>> bit; bit++) if ((gray >>> bit) & 1) flip(bit);
  let index = start;
  return (point) => {
    for (let d = 0; d < tabled; d++) point[d] = normalQuantile(toUnit(scramble(state[d], keys[d])));
    const key = mix(~seed, index);
    for (let d = tabled; d < dimensions; d++) point[d] = normalQuantile(toUnit(mix(key, d)));
    index++;
    flip(31 - Math.clz32(index & -index));
  };
}
