// M₂, M₃ and T₃ in time linear in the number of terms: a Fourier integral over a few frequencies, each one sweep.

import { cosineAndSine } from "../../math/cosine-sine.js";
import { exp } from "../../math/exponential.js";
import { type EvenRule, halfHermiteRule } from "../../math/hermite.js";
import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { LognormalSum } from "../sum.js";
import type { Adjoint, Moments, MomentValues } from "./adjoint.js";
import { NARROW_WIDTH, narrowSweep } from "./narrow-sweep.js";
import type { LognormalProxy } from "./proxy.js";
import { reverseSweep } from "./reverse-sweep.js";
import { type Amplitudes, type FrequencySums, sweep } from "./sweep.js";

/** At this many nodes rounding has long since taken every digit. */
const MOST_NODES = 40;
const TRUNCATION = 1e-14;

/** The fewest nodes that integrate e^{iωS} to rounding for all |S| ≤ reach, by Gauss-Hermite's remainder term. */
function frequencyRule(reach: number): EvenRule {
  let remainder = 1;
  let count = 0;
  do {
    count++;
    remainder *= reach ** 4 / (4 * (4 * count - 3) * (4 * count - 1));
    // T₃ takes a third of the integral's derivative by S, whose remainder is 4 × count / S times as large.
  } while (remainder * Math.max(1, (4 * count) / (3 * reach)) > TRUNCATION && count < MOST_NODES);
  return halfHermiteRule(Math.max(count, 2));
}

/** The amplitudes of docs/method.md, with β centred on `mu` to hold rounding down. */
interface Centred extends Amplitudes {
  mu: number;
  /** The largest |phase|. */
  reach: number;
  /** y / b and x / y. */
  yOverB: Vector;
  xOverY: Vector;
}

function centre({ beta, minus }: LognormalProxy, b: Vector): Centred {
  const count = b.length;
  let low = beta[0];
  let high = beta[0];
  for (let i = 1; i < count; i++) {
    if (beta[i] < low) low = beta[i];
    if (beta[i] > high) high = beta[i];
  }
  const mu = (low + high) / 2;
  const offset = (minus.variance - mu * mu) / 2;
  const phase = vector(count);
  const x = vector(count);
  const y = vector(count);
  const yOverB = vector(count);
  const xOverY = vector(count);
  for (let i = 0; i < count; i++) {
    phase[i] = beta[i] - mu;
    const exponent = offset - minus.loadings[i] - mu * phase[i];
    xOverY[i] = exp(exponent);
    yOverB[i] = exp(exponent + 0.5 * phase[i] * phase[i]);
    y[i] = b[i] * yOverB[i];
    x[i] = y[i] * xOverY[i];
  }
  return { phase, reach: high - mu, x, y, mu, yOverB, xOverY };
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

/** Rounding scales with the sums of absolute values, which V_ij ≤ (V_ii + V_jj) / 2 bounds without a sweep. */
function roundingOf({ growth, columns, width }: LognormalSum, { x, y, mu }: Centred): MomentValues {
  let second = 0;
  let third = 0;
  for (let i = 0; i < x.length; i++) {
    const k = 1 + growth[i * width + columns[i]];
    second += Math.abs(y[i]) * Math.sqrt(k);
    third += Math.abs(x[i]) * k;
  }
  // Equal weights round the same way each time, so a long sum's error grows with its length and not with the root of it.
  const unit = TRUNCATION + Number.EPSILON * (Math.sqrt(x.length) + x.length / 10);
  const m3 = unit * third * third * third;
  return { m2: unit * second * second, m3, t3: m3 * (1 + Math.abs(mu)) };
}

export function sweepMoments(sum: LognormalSum, proxy: LognormalProxy, b: Vector): Moments {
  const centred = centre(proxy, b);
  const { nodes, weights } = frequencyRule(3 * centred.reach);
  const turns = vector(2 * b.length);
  const sweepAt = (omega: number, tape?: Vector): FrequencySums => {
    heartbeat();
    cosineAndSine(omega, centred.phase, turns);
    if (sum.width > NARROW_WIDTH) return sweep(sum, centred, turns, tape);
    return narrowSweep(sum.growth, sum.columns, sum.width, centred.x, centred.y, turns, tape);
  };
  let m2 = 0;
  let m3 = 0;
  let t3 = 0;
  for (let node = 0; node < nodes.length; node++) {
    const { s2Re, s3Re, s3Im } = sweepAt(nodes[node]);
    m2 += weights[node] * s2Re;
    m3 += weights[node] * s3Re;
    t3 += weights[node] * (centred.mu * s3Re + (nodes[node] * s3Im) / 3);
  }
  const reverse = (seed: MomentValues, bar: Adjoint): void => {
    const amplitudesBar = { phase: vector(b.length), x: vector(b.length), y: vector(b.length) };
    const tape = vector(2 * b.length * (sum.width + 2));
    for (let node = 0; node < nodes.length; node++) {
      const sumsBar = {
        s2Re: weights[node] * seed.m2,
        s3Re: weights[node] * (seed.m3 + centred.mu * seed.t3),
        s3Im: (weights[node] * nodes[node] * seed.t3) / 3,
      };
      sweepAt(nodes[node], tape);
      reverseSweep(sum, centred, nodes[node], turns, tape, sumsBar, amplitudesBar, bar.growth);
    }
    reverseCentre(centred, amplitudesBar, bar);
  };
  return { m2, m3, t3, rounding: roundingOf(sum, centred), reverse };
}
