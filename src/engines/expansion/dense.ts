// M₂, M₃ and T₃ by direct summation, cubic in the number of terms. With E = 1 + D they are written as central moments,
// which keep their digits as the proxy's variance falls.
import { expm1 } from "../../math/exponential.js";
import { dot, type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { LognormalSum } from "../sum.js";
import type { Adjoint, Moments, MomentValues } from "./adjoint.js";
import type { LognormalProxy } from "./proxy.js";

interface Dense {
  b: Vector;
  D: Vector;
  /** D b and D (β b). */
  d: Vector;
  e: Vector;
  /** Σ b and Σ β b. */
  mean: number;
  tilted: number;
}

const NO_ROUNDING: MomentValues = { m2: 0, m3: 0, t3: 0 };

function buildDense({ covariance, columns, width }: LognormalSum, { beta, minus }: LognormalProxy, b: Vector): Dense {
  const count = b.length;
  const g = minus.loadings;
  const D = vector(count * count);
  const d = vector(count);
  const e = vector(count);
  let mean = 0;
  let tilted = 0;
  for (let i = 0; i < count; i++) {
    mean += b[i];
    tilted += beta[i] * b[i];
    const tiltedB = beta[i] * b[i];
    const offset = minus.variance - g[i];
    let row = 0;
    let tiltedRow = 0;
    for (let j = 0; j <= i; j++) {
      const entry = expm1(covariance[j * width + columns[i]] + offset - g[j] - beta[i] * beta[j]);
      D[i * count + j] = D[j * count + i] = entry;
      row += entry * b[j];
      tiltedRow += entry * b[j] * beta[j];
      d[j] += entry * b[i];
      e[j] += entry * tiltedB;
    }
    d[i] = row;
    e[i] = tiltedRow;
  }
  return { b, D, d, e, mean, tilted };
}

export function denseMoments(sum: LognormalSum, proxy: LognormalProxy, b: Vector): Moments {
  heartbeat();
  const dense = buildDense(sum, proxy, b);
  const { D, d, e, mean, tilted } = dense;
  const { beta } = proxy;
  const count = b.length;
  const pairs = dot(b, d);
  let m3 = mean * (mean * mean + 3 * pairs);
  let t3 = tilted * (mean * mean + pairs);
  const row = vector(count);
  const tiltedRow = vector(count);
  for (let i = 0; i < count; i++) {
    m3 += 3 * b[i] * d[i] * d[i];
    t3 += b[i] * d[i] * (beta[i] * (2 * mean + d[i]) + 2 * e[i]);
    // Triples i ≥ j ≥ k, each counted once for every order that it can come in.
    for (let j = 0; j <= i; j++) {
      row[j] = b[j] * D[i * count + j];
      tiltedRow[j] = beta[j] * row[j];
      let below = 0;
      let tiltedBelow = 0;
      for (let k = 0, at = j * count; k < j; k++, at++) {
        below += row[k] * D[at];
        tiltedBelow += tiltedRow[k] * D[at];
      }
      const tied = row[j] * D[j * count + j] * (j < i ? 0.5 : 1 / 3);
      const weight = b[i] * row[j] * (j < i ? 2 : 1);
      m3 += 3 * weight * (below + tied);
      t3 += weight * ((beta[i] + beta[j]) * (below + tied) + tiltedBelow + beta[j] * tied);
    }
  }
  return {
    m2: mean * mean + pairs,
    m3,
    t3,
    rounding: NO_ROUNDING,
    reverse: (seed, bar) => reverseDense(sum, beta, dense, seed, bar),
  };
}

/** The reverse of `denseMoments`, by way of G_ij = Σ_k b_k E_ik E_jk and its β-weighted twin H_ij. */
function reverseDense(
  { columns, width }: LognormalSum,
  beta: Vector,
  dense: Dense,
  seed: MomentValues,
  bar: Adjoint,
): void {
  const { b, D, d, e, mean, tilted } = dense;
  const count = b.length;
  const row = vector(count);
  const tiltedRow = vector(count);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < count; k++) {
      row[k] = b[k] * D[i * count + k];
      tiltedRow[k] = beta[k] * row[k];
    }
    bar.b[i] += 2 * seed.m2 * (mean + d[i]);
    for (let j = 0; j <= i; j++) {
      let G = 0;
      let H = 0;
      for (let k = 0, at = j * count; k < count; k++, at++) {
        G += row[k] * D[at];
        H += tiltedRow[k] * D[at];
      }
      G += mean + d[i] + d[j];
      H += tilted + e[i] + e[j];
      // The diagonal stands once in the matrix, and the lines below treat (i, j) and (j, i) together.
      const E = (1 + D[i * count + j]) * (j < i ? 1 : 0.5);
      const third = 3 * seed.m3 * G + seed.t3 * ((beta[i] + beta[j]) * G + H);
      bar.b[i] += b[j] * E * third;
      bar.b[j] += b[i] * E * third;
      const pair = b[i] * b[j] * E;
      const exponentBar = 2 * pair * (seed.m2 + third);
      bar.beta[i] += seed.t3 * pair * G - exponentBar * beta[j];
      bar.beta[j] += seed.t3 * pair * G - exponentBar * beta[i];
      bar.g[i] -= exponentBar;
      bar.g[j] -= exponentBar;
      bar.nuMinus2 += exponentBar;
      bar.covariance[j * width + columns[i]] += exponentBar;
    }
  }
}
