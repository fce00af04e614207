// A strike alone on its side is a constant whatever the proxy does, so it can be put into the moments afterwards. The sweep
// then meets only the terms' β, which lie close together, and needs half as many frequencies.
import type { Vector } from "../../math/vector.js";
import type { Moments, SweptMoments } from "./adjoint.js";
import { roundingUnit } from "./frequency.js";
import type { LognormalProxy } from "./proxy.js";

/** The whole sum's moments from those of its random terms, by the binomial theorem. */
export function withLoneStrike({ beta }: LognormalProxy, b: Vector, terms: SweptMoments): Moments {
  const k = b[0];
  let m1 = 0;
  let t1 = 0;
  for (let i = 1; i < b.length; i++) {
    m1 += b[i];
    t1 += beta[i] * b[i];
  }
  const { m2, t2, m3, t3, rounding } = terms;
  const square = roundingUnit(b.length) * k * k;
  const cube = square * Math.abs(k);
  return {
    m2: m2 + k * (2 * m1 + k),
    m3: m3 + k * (3 * m2 + k * (3 * m1 + k)),
    t3: t3 + k * (2 * t2 + k * t1),
    // (a + b)ⁿ ≤ 2ⁿ⁻¹ (aⁿ + bⁿ)
    rounding: { m2: 2 * (rounding.m2 + square), m3: 4 * (rounding.m3 + cube), t3: 4 * (rounding.t3 + cube) },
    reverse(seed, bar) {
      terms.reverse({ m2: seed.m2 + 3 * k * seed.m3, t2: 2 * k * seed.t3, m3: seed.m3, t3: seed.t3 }, bar);
      bar.b[0] += 2 * (seed.m2 * (m1 + k) + seed.t3 * (t2 + k * t1)) + 3 * seed.m3 * (m2 + k * (2 * m1 + k));
      const m1Bar = k * (2 * seed.m2 + 3 * k * seed.m3);
      const t1Bar = k * k * seed.t3;
      for (let i = 1; i < b.length; i++) {
        bar.b[i] += m1Bar + t1Bar * beta[i];
        bar.beta[i] += t1Bar * b[i];
      }
    },
  };
}
