// One frequency's sweep through the terms in time order, and its reverse. Complex numbers are (re, im) pairs.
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
  s3Re: number;
  s3Im: number;
}

/** Where entry (d, e) of a symmetric complex matrix starts, when only its lower triangle is stored. */
function packed(d: number, e: number): number {
  return d > e ? d * (d + 1) + 2 * e : e * (e + 1) + 2 * d;
}

/**
 * `turns` holds each term's e^{iω phase}. With a `tape`, records L_a, Q_a and row a of R as each term found them.
 */
export function sweep(
  { growth, columns, width, ends }: LognormalSum,
  { x, y }: Amplitudes,
  turns: Vector,
  tape?: Vector,
): FrequencySums {
  const L = vector(2 * width);
  const Q = vector(2 * width);
  const R = vector(width * (width + 1));
  let s2Re = 0;
  let s3Re = 0;
  let s3Im = 0;
  for (let i = 0, row = 0, live = width; i < x.length; i++, row += width) {
    while (ends[live - 1] <= i) live--;
    const a = columns[i];
    const cos = turns[2 * i];
    const sin = turns[2 * i + 1];
    const xRe = x[i] * cos;
    const xIm = x[i] * sin;
    const yRe = y[i] * cos;
    const yIm = y[i] * sin;
    const ka = 1 + growth[row + a];
    const at = 2 * (row + 2 * i);
    if (tape) {
      tape[at] = L[2 * a];
      tape[at + 1] = L[2 * a + 1];
      tape[at + 2] = Q[2 * a];
      tape[at + 3] = Q[2 * a + 1];
    }

    // S₂ += y (2 L_a + y k_a)
    s2Re += yRe * (2 * L[2 * a] + yRe * ka) - yIm * (2 * L[2 * a + 1] + yIm * ka);
    // S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²))
    const innerRe = 3 * R[packed(a, a)] + xRe * ka * ka;
    const innerIm = 3 * R[packed(a, a) + 1] + xIm * ka * ka;
    const outerRe = 6 * Q[2 * a] + ka * (xRe * innerRe - xIm * innerIm);
    const outerIm = 6 * Q[2 * a + 1] + ka * (xRe * innerIm + xIm * innerRe);
    s3Re += xRe * outerRe - xIm * outerIm;
    s3Im += xRe * outerIm + xIm * outerRe;
    // Q_d += x k_d (R_ad + ½ x k_a k_d) and L_d += y k_d
    for (let d = 0; d < live; d++) {
      const kd = 1 + growth[row + d];
      const ad = packed(a, d);
      if (tape) {
        tape[at + 4 + 2 * d] = R[ad];
        tape[at + 5 + 2 * d] = R[ad + 1];
      }
      const midRe = kd * (R[ad] + 0.5 * ka * kd * xRe);
      const midIm = kd * (R[ad + 1] + 0.5 * ka * kd * xIm);
      Q[2 * d] += xRe * midRe - xIm * midIm;
      Q[2 * d + 1] += xRe * midIm + xIm * midRe;
      L[2 * d] += yRe * kd;
      L[2 * d + 1] += yIm * kd;
    }
    // R_de += x k_d k_e
    for (let d = 0, de = 0; d < live; d++) {
      const kd = 1 + growth[row + d];
      for (let e = 0; e <= d; e++, de += 2) {
        const kk = kd * (1 + growth[row + e]);
        R[de] += xRe * kk;
        R[de + 1] += xIm * kk;
      }
    }
  }
  return { s2Re, s3Re, s3Im };
}

/**
 * The reverse of `sweep`: its steps from last to first. Every step is a complex polynomial, so a bar is the complex
 * derivative, and a real input takes the real part.
 */
