// A trade as the copula sees it: the normals of the model at the money, and each observation's own distribution.
import type { CopulaSum } from "../../engines/copula/sum.js";
import { lognormalSum, varianceOf } from "../../engines/sum.js";
import { blendAt, blendedRatio } from "../../market/volatility/blend.js";
import type { Surface } from "../../market/volatility/surface.js";
import { vector } from "../../math/vector.js";
import type { ResolvedTrade } from "../resolve.js";
import { marginal, type Shape } from "./marginal.js";
import { shapeOf } from "./sources.js";

const FLAT: Shape = { ratio: () => 1, most: 1, quotes: [] };

function shapeAt(surface: Surface, time: number): Shape {
  const blend = blendAt(surface, time);
  const smiles = [surface.smiles[blend.left]];
  if (blend.share !== 0) smiles.push(surface.smiles[blend.right]);
  const quotes: number[] = [];
  let most = 0;
  for (const { points, deviation, cap, atTheMoney } of smiles) {
    for (const { k } of points) quotes.push(k / deviation);
    most = Math.max(most, cap / atTheMoney);
  }
  if (smiles.length > 1) quotes.sort((a, b) => a - b);
  return { ratio: (x) => blendedRatio(surface, blend, x), most, quotes };
}

/** Undefined for a trade that reads no smile's shape. */
export function copulaSum({ model, fit, sum, rows }: ResolvedTrade): CopulaSum | undefined {
  const surfaces = model.sources.map((_, source) => shapeOf(model, source));
  if (!fit || !surfaces.some(Boolean)) return undefined;
  const { termOf, base } = model;
  const { columns, times } = model.parts;
  const first = new Array<number>(sum.amounts.length).fill(0);
  const second = first.slice();
  const amounts = vector(columns.length);
  for (let p = 1; p < columns.length; p++) {
    const i = termOf ? termOf[p] : p;
    (first[i] === 0 ? first : second)[i] = p;
    amounts[p] = sum.amounts[i] * fit.factors[columns[p]];
  }
  const parts = lognormalSum(amounts, model.parts, base);

  // A family is one column's dates up to one smile.
  const families: number[][] = [];
  for (const terms of rows) {
    let before = -1;
    for (const i of terms) {
      const surface = surfaces[columns[first[i]]];
      const smile = surface ? blendAt(surface, sum.times[i]).right : 0;
      if (smile !== before) families.push([]);
      families[families.length - 1].push(i);
      before = smile;
    }
  }
  return {
    terms: sum,
    parts,
    first,
    second,
    families,
    distribution(term, slack) {
      const p = first[term];
      const surface = surfaces[columns[p]];
      return marginal(surface ? shapeAt(surface, times[p]) : FLAT, Math.sqrt(varianceOf(parts, p)), slack);
    },
  };
}
