// M₂, M₃ and T₃ in time linear in the number of terms: a Fourier integral over a few frequencies, each one sweep.

import { exp } from "../../math/exponential.js";
import { type EvenRule, halfHermiteRule } from "../../math/hermite.js";
import { type Vector, vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import type { Adjoint, MomentValues, SweptMoments, SweptValues } from "./adjoint.js";
import type { LognormalProxy } from "./proxy.js";
import type { Amplitudes } from "./sweep.js";
import { reverseFor, sweepAt } from "./sweep-at.js";

/** At this many nodes rounding has long since taken every digit. */
const MOST_NODES = 40;
export const TRUNCATION = 1e-14;

/** The fewest nodes that integrate e^{iωS} to rounding for all |S| ≤ reach, by Gauss-Hermite's remainder term. */
function frequencyRule(reach: number): EvenRule {
  let remainder = 1;
  let count = 0;
  do {
    count++;
    remainder *= (reach * reach * reach * reach) / (4 * (4 * count - 3) * (4 * count - 1));
    // T₃ takes a third of the integral's derivative by S, whose remainder is 4 × count / S times as large.
  } while (remainder * Math.max(1, (4 * count) / (3 * reach)) > TRUNCATION && count < MOST_NODES);
  return halfHermiteRule(Math.max(count, 2));
}

/** The amplitudes of docs/method.md, with β centred on `mu` to hold rounding down. */
export interface Centred extends Amplitudes {
  mu: number;
  /** The largest |phase|. */
  reach: number;
  /** y / b and x / y. */
  yOverB: Vector;
  xOverY: Vector;
}

/** The middle of the swept terms' β, and how far they reach from it. A strike that is alone on its side is not swept. */
export function rangeOf({ beta, strikeIsAlone }: LognormalProxy): Pick<Centred, "mu" | "reach"> {
  let low = beta[strikeIsAlone ? 1 : 0];
  let high = low;
  for (let i = 1; i < beta.length; i++) {
    if (beta[i] < low) low = beta[i];
    if (beta[i] > high) high = beta[i];
  }
  return { mu: (low + high) / 2, reach: (high - low) / 2 };
}

export function centre(proxy: LognormalProxy, b: Vector): Centred {
  const { beta, minus, strikeIsAlone } = proxy;
  const count = b.length;
  const { mu, reach } = rangeOf(proxy);
  const offset = (minus.variance - mu * mu) / 2;
  const phase = vector(count);
  const x = vector(count);
  const y = vector(count);
  const yOverB = vector(count);
  const xOverY = vector(count);
  for (let i = strikeIsAlone ? 1 : 0; i < count; i++) {
    phase[i] = beta[i] - mu;
    const exponent = offset - minus.loadings[i] - mu * phase[i];
    xOverY[i] = exp(exponent);
    yOverB[i] = exp(exponent + 0.5 * phase[i] * phase[i]);
    y[i] = b[i] * yOverB[i];
    x[i] = y[i] * xOverY[i];
  }
  return { phase, reach, x, y, mu, yOverB, xOverY };
}

/** The reverse of `centre`. The moments do not depend on `mu`, so it counts as a constant. */
function reverseCentre({ phase, x, y, mu, yOverB, xOverY }: Centred, amplitudesBar: Amplitudes, bar: Adjoint): void {
  for (let i = 0; i < phase.length; i++) {
    const yBar = amplitudesBar.y[i] + amplitudesBar.x[i] * xOverY[i];
    const exponentBar = yBar * y[i] + amplitudesBar.x[i] * x[i];
    bar.b[i] += yBar * yOverB[i];
    bar.beta[i] += amplitudesBar.phase[i] + yBar * y[i] * phase[i] - mu * exponentBar;
    bar.g[i] -= exponentBar;
    bar.nuMinus2 += exponentBar / 2;
  }
}

/** Equal weights round the same way each time, so a long sum's error grows with its length and not with the root of it. */
export function roundingUnit(count: number): number {
  return TRUNCATION + Number.EPSILON * (Math.sqrt(count) + count / 10);
}

/** Rounding scales with the sums of absolute values, which V_ij ≤ (V_ii + V_jj) / 2 bounds without a sweep. */
export function roundingOf({ growth, columns, width }: LognormalSum, { x, y, mu }: Centred): MomentValues {
  let second = 0;
  let third = 0;
  for (let i = 0; i < x.length; i++) {
    const k = 1 + growth[i * width + columns[i]];
    second += Math.abs(y[i]) * Math.sqrt(k);
    third += Math.abs(x[i]) * k;
  }
  const unit = roundingUnit(x.length);
  const m3 = unit * third * third * third;
  return { m2: unit * second * second, m3, t3: m3 * (1 + Math.abs(mu)) };
}

/** The reverse of `sweepMoments`. */
export function reverseMoments(
  sum: LognormalSum,
  centred: Centred,
  seed: MomentValues & Partial<SweptValues>,
  bar: Adjoint,
): void {
  const { mu, reach, phase } = centred;
  const { nodes, weights } = frequencyRule(3 * reach);
  const { m2, t2 = 0, m3, t3 } = seed;
  const count = phase.length;
  const amplitudesBar = { phase: vector(count), x: vector(count), y: vector(count) };
  const turns = vector(2 * count);
  const tape = vector(2 * count * (sum.width + 2));
  const reverse = reverseFor(sum);
  for (let node = 0; node < nodes.length; node++) {
    const omega = nodes[node];
    const weight = weights[node];
    const sumsBar = {
      s2Re: weight * (m2 + mu * t2),
      s2Im: (weight * omega * t2) / 2,
      s3Re: weight * (m3 + mu * t3),
      s3Im: (weight * omega * t3) / 3,
    };
    sweepAt(sum, centred, omega, turns, tape);
    reverse(sum, centred, omega, turns, tape, sumsBar, amplitudesBar, bar.growth);
  }
  reverseCentre(centred, amplitudesBar, bar);
}

/** Of every term, but for a strike that is alone on its side. */
export function sweepMoments(sum: LognormalSum, proxy: LognormalProxy, b: Vector): SweptMoments {
  const centred = centre(proxy, b);
  const { nodes, weights } = frequencyRule(3 * centred.reach);
  const turns = vector(2 * b.length);
  let m2 = 0;
  let t2 = 0;
  let m3 = 0;
  let t3 = 0;
  for (let node = 0; node < nodes.length; node++) {
    const { s2Re, s2Im, s3Re, s3Im } = sweepAt(sum, centred, nodes[node], turns);
    m2 += weights[node] * s2Re;
    t2 += weights[node] * (centred.mu * s2Re + (nodes[node] * s2Im) / 2);
    m3 += weights[node] * s3Re;
    t3 += weights[node] * (centred.mu * s3Re + (nodes[node] * s3Im) / 3);
  }
  const rounding = roundingOf(sum, centred);
  return { m2, t2, m3, t3, rounding, reverse: (seed, bar) => reverseMoments(sum, centred, seed, bar) };
}
