// Cosine and sine together, from a table and a short series, in place of two calls out of compiled code.
import type { Vector } from "./vector.js";

/** Up to here the series alone is good to rounding, and quicker. */
const SMALL = 0.25;
const REACH = 8;
const STEPS = 64;
const nodes = Float64Array.from({ length: 2 * REACH * STEPS + 1 }, (_, j) => j / STEPS - REACH);
const COS = nodes.map(Math.cos);
const SIN = nodes.map(Math.sin);

/** Writes the cosine and sine of `factor × angles[i]` to `out[2i]` and `out[2i + 1]`. */
export function cosineAndSine(factor: number, angles: Vector, out: Vector): void {
  for (let i = 0; i < angles.length; i++) {
    const angle = factor * angles[i];
    if (angle > -SMALL && angle < SMALL) {
      const a2 = angle * angle;
      const a4 = a2 * a2;
      out[2 * i] = 1 + a2 * (-1 / 2 + a2 * (1 / 24) + a4 * (-1 / 720 + a2 * (1 / 40_320) - a4 * (1 / 3_628_800)));
      out[2 * i + 1] =
        angle + angle * a2 * (-1 / 6 + a2 * (1 / 120) + a4 * (-1 / 5040 + a2 * (1 / 362_880) - a4 * (1 / 39_916_800)));
    } else if (angle > -REACH && angle < REACH) {
      const j = (angle * STEPS + (REACH * STEPS + 0.5)) | 0;
      const r = angle - (j * (1 / STEPS) - REACH);
      const r2 = r * r;
      const sin = r + r * r2 * (-1 / 6 + r2 * (1 / 120));
      const cosLess1 = r2 * (-1 / 2 + r2 * (1 / 24 - r2 * (1 / 720)));
      out[2 * i] = COS[j] + (COS[j] * cosLess1 - SIN[j] * sin);
      out[2 * i + 1] = SIN[j] + (SIN[j] * cosLess1 + COS[j] * sin);
    } else {
      out[2 * i] = Math.cos(angle);
      out[2 * i + 1] = Math.sin(angle);
    }
  }
}
