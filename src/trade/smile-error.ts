// An estimate of the smile rule's distance from the copula. Names follow docs/copula.md.
import { quadraticForm } from "../engines/table.js";
import { blendAt, blendedRatio } from "../market/volatility/blend.js";
import { normalDensity } from "../math/normal.js";
import { vector } from "../math/vector.js";
import type { ResolvedTrade } from "./resolve.js";
import { placeOf } from "./smile-rule.js";

/** Half the width, in x, over which a smile's slope is taken. */
const STEP = 0.05;

/** For one undiscounted option. Undefined for a trade that reads no smile. */
export function smileError({ model, fit, sum }: ResolvedTrade): number | undefined {
  if (!fit) return undefined;
  const pass = fit.passes.at(-1);
  if (!pass) return 0;
  const { parts, termOf, base } = model;
  const { line } = pass;
  const bends = vector(parts.times.length);
  const along = vector(bends.length);
  let [own, square] = [0, 0];
  for (const { source, surface, rows } of fit.smiled)
    for (const p of rows) {
      const { flat, root, b, centre, spread } = placeOf(model, pass, source, p);
      if (spread === 0) continue;
      const blend = blendAt(surface, parts.times[p]);
      const slope =
        (blendedRatio(surface, blend, centre + STEP) - blendedRatio(surface, blend, centre - STEP)) / (2 * STEP);
      const q = sum.amounts[termOf ? termOf[p] : p] * root * slope;
      const loading = b / pass.factors[source];
      own += Math.abs(q * slope) * (1 - (loading * loading) / flat);
      bends[p] = q / flat;
      along[p] = bends[p] * loading;
      square += along[p] * loading;
    }
  if (own === 0) return 0;
  const squares = base.map((entry) => entry * entry);
  const cross = quadraticForm(parts, squares, bends) - 2 * quadraticForm(parts, base, along) + square * square;
  let side = 0;
  for (const amount of sum.amounts) side += Math.abs(amount) / 2;
  return normalDensity(line.xi) * ((0.4 * Math.max(cross, 0)) / (side * line.nu) + 1.2 * own);
}
