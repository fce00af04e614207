// `sweep` of sweep.ts for three or four columns, as a crack has, with its state in variables and not in arrays.
import type { Vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import type { Amplitudes, FrequencySums } from "./sweep.js";

export const NARROW_WIDTH = 4;

// biome-ignore format: one line for each complex number
export function narrowSweep({ growth, columns, width, ends }: LognormalSum, { x, y }: Amplitudes, turns: Vector, tape?: Vector): FrequencySums {
  const end1 = ends[1], end2 = ends[2], end3 = width > 3 ? ends[3] : 0;
  let s2Re = 0, s2Im = 0, s3Re = 0, s3Im = 0;
  let l0Re = 0, l0Im = 0, l1Re = 0, l1Im = 0, l2Re = 0, l2Im = 0;
  let q0Re = 0, q0Im = 0, q1Re = 0, q1Im = 0, q2Re = 0, q2Im = 0;
  let r00Re = 0, r00Im = 0, r01Re = 0, r01Im = 0, r02Re = 0, r02Im = 0;
  let r11Re = 0, r11Im = 0, r12Re = 0, r12Im = 0, r22Re = 0, r22Im = 0;
  let l3Re = 0, l3Im = 0, q3Re = 0, q3Im = 0;
  let r03Re = 0, r03Im = 0, r13Re = 0, r13Im = 0, r23Re = 0, r23Im = 0, r33Re = 0, r33Im = 0;
  for (let i = 0, row = 0; i < x.length; i++, row += width) {
    const a = columns[i];
    const xRe = x[i] * turns[2 * i], xIm = x[i] * turns[2 * i + 1];
    const yRe = y[i] * turns[2 * i], yIm = y[i] * turns[2 * i + 1];
    const k0 = 1 + growth[row];
    const k1 = 1 + growth[row + 1];
    const k2 = 1 + growth[row + 2];
    const k3 = width > 3 ? 1 + growth[row + 3] : 0;

    // The state as column a sees it: k_a, L_a, Q_a, R_aa and row a of R.
    let ka = k0, laRe = l0Re, laIm = l0Im, qaRe = q0Re, qaIm = q0Im, raaRe = r00Re, raaIm = r00Im;
    let ra0Re = r00Re, ra0Im = r00Im, ra1Re = r01Re, ra1Im = r01Im, ra2Re = r02Re, ra2Im = r02Im, ra3Re = r03Re, ra3Im = r03Im;
    if (a === 1) {
      ka = k1; laRe = l1Re; laIm = l1Im; qaRe = q1Re; qaIm = q1Im; raaRe = r11Re; raaIm = r11Im;
      ra0Re = r01Re; ra0Im = r01Im; ra1Re = r11Re; ra1Im = r11Im; ra2Re = r12Re; ra2Im = r12Im; ra3Re = r13Re; ra3Im = r13Im;
    } else if (a === 2) {
      ka = k2; laRe = l2Re; laIm = l2Im; qaRe = q2Re; qaIm = q2Im; raaRe = r22Re; raaIm = r22Im;
      ra0Re = r02Re; ra0Im = r02Im; ra1Re = r12Re; ra1Im = r12Im; ra2Re = r22Re; ra2Im = r22Im; ra3Re = r23Re; ra3Im = r23Im;
    } else if (a === 3) {
      ka = k3; laRe = l3Re; laIm = l3Im; qaRe = q3Re; qaIm = q3Im; raaRe = r33Re; raaIm = r33Im;
      ra0Re = r03Re; ra0Im = r03Im; ra1Re = r13Re; ra1Im = r13Im; ra2Re = r23Re; ra2Im = r23Im; ra3Re = r33Re; ra3Im = r33Im;
    }
    if (tape) {
      const at = 2 * (row + 2 * i);
      tape[at] = laRe; tape[at + 1] = laIm;
      tape[at + 2] = qaRe; tape[at + 3] = qaIm;
      tape[at + 4] = ra0Re; tape[at + 5] = ra0Im;
      tape[at + 6] = ra1Re; tape[at + 7] = ra1Im;
      tape[at + 8] = ra2Re; tape[at + 9] = ra2Im;
      if (width > 3) { tape[at + 10] = ra3Re; tape[at + 11] = ra3Im; }
    }

    // S₂ += y (2 L_a + y k_a) and S₃ += x (6 Q_a + x k_a (3 R_aa + x k_a²))
    const pairRe = 2 * laRe + yRe * ka, pairIm = 2 * laIm + yIm * ka;
    s2Re += yRe * pairRe - yIm * pairIm;
    s2Im += yRe * pairIm + yIm * pairRe;
    const xkRe = xRe * ka, xkIm = xIm * ka;
    const innerRe = 3 * raaRe + xkRe * ka, innerIm = 3 * raaIm + xkIm * ka;
    const outerRe = 6 * qaRe + (xkRe * innerRe - xkIm * innerIm);
    const outerIm = 6 * qaIm + (xkRe * innerIm + xkIm * innerRe);
    s3Re += xRe * outerRe - xIm * outerIm;
    s3Im += xRe * outerIm + xIm * outerRe;

    // For each d: Q_d += x k_d (R_ad + ½ x k_a k_d), L_d += y k_d, and R_de += x k_d k_e for e ≤ d.
    const halfRe = 0.5 * xkRe, halfIm = 0.5 * xkIm;
    let xdRe = xRe * k0, xdIm = xIm * k0, midRe = ra0Re + halfRe * k0, midIm = ra0Im + halfIm * k0;
    q0Re += xdRe * midRe - xdIm * midIm; q0Im += xdRe * midIm + xdIm * midRe;
    l0Re += yRe * k0; l0Im += yIm * k0;
    r00Re += xdRe * k0; r00Im += xdIm * k0;
    if (i >= end1) continue;

    xdRe = xRe * k1; xdIm = xIm * k1; midRe = ra1Re + halfRe * k1; midIm = ra1Im + halfIm * k1;
    q1Re += xdRe * midRe - xdIm * midIm; q1Im += xdRe * midIm + xdIm * midRe;
    l1Re += yRe * k1; l1Im += yIm * k1;
    r01Re += xdRe * k0; r01Im += xdIm * k0;
    r11Re += xdRe * k1; r11Im += xdIm * k1;
    if (i >= end2) continue;

    xdRe = xRe * k2; xdIm = xIm * k2; midRe = ra2Re + halfRe * k2; midIm = ra2Im + halfIm * k2;
    q2Re += xdRe * midRe - xdIm * midIm; q2Im += xdRe * midIm + xdIm * midRe;
    l2Re += yRe * k2; l2Im += yIm * k2;
    r02Re += xdRe * k0; r02Im += xdIm * k0;
    r12Re += xdRe * k1; r12Im += xdIm * k1;
    r22Re += xdRe * k2; r22Im += xdIm * k2;
    if (i >= end3) continue;

    xdRe = xRe * k3; xdIm = xIm * k3; midRe = ra3Re + halfRe * k3; midIm = ra3Im + halfIm * k3;
    q3Re += xdRe * midRe - xdIm * midIm; q3Im += xdRe * midIm + xdIm * midRe;
    l3Re += yRe * k3; l3Im += yIm * k3;
    r03Re += xdRe * k0; r03Im += xdIm * k0;
    r13Re += xdRe * k1; r13Im += xdIm * k1;
    r23Re += xdRe * k2; r23Im += xdIm * k2;
    r33Re += xdRe * k3; r33Im += xdIm * k3;
  }
  return { s2Re, s2Im, s3Re, s3Im };
}
