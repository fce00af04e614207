// The engine's own exp is a call out of compiled code. A table and a short series inline, and stay within 4 ulp.
const REACH = 40;
const STEPS = 32;
const nodes = Float64Array.from({ length: 2 * REACH * STEPS + 1 }, (_, j) => j / STEPS - REACH);
const EXP = nodes.map(Math.exp);
const EXPM1 = nodes.map(Math.expm1);

/** e^r − 1 for |r| ≤ 1/64. */
function series(r: number): number {
  const r2 = r * r;
  return r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120) + r2 * (1 / 720 + r * (1 / 5040))));
}

export function exp(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.exp(x);
  const j = (x * STEPS + (REACH * STEPS + 0.5)) | 0;
  return EXP[j] + EXP[j] * series(x - (j * (1 / STEPS) - REACH));
}

export function expm1(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.expm1(x);
  const j = (x * STEPS + (REACH * STEPS + 0.5)) | 0;
  return EXPM1[j] + EXP[j] * series(x - (j * (1 / STEPS) - REACH));
}

/** For x ≥ 0. Node 20 and 24 round `**` differently, but for squares and exact results, and an answer must not show which ran. */
export function power(x: number, y: number): number {
  return y === 0 ? 1 : Math.exp(y * Math.log(x));
}
