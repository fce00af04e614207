// The shape r between an asset's smiles: time × r is linear in time, as for a zero rate, so a smile about to expire fades.
import { type Bracket, bracketOn } from "../curve.js";
import { ratioAt } from "./smile.js";
import type { Surface } from "./surface.js";

/** The two smiles around a time above zero, and the later one's share of r. */
export function blendAt({ curve }: Surface, time: number): Bracket {
  const place = bracketOn(curve, time);
  if (place.share !== 0) place.share *= curve.times[place.right] / time;
  return place;
}

/** How fast that share rises as time passes. */
export function shareDrift({ curve }: Surface, { right, share }: Bracket, time: number): number {
  return share === 0 ? 0 : share * (1 / time - 1 / curve.times[right]);
}

/** r(t, x), given the blend at t. */
export function blendedRatio({ smiles }: Surface, { left, right, share }: Bracket, x: number): number {
  const earlier = ratioAt(smiles[left], x);
  return share === 0 ? earlier : earlier + share * (ratioAt(smiles[right], x) - earlier);
}
