// `sweep` and `reverseSweep` for one or two columns, as most averages have, with their state in variables and not in arrays.
// Column a is that of the term in hand, and e is the other: the two swap their state as the terms change column.
import type { Vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import type { Amplitudes, FrequencySums } from "./sweep.js";

export const PAIR_WIDTH = 2;

// biome-ignore format: one line for each complex number
export function pairSweep({ growth, columns, width, ends }: LognormalSum, { x, y }: Amplitudes, turns: Vector, tape?: Vector): FrequencySums {
  const shared = width > 1 ? ends[1] : 0;
  let s2Re = 0, s2Im = 0, s3Re = 0, s3Im = 0;
  let laRe = 0, laIm = 0, leRe = 0, leIm = 0, qaRe = 0, qaIm = 0, qeRe = 0, qeIm = 0;
  let raaRe = 0, raaIm = 0, raeRe = 0, raeIm = 0, reeRe = 0, reeIm = 0;
  for (let i = 0, row = 0, a = 0; i < x.length; i++, row += width) {
    if (columns[i] !== a) {
      a = 1 - a;
      const lRe = laRe, lIm = laIm, qRe = qaRe, qIm = qaIm, rRe = raaRe, rIm = raaIm;
      laRe = leRe; laIm = leIm; qaRe = qeRe; qaIm = qeIm; raaRe = reeRe; raaIm = reeIm;
      leRe = lRe; leIm = lIm; qeRe = qRe; qeIm = qIm; reeRe = rRe; reeIm = rIm;
    }
    if (tape) {
      const at = 2 * (row + 2 * i);
      tape[at] = laRe; tape[at + 1] = laIm;
      tape[at + 2] = qaRe; tape[at + 3] = qaIm;
      tape[at + 4] = raaRe; tape[at + 5] = raaIm;
      if (width > 1) { tape[at + 6] = raeRe; tape[at + 7] = raeIm; }
    }
    const cos = turns[2 * i], sin = turns[2 * i + 1], ka = 1 + growth[row + a];
    const xRe = x[i] * cos, xIm = x[i] * sin, yRe = y[i] * cos, yIm = y[i] * sin;

    // S₂ += y (2 L_a + y k_a) and L_a += y k_a
    const pairRe = 2 * laRe + yRe * ka, pairIm = 2 * laIm + yIm * ka;
    s2Re += yRe * pairRe - yIm * pairIm; s2Im += yRe * pairIm + yIm * pairRe;
    laRe += yRe * ka; laIm += yIm * ka;
    // S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²)), Q_a += x k_a (R_aa + ½ x k_a²) and R_aa += x k_a²
    const xkRe = xRe * ka, xkIm = xIm * ka;
    const xrRe = xkRe * raaRe - xkIm * raaIm, xrIm = xkRe * raaIm + xkIm * raaRe;
    const xxRe = (xkRe * xkRe - xkIm * xkIm) * ka, xxIm = 2 * xkRe * xkIm * ka;
    const outerRe = 6 * qaRe + 3 * xrRe + xxRe, outerIm = 6 * qaIm + 3 * xrIm + xxIm;
    s3Re += xRe * outerRe - xIm * outerIm; s3Im += xRe * outerIm + xIm * outerRe;
    qaRe += xrRe + 0.5 * xxRe; qaIm += xrIm + 0.5 * xxIm;
    raaRe += xkRe * ka; raaIm += xkIm * ka;
    if (i >= shared) continue;

    // Q_e += x k_e (R_ae + ½ x k_a k_e), L_e += y k_e, R_ae += x k_a k_e and R_ee += x k_e²
    const ke = 1 + growth[row + 1 - a];
    const xeRe = xRe * ke, xeIm = xIm * ke, bothRe = xkRe * ke, bothIm = xkIm * ke;
    const midRe = raeRe + 0.5 * bothRe, midIm = raeIm + 0.5 * bothIm;
    qeRe += xeRe * midRe - xeIm * midIm; qeIm += xeRe * midIm + xeIm * midRe;
    leRe += yRe * ke; leIm += yIm * ke;
    raeRe += bothRe; raeIm += bothIm;
    reeRe += xeRe * ke; reeIm += xeIm * ke;
  }
  return { s2Re, s2Im, s3Re, s3Im };
}

// biome-ignore format: one line for each complex number
export function reversePairSweep(
  { growth, columns, width }: LognormalSum,
  { x, y }: Amplitudes,
  omega: number,
  turns: Vector,
  tape: Vector,
  seed: FrequencySums,
  { phase: phaseBar, x: xBar, y: yBar }: Amplitudes,
  growthBar: Vector,
): void {
  const s2BarRe = seed.s2Re, s2BarIm = -seed.s2Im, s3BarRe = seed.s3Re, s3BarIm = -seed.s3Im;
  // The bars of L, Q and R.
  let laRe = 0, laIm = 0, leRe = 0, leIm = 0, qaRe = 0, qaIm = 0, qeRe = 0, qeIm = 0;
  let raaRe = 0, raaIm = 0, raeRe = 0, raeIm = 0, reeRe = 0, reeIm = 0;
  for (let i = x.length - 1, a = 0; i >= 0; i--) {
    if (columns[i] !== a) {
      a = 1 - a;
      const lRe = laRe, lIm = laIm, qRe = qaRe, qIm = qaIm, rRe = raaRe, rIm = raaIm;
      laRe = leRe; laIm = leIm; qaRe = qeRe; qaIm = qeIm; raaRe = reeRe; raaIm = reeIm;
      leRe = lRe; leIm = lIm; qeRe = qRe; qeIm = qIm; reeRe = rRe; reeIm = rIm;
    }
    const row = i * width, at = 2 * (row + 2 * i), ka = 1 + growth[row + a];
    const cos = turns[2 * i], sin = turns[2 * i + 1];
    const xRe = x[i] * cos, xIm = x[i] * sin, yRe = y[i] * cos, yIm = y[i] * sin;
    const xkRe = xRe * ka, xkIm = xIm * ka;
    const ownRe = tape[at + 4] + xkRe * ka, ownIm = tape[at + 5] + xkIm * ka;

    // R_aa += x k_a², Q_a += x k_a (R_aa + ½ x k_a²) and L_a += y k_a
    // S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²)) and S₂ += y (2 L_a + y k_a)
    const sxRe = s3BarRe * xRe - s3BarIm * xIm, sxIm = s3BarRe * xIm + s3BarIm * xRe;
    const syRe = s2BarRe * yRe - s2BarIm * yIm, syIm = s2BarRe * yIm + s2BarIm * yRe;
    const uRe = qaRe + 3 * sxRe, uIm = qaIm + 3 * sxIm;
    const uxRe = uRe * xkRe - uIm * xkIm, uxIm = uRe * xkIm + uIm * xkRe;
    const uoRe = uRe * ownRe - uIm * ownIm, uoIm = uRe * ownIm + uIm * ownRe;
    const soRe = sxRe * (ownRe - xkRe * ka) - sxIm * (ownIm - xkIm * ka), soIm = sxRe * (ownIm - xkIm * ka) + sxIm * (ownRe - xkRe * ka);
    let xBarRe = ka * (uoRe + 3 * soRe + ka * raaRe) + 6 * (s3BarRe * tape[at + 2] - s3BarIm * tape[at + 3]);
    let xBarIm = ka * (uoIm + 3 * soIm + ka * raaIm) + 6 * (s3BarRe * tape[at + 3] + s3BarIm * tape[at + 2]);
    let yBarRe = ka * (laRe + 2 * syRe) + 2 * (s2BarRe * tape[at] - s2BarIm * tape[at + 1]);
    let yBarIm = ka * (laIm + 2 * syIm) + 2 * (s2BarRe * tape[at + 1] + s2BarIm * tape[at]);
    let kaBar = xRe * uoRe - xIm * uoIm + xkRe * (2 * raaRe + 0.5 * (qaRe * xkRe - qaIm * xkIm))
      - xkIm * (2 * raaIm + 0.5 * (qaRe * xkIm + qaIm * xkRe)) + yRe * (laRe + syRe) - yIm * (laIm + syIm);

    // R_ae += x k_a k_e, R_ee += x k_e², Q_e += x k_e (R_ae + ½ x k_a k_e) and L_e += y k_e
    if (width > 1) {
      const ke = 1 + growth[row + 1 - a];
      const afterRe = tape[at + 6] + xkRe * ke, afterIm = tape[at + 7] + xkIm * ke;
      const vRe = qeRe * afterRe - qeIm * afterIm + ka * raeRe + ke * reeRe;
      const vIm = qeRe * afterIm + qeIm * afterRe + ka * raeIm + ke * reeIm;
      const qxRe = ke * (qeRe * xRe - qeIm * xIm), qxIm = ke * (qeRe * xIm + qeIm * xRe);
      xBarRe += ke * vRe; xBarIm += ke * vIm;
      yBarRe += ke * leRe; yBarIm += ke * leIm;
      growthBar[row + 1 - a] += xRe * (vRe + ke * reeRe) - xIm * (vIm + ke * reeIm) + (yRe * leRe - yIm * leIm);
      kaBar += ke * (xRe * (raeRe + 0.5 * qxRe) - xIm * (raeIm + 0.5 * qxIm));
      raeRe += qxRe; raeIm += qxIm;
    }
    raaRe += uxRe; raaIm += uxIm;
    qaRe += 6 * sxRe; qaIm += 6 * sxIm;
    laRe += 2 * syRe; laIm += 2 * syIm;

    growthBar[row + a] += kaBar;
    xBar[i] += xBarRe * cos - xBarIm * sin;
    yBar[i] += yBarRe * cos - yBarIm * sin;
    phaseBar[i] -= omega * (xBarRe * xIm + xBarIm * xRe + yBarRe * yIm + yBarIm * yRe);
  }
}
