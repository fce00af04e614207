// One frequency's sweep through the terms in time order. Complex numbers are (re, im) pairs, and k = 1 + growth.
import { type Vector, vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";

/** At frequency ω, term i enters S₂ as y e^{iω phase} and S₃ as x e^{iω phase}. */
export interface Amplitudes {
  phase: Vector;
  x: Vector;
  y: Vector;
}

export interface FrequencySums {
  s2Re: number;
  s2Im: number;
  s3Re: number;
  s3Im: number;
}

/** The matrix R takes this many terms at once, as reading and writing it is most of a wide sweep's time. */
export const BLOCK = 4;

/** Fills `K[BLOCK × d + b]` with k_d of the block's term b. */
export function loadBlock({ growth, width, columns }: LognormalSum, start: number, live: number, K: Vector): void {
  for (let b = 0; b < BLOCK && start + b < columns.length; b++)
    for (let d = 0, at = (start + b) * width; d < live; d++) K[BLOCK * d + b] = 1 + growth[at + d];
}

/** R_de += Σ_b x_b k_bd k_be, over the lower triangle. */
// biome-ignore format: one line for each complex number
function addBlock(R: Vector, K: Vector, X: Vector, live: number): void {
  for (let d = 0, de = 0; d < live; d++) {
    const end = BLOCK * d;
    const re0 = X[0] * K[end], im0 = X[1] * K[end];
    const re1 = X[2] * K[end + 1], im1 = X[3] * K[end + 1];
    const re2 = X[4] * K[end + 2], im2 = X[5] * K[end + 2];
    const re3 = X[6] * K[end + 3], im3 = X[7] * K[end + 3];
    for (let e = 0; e <= end; e += BLOCK, de += 2) {
      const k0 = K[e], k1 = K[e + 1], k2 = K[e + 2], k3 = K[e + 3];
      R[de] += re0 * k0 + re1 * k1 + (re2 * k2 + re3 * k3);
      R[de + 1] += im0 * k0 + im1 * k1 + (im2 * k2 + im3 * k3);
    }
  }
}

/**
 * `turns` holds each term's e^{iω phase}. With a `tape`, records L_a, Q_a and row a of R as each term found them. A column
 * that has seen its last observation leaves the sweep.
 */
// biome-ignore format: one line for each complex number
export function sweep(sum: LognormalSum, { x, y }: Amplitudes, turns: Vector, tape?: Vector): FrequencySums {
  const { columns, width, ends } = sum;
  const L = vector(2 * width);
  const Q = vector(2 * width);
  const R = vector(width * (width + 1));
  const K = vector(BLOCK * width);
  // The x of the block's terms so far, which R does not hold yet.
  const X = vector(2 * BLOCK);
  let s2Re = 0, s2Im = 0, s3Re = 0, s3Im = 0;
  for (let i = 0, live = width; i < x.length; i++) {
    const b = i % BLOCK;
    if (b === 0) {
      while (ends[live - 1] <= i) live--;
      if (i > 0) addBlock(R, K, X, live);
      loadBlock(sum, i, live, K);
      for (let c = 0; c < X.length; c++) X[c] = 0;
    }
    const a = columns[i], own = BLOCK * a, ka = K[own + b];
    const xRe = x[i] * turns[2 * i], xIm = x[i] * turns[2 * i + 1];
    const yRe = y[i] * turns[2 * i], yIm = y[i] * turns[2 * i + 1];
    const re0 = X[0] * K[own], im0 = X[1] * K[own];
    const re1 = X[2] * K[own + 1], im1 = X[3] * K[own + 1];
    const re2 = X[4] * K[own + 2], im2 = X[5] * K[own + 2];
    const at = 2 * i * (width + 2);
    if (tape) {
      tape[at] = L[2 * a]; tape[at + 1] = L[2 * a + 1];
      tape[at + 2] = Q[2 * a]; tape[at + 3] = Q[2 * a + 1];
    }

    // S₂ += y (2 L_a + y k_a)
    const pairRe = 2 * L[2 * a] + yRe * ka, pairIm = 2 * L[2 * a + 1] + yIm * ka;
    s2Re += yRe * pairRe - yIm * pairIm;
    s2Im += yRe * pairIm + yIm * pairRe;
    // S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²))
    const xkRe = xRe * ka, xkIm = xIm * ka;
    const innerRe = 3 * (R[a * (a + 3)] + re0 * K[own] + re1 * K[own + 1] + re2 * K[own + 2]) + xkRe * ka;
    const innerIm = 3 * (R[a * (a + 3) + 1] + im0 * K[own] + im1 * K[own + 1] + im2 * K[own + 2]) + xkIm * ka;
    const outerRe = 6 * Q[2 * a] + (xkRe * innerRe - xkIm * innerIm);
    const outerIm = 6 * Q[2 * a + 1] + (xkRe * innerIm + xkIm * innerRe);
    s3Re += xRe * outerRe - xIm * outerIm;
    s3Im += xRe * outerIm + xIm * outerRe;
    // Q_d += x k_d (R_ad + ½ x k_a k_d) and L_d += y k_d. Entry (a, d) runs along row a, then down column a.
    const halfRe = 0.5 * xkRe, halfIm = 0.5 * xkIm;
    for (let d = 0, ad = a * (a + 1); d < live; ad += d < a ? 2 : 2 * d + 2, d++) {
      const k0 = K[BLOCK * d], k1 = K[BLOCK * d + 1], k2 = K[BLOCK * d + 2], kd = K[BLOCK * d + b];
      const rRe = R[ad] + re0 * k0 + (re1 * k1 + re2 * k2), rIm = R[ad + 1] + im0 * k0 + (im1 * k1 + im2 * k2);
      if (tape) { tape[at + 4 + 2 * d] = rRe; tape[at + 5 + 2 * d] = rIm; }
      const midRe = kd * (rRe + halfRe * kd), midIm = kd * (rIm + halfIm * kd);
      Q[2 * d] += xRe * midRe - xIm * midIm; Q[2 * d + 1] += xRe * midIm + xIm * midRe;
      L[2 * d] += yRe * kd; L[2 * d + 1] += yIm * kd;
    }
    X[2 * b] = xRe; X[2 * b + 1] = xIm;
  }
  return { s2Re, s2Im, s3Re, s3Im };
}
