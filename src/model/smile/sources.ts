// Which of an average's sources have smiles, and all that the smile rule needs of them at any strike.

import type { Bracket } from "../../market/curve.js";
import { nameOf } from "../../market/underlying.js";
import { blendAt } from "../../market/volatility/blend.js";
import type { Surface } from "../../market/volatility/surface.js";
import type { Vector } from "../../math/vector.js";
import type { Notice } from "../../schema/notice.js";
import { type Model, rowsByColumn } from "../model.js";
import { type SmileWeights, weightsOf } from "./weights.js";

/** A trade struck on an outermost quote is not beyond it, whatever rounding does. */
const ON_THE_QUOTE = 1e-9;

/** How far a source's quotes reach. */
export interface Reach {
  underlying: Model["sources"][number];
  /** The x of the outermost quotes, as a mean over the rows. */
  lowest: number;
  highest: number;
}

export interface Smiled extends SmileWeights, Reach {
  source: number;
  surface: Surface;
  /** By row: the smiles that it lies between. */
  blends: Bracket[];
}

/** A source's smiles, if the trade reads their shape. A conversion reads its currency's at the money alone. */
export function shapeOf({ sources }: Model, source: number): Surface | undefined {
  const own = sources[source];
  return own.month || !sources.some(({ asset }) => asset.currency === own) ? own.surface : undefined;
}

function smiledSource(model: Model, source: number, surface: Surface, own: SmileWeights): Smiled {
  const { rows, weights, shares, scale, sums, total } = own;
  const blends = rows.map((p) => blendAt(surface, model.parts.times[p]));
  let lowest = 0;
  let highest = 0;
  let gross = 0;
  for (let k = 0; k < rows.length; k++) {
    // The quotes' reach is blended between smiles, as their shape is.
    const { left, right, share } = blends[k];
    const size = Math.abs(weights[k]);
    const { reach: early } = surface.smiles[left];
    const { reach: late } = surface.smiles[right];
    lowest += size * (early[0] + share * (late[0] - early[0]));
    highest += size * (early[1] + share * (late[1] - early[1]));
    gross += size;
  }
  const underlying = model.sources[source];
  return {
    rows,
    weights,
    shares,
    scale,
    sums,
    total,
    source,
    surface,
    blends,
    lowest: lowest / gross,
    highest: highest / gross,
    underlying,
  };
}

/** Undefined for an average with no smile. */
export function smiledOf(model: Model, amounts: Vector): Smiled[] | undefined {
  if (!model.sources.some(({ surface }) => surface)) return undefined;
  const smiled: Smiled[] = [];
  for (const [source, rows] of rowsByColumn(model.parts).entries()) {
    const surface = shapeOf(model, source);
    const weights = surface && weightsOf(model, source, rows, amounts);
    if (surface && weights) smiled.push(smiledSource(model, source, surface, weights));
  }
  return smiled;
}

/** `x` is the mean of where the source lies if the trade ends at the money. */
export function warnIfBeyond(reach: Reach, x: number, warnings: Notice[]): void {
  const { lowest, highest, underlying } = reach;
  if (x >= lowest - ON_THE_QUOTE && x <= highest + ON_THE_QUOTE) return;
  const beyond = { x, lowest, highest };
  warnings.push({ code: "smile-extrapolated", subject: underlying.asset.name, words: nameOf(underlying), beyond });
}
