// The reverse of a sweep: its steps from last to first. Every step is a complex polynomial, so a bar is the complex
// derivative, and a real input takes the real part.
import { type Vector, vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import { type Amplitudes, BLOCK, type FrequencySums, loadBlock } from "./sweep.js";

/** `Y[2 × (BLOCK × d + b)]` becomes entry d of M k_b, for each term b of the block. */
// biome-ignore format: one line for each complex number
function multiplyBlock(M: Vector, K: Vector, width: number, live: number, Y: Vector): void {
  for (let d = 0; d < live; d++) {
    let re0 = 0, im0 = 0, re1 = 0, im1 = 0, re2 = 0, im2 = 0, re3 = 0, im3 = 0;
    for (let e = 0, de = 2 * d * width; e < BLOCK * live; e += BLOCK, de += 2) {
      const re = M[de], im = M[de + 1];
      const k0 = K[e], k1 = K[e + 1], k2 = K[e + 2], k3 = K[e + 3];
      re0 += re * k0; im0 += im * k0;
      re1 += re * k1; im1 += im * k1;
      re2 += re * k2; im2 += im * k2;
      re3 += re * k3; im3 += im * k3;
    }
    const at = 2 * BLOCK * d;
    Y[at] = re0; Y[at + 1] = im0;
    Y[at + 2] = re1; Y[at + 3] = im1;
    Y[at + 4] = re2; Y[at + 5] = im2;
    Y[at + 6] = re3; Y[at + 7] = im3;
  }
}

/** Adds `U`, the derivative by row a of R, to M and its transpose, and keeps Y true for the block's terms before b. */
// biome-ignore format: one line for each complex number
function addRow(M: Vector, K: Vector, Y: Vector, U: Vector, width: number, live: number, a: number, b: number): void {
  for (let d = 0, ad = 2 * a * width, da = 2 * a; d < live; d++, ad += 2, da += 2 * width) {
    const re = U[2 * d], im = U[2 * d + 1];
    M[ad] += re; M[ad + 1] += im;
    M[da] += re; M[da + 1] += im;
  }
  for (let c = 0; c < b; c++) {
    const ka = K[BLOCK * a + c];
    let alongRe = 0, alongIm = 0;
    for (let d = 0, at = c; d < live; d++, at += BLOCK) {
      const re = U[2 * d], im = U[2 * d + 1];
      Y[2 * at] += re * ka; Y[2 * at + 1] += im * ka;
      alongRe += re * K[at]; alongIm += im * K[at];
    }
    Y[2 * (BLOCK * a + c)] += alongRe; Y[2 * (BLOCK * a + c) + 1] += alongIm;
  }
}

// biome-ignore format: one line for each complex number
export function reverseSweep(
  sum: LognormalSum,
  { x, y }: Amplitudes,
  omega: number,
  turns: Vector,
  tape: Vector,
  seed: FrequencySums,
  amplitudesBar: Amplitudes,
  growthBar: Vector,
): void {
  const { columns, width, ends } = sum;
  const LBar = vector(2 * width);
  const QBar = vector(2 * width);
  // The derivative by R, plus its transpose.
  const M = vector(2 * width * width);
  const K = vector(BLOCK * width);
  const Y = vector(2 * BLOCK * width);
  const U = vector(2 * width);
  const s2BarRe = seed.s2Re, s2BarIm = -seed.s2Im, s3BarRe = seed.s3Re, s3BarIm = -seed.s3Im;
  for (let i = x.length - 1, live = 1; i >= 0; i--) {
    const b = i % BLOCK;
    if (b === BLOCK - 1 || i === x.length - 1) {
      while (live < width && ends[live] > i - b) live++;
      loadBlock(sum, i - b, live, K);
      multiplyBlock(M, K, width, live, Y);
    }
    const a = columns[i], ka = K[BLOCK * a + b], row = i * width, at = 2 * (row + 2 * i);
    const cos = turns[2 * i], sin = turns[2 * i + 1];
    const xRe = x[i] * cos, xIm = x[i] * sin;
    const yRe = y[i] * cos, yIm = y[i] * sin;
    const xkRe = xRe * ka, xkIm = xIm * ka;
    let xBarRe = 0, xBarIm = 0, yBarRe = 0, yBarIm = 0, kaBar = 0;

    // R_de += x k_d k_e, Q_d += x k_d (R_ad + ½ x k_a k_d) and L_d += y k_d
    for (let d = 0, own = b; d < live; d++, own += BLOCK) {
      const kd = K[own];
      const mkRe = Y[2 * own], mkIm = Y[2 * own + 1];
      const qRe = QBar[2 * d], qIm = QBar[2 * d + 1];
      const lRe = LBar[2 * d], lIm = LBar[2 * d + 1];
      const afterRe = tape[at + 4 + 2 * d] + xkRe * kd, afterIm = tape[at + 5 + 2 * d] + xkIm * kd;
      const qaRe = qRe * afterRe - qIm * afterIm, qaIm = qRe * afterIm + qIm * afterRe;
      const uRe = kd * (qRe * xRe - qIm * xIm), uIm = kd * (qRe * xIm + qIm * xRe);
      xBarRe += kd * (qaRe + 0.5 * mkRe); xBarIm += kd * (qaIm + 0.5 * mkIm);
      yBarRe += kd * lRe; yBarIm += kd * lIm;
      growthBar[row + d] += xRe * (qaRe + mkRe) - xIm * (qaIm + mkIm) + (yRe * lRe - yIm * lIm);
      kaBar += 0.5 * kd * (uRe * xRe - uIm * xIm);
      U[2 * d] = uRe; U[2 * d + 1] = uIm;
    }
    // S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²))
    const raaRe = tape[at + 4 + 2 * a], raaIm = tape[at + 5 + 2 * a];
    const sxRe = s3BarRe * xRe - s3BarIm * xIm, sxIm = s3BarRe * xIm + s3BarIm * xRe;
    const sxxRe = sxRe * xRe - sxIm * xIm, sxxIm = sxRe * xIm + sxIm * xRe;
    xBarRe += 6 * (s3BarRe * tape[at + 2] - s3BarIm * tape[at + 3] + ka * (sxRe * raaRe - sxIm * raaIm + 0.5 * ka * ka * sxxRe));
    xBarIm += 6 * (s3BarRe * tape[at + 3] + s3BarIm * tape[at + 2] + ka * (sxRe * raaIm + sxIm * raaRe + 0.5 * ka * ka * sxxIm));
    kaBar += 3 * (sxxRe * (raaRe + ka * xkRe) - sxxIm * (raaIm + ka * xkIm));
    QBar[2 * a] += 6 * sxRe; QBar[2 * a + 1] += 6 * sxIm;
    U[2 * a] += 3 * ka * sxxRe; U[2 * a + 1] += 3 * ka * sxxIm;
    addRow(M, K, Y, U, width, live, a, b);
    // S₂ += y (2 L_a + y k_a)
    const syRe = s2BarRe * yRe - s2BarIm * yIm, syIm = s2BarRe * yIm + s2BarIm * yRe;
    yBarRe += 2 * (s2BarRe * tape[at] - s2BarIm * tape[at + 1] + ka * syRe);
    yBarIm += 2 * (s2BarRe * tape[at + 1] + s2BarIm * tape[at] + ka * syIm);
    kaBar += syRe * yRe - syIm * yIm;
    LBar[2 * a] += 2 * syRe; LBar[2 * a + 1] += 2 * syIm;

    growthBar[row + a] += kaBar;
    amplitudesBar.x[i] += xBarRe * cos - xBarIm * sin;
    amplitudesBar.y[i] += yBarRe * cos - yBarIm * sin;
    amplitudesBar.phase[i] -= omega * (xBarRe * xIm + xBarIm * xRe + yBarRe * yIm + yBarIm * yRe);
  }
}
