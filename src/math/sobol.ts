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

/** Direction numbers by bit, then dimension. They are stored bit-reversed, the form that the scramble works on. */
const DIRECTIONS = new Int32Array(SOBOL_DIMENSIONS * BITS);
for (let bit = 0; bit < BITS; bit++) DIRECTIONS[bit * SOBOL_DIMENSIONS] = 1 << bit;
for (const [row, [inner, ...initial]] of rows.entries()) {
  const degree = initial.length;
  const numbers = initial.map((m, bit) => m << (BITS - 1 - bit));
  for (let bit = degree; bit < BITS; bit++) {
    let next = numbers[bit - degree] ^ (numbers[bit - degree] >>> degree);
    for (let k = 1; k < degree; k++) if ((inner >>> (degree - 1 - k)) & 1) next ^= numbers[bit - k];
    numbers.push(next);
  }
  for (const [bit, number] of numbers.entries()) DIRECTIONS[bit * SOBOL_DIMENSIONS + row + 1] = reverseBits(number);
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
  return x ^ Math.imul(x, 0x53a22864);
}

const CELL_BITS = 12;
const CELLS = 2 ** CELL_BITS;
const PLACES = 1024;
/** In this many cells at each end the quantile bends too much for a line. The other lines lose 1e-10 of the variance. */
const TAIL_CELLS = 16;

/** By reversed cell of the unit interval: the line through the normal quantile at the cell's two Gauss points. */
const LINES = new Float64Array(2 * CELLS).fill(Number.NaN);
for (let cell = TAIL_CELLS; cell < CELLS - TAIL_CELLS; cell++) {
  const [left, right] = [-1, 1].map((side) => normalQuantile((cell + 0.5 + side / Math.sqrt(12)) / CELLS));
  LINES.set([(left + right) / 2, (right - left) * Math.sqrt(3)], 2 * reverseBits(cell << (BITS - CELL_BITS)));
}
/** By the next reversed bits: the place in the cell, from its middle. */
const PLACE = Float64Array.from(
  { length: PLACES },
  (_, bits) => (reverseBits(bits) >>> 0) / 2 ** BITS + 0.5 / PLACES - 0.5,
);

/** The normal at a fraction whose bits are reversed. Tables spare both the reversal and the quantile. */
function toNormal(reversed: number): number {
  const at = (reversed & (CELLS - 1)) << 1;
  const normal = LINES[at] + LINES[at | 1] * PLACE[(reversed >>> CELL_BITS) & (PLACES - 1)];
  return Number.isNaN(normal) ? normalQuantile(toUnit(reverseBits(reversed))) : normal;
}

/** Normal points of scrambled Sobol sequences. Coordinates past the table's 256 are pseudo-random. */
export class SobolNormals {
  /** By tabled coordinate: its bits, then the key of its scramble. */
  private readonly state: Int32Array;
  private seed = 0;
  private index = 0;

  constructor(private readonly dimensions: number) {
    this.state = new Int32Array(2 * Math.min(dimensions, SOBOL_DIMENSIONS));
  }

  /** Goes to point `start` of the sequence `seed`. */
  seek(seed: number, start: number): void {
    const { state } = this;
    this.seed = seed;
    this.index = start;
    const gray = start ^ (start >>> 1);
    for (let d = 0; 2 * d < state.length; d++) {
      let bits = 0;
      for (let bit = 0; gray >>> bit; bit++) if ((gray >>> bit) & 1) bits ^= DIRECTIONS[bit * SOBOL_DIMENSIONS + d];
      state[2 * d] = bits;
      state[2 * d + 1] = mix(seed, d);
    }
  }

  next(point: Vector): void {
    const { state, dimensions } = this;
    const tabled = state.length >> 1;
    const index = ++this.index;
    const row = (31 - Math.clz32(index & -index)) * SOBOL_DIMENSIONS;
    for (let d = 0; d < tabled; d++) {
      const bits = state[d << 1];
      state[d << 1] = bits ^ DIRECTIONS[row + d];
      point[d] = toNormal(scramble(bits, state[(d << 1) | 1]));
    }
    if (tabled === dimensions) return;
    const key = mix(~this.seed, index);
    for (let d = tabled; d < dimensions; d++) point[d] = toNormal(mix(key, d));
  }
}

/** Returns a function that fills a vector with the next point of the sequence `seed`, from point `start` on. */
export function sobolNormals(dimensions: number, seed: number, start: number): (point: Vector) => void {
  const points = new SobolNormals(dimensions);
  points.seek(seed, start);
  return (point) => points.next(point);
}