export function reverseSweep(
  { growth, columns, width, ends }: LognormalSum,
  { x, y }: Amplitudes,
  omega: number,
  turns: Vector,
  tape: Vector,
  seed: FrequencySums,
  amplitudesBar: Amplitudes,
  growthBar: Vector,
): void {
  const LBar = vector(2 * width);
  const QBar = vector(2 * width);
  const RBar = vector(width * (width + 1));
  const s3BarRe = seed.s3Re;
  const s3BarIm = -seed.s3Im;
  for (let i = x.length - 1, row = i * width, live = 1; i >= 0; i--, row -= width) {
    while (live < width && ends[live] > i) live++;
    const a = columns[i];
    const at = 2 * (row + 2 * i);
    const cos = turns[2 * i];
    const sin = turns[2 * i + 1];
    const xRe = x[i] * cos;
    const xIm = x[i] * sin;
    const yRe = y[i] * cos;
    const yIm = y[i] * sin;
    const ka = 1 + growth[row + a];
    let xBarRe = 0;
    let xBarIm = 0;
    let yBarRe = 0;
    let yBarIm = 0;
    let kaBar = 0;

    // R_de += x k_d k_e
    for (let d = 0, de = 0; d < live; d++) {
      const kd = 1 + growth[row + d];
      let alongRe = 0;
      let alongIm = 0;
      for (let e = 0; e <= d; e++, de += 2) {
        const ke = 1 + growth[row + e];
        alongRe += RBar[de] * ke;
        alongIm += RBar[de + 1] * ke;
        growthBar[row + e] += kd * (xRe * RBar[de] - xIm * RBar[de + 1]);
      }
      growthBar[row + d] += xRe * alongRe - xIm * alongIm;
      xBarRe += kd * alongRe;
      xBarIm += kd * alongIm;
    }
    // Q_d += x k_d (R_ad + ½ x k_a k_d) and L_d += y k_d
    for (let d = 0; d < live; d++) {
      const kd = 1 + growth[row + d];
      const qRe = QBar[2 * d];
      const qIm = QBar[2 * d + 1];
      const qxRe = qRe * xRe - qIm * xIm;
      const qxIm = qRe * xIm + qIm * xRe;
      const afterRe = tape[at + 4 + 2 * d] + ka * kd * xRe;
      const afterIm = tape[at + 5 + 2 * d] + ka * kd * xIm;
      xBarRe += kd * (qRe * afterRe - qIm * afterIm);
      xBarIm += kd * (qRe * afterIm + qIm * afterRe);
      yBarRe += kd * LBar[2 * d];
      yBarIm += kd * LBar[2 * d + 1];
      growthBar[row + d] += qxRe * afterRe - qxIm * afterIm + yRe * LBar[2 * d] - yIm * LBar[2 * d + 1];
      kaBar += 0.5 * kd * kd * (qxRe * xRe - qxIm * xIm);
      const ad = packed(a, d);
      RBar[ad] += kd * qxRe;
      RBar[ad + 1] += kd * qxIm;
    }
    // S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²))
    const raaRe = tape[at + 4 + 2 * a];
    const raaIm = tape[at + 5 + 2 * a];
    const sxRe = s3BarRe * xRe - s3BarIm * xIm;
    const sxIm = s3BarRe * xIm + s3BarIm * xRe;
    const sxxRe = sxRe * xRe - sxIm * xIm;
    const sxxIm = sxRe * xIm + sxIm * xRe;
    xBarRe +=
      6 *
      (s3BarRe * tape[at + 2] - s3BarIm * tape[at + 3] + ka * (sxRe * raaRe - sxIm * raaIm + 0.5 * ka * ka * sxxRe));
    xBarIm +=
      6 *
      (s3BarRe * tape[at + 3] + s3BarIm * tape[at + 2] + ka * (sxRe * raaIm + sxIm * raaRe + 0.5 * ka * ka * sxxIm));
    kaBar += 3 * (sxxRe * (raaRe + ka * ka * xRe) - sxxIm * (raaIm + ka * ka * xIm));
    QBar[2 * a] += 6 * sxRe;
    QBar[2 * a + 1] += 6 * sxIm;
    RBar[packed(a, a)] += 3 * ka * sxxRe;
    RBar[packed(a, a) + 1] += 3 * ka * sxxIm;
    // S₂ += y (2 L_a + y k_a)
    yBarRe += 2 * seed.s2Re * (tape[at] + ka * yRe);
    yBarIm += 2 * seed.s2Re * (tape[at + 1] + ka * yIm);
    kaBar += seed.s2Re * (yRe * yRe - yIm * yIm);
    LBar[2 * a] += 2 * seed.s2Re * yRe;
    LBar[2 * a + 1] += 2 * seed.s2Re * yIm;

    growthBar[row + a] += kaBar;
    amplitudesBar.x[i] += xBarRe * cos - xBarIm * sin;
    amplitudesBar.y[i] += yBarRe * cos - yBarIm * sin;
    amplitudesBar.phase[i] -= omega * (xBarRe * xIm + xBarIm * xRe + yBarRe * yIm + yBarIm * yRe);
  }
}
