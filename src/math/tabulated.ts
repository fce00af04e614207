// Tables for the loop over points. Each takes about half the time of its exact form, and is good to about 1e-11.
import { normalCdf, normalDensity } from "./normal.js";

const EXP_REACH = 32;
const EXP_STEPS = 128;
const EXP = Float64Array.from({ length: 2 * EXP_REACH * EXP_STEPS + 1 }, (_, j) => Math.exp(j / EXP_STEPS - EXP_REACH));

/** e^x, to 1e-11 relative. */
export function tabulatedExp(x: number): number {
  if (!(Math.abs(x) < EXP_REACH)) return Math.exp(x);
  const j = (x * EXP_STEPS + (EXP_REACH * EXP_STEPS + 0.5)) | 0;
  const h = x + EXP_REACH - j * (1 / EXP_STEPS);
  return EXP[j] * (1 + h + h * h * (1 / 2 + h * (1 / 6)));
}

const CDF_REACH = 9;
const CDF_STEPS = 128;
/** Φ and φ at each node. */
const CDF = Float64Array.from({ length: 4 * CDF_REACH * CDF_STEPS + 2 }, (_, at) =>
  (at % 2 ? normalDensity : normalCdf)((at >> 1) / CDF_STEPS - CDF_REACH),
);

/** Φ(x), to 1e-11, and to 1e-7 relative in the left tail as far as 1e-19. */
export function tabulatedNormalCdf(x: number): number {
  if (!(Math.abs(x) < CDF_REACH)) return x > 0 ? 1 : 0;
  const j = (x * CDF_STEPS + (CDF_REACH * CDF_STEPS + 0.5)) | 0;
  const node = j * (1 / CDF_STEPS) - CDF_REACH;
  const h = x - node;
  const at = j << 1;
  return CDF[at] + CDF[at | 1] * h * (1 + h * (h * (1 / 6) * (node * node - 1) - 0.5 * node));
}
