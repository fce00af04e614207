// Ways to move the market along one axis, for a figure to draw a value against.

import type { Holding } from "../answers/subject.js";
import { withMoves } from "../request/knob.js";
import { spreadKnobsOf } from "../request/knobs.js";
import { legAssets } from "../request/markets.js";
import type { Explanation, Market } from "../types.js";
import { around, figure, percent, signed } from "../view/numbers.js";
import type { Outcome } from "../view/samples.js";

export interface Sweep {
  name: string;
  axis: string;
  /** Where the market stands now. */
  centre: number;
  /** Every point lies above this. */
  least: number;
  /** The distance along the axis of a move by the whole of a price. */
  unit: number;
  /** The share of its price that a move must reach to cover the trade's bend. Infinite if that is not known. */
  reachFor(explanation: Explanation): number;
  show(x: number): string;
  outcomesAt(xs: number[], isIntrinsic: boolean): Promise<Outcome[]>;
}

/** Three standard deviations, or past the strike, where `moved` is the amount in the sum that moves. */
function reachOf({ proxy }: Explanation, moved: number): number {
  if (!proxy) return Infinity;
  const { nu, kappa, positive, negative } = proxy;
  return (Math.max(3 * nu, Math.abs(Math.log(kappa)) + 2 * nu) * Math.max(positive, negative)) / Math.abs(moved);
}

function amountsOf({ observations }: Explanation, assets: string[]): number[] {
  return observations.map(({ asset, weight, forward = 0 }) => (assets.includes(asset) ? weight * forward : 0));
}

function ofLevel({ market, revalue }: Holding, name: string, assets: string[]): Sweep {
  return {
    name,
    axis: `Move of ${name}`,
    centre: 0,
    least: -1,
    unit: 1,
    reachFor: (explanation) =>
      reachOf(
        explanation,
        amountsOf(explanation, assets).reduce((a, b) => a + b, 0),
      ),
    show: (share) => signed(share, percent),
    outcomesAt(moves, isIntrinsic) {
      const levels = moves.map((share) => Object.fromEntries(assets.map((asset) => [asset, share])));
      return revalue(
        market,
        levels.map((level, id) => ({ id, level })),
        isIntrinsic,
      );
    },
  };
}

/** Each point has a market of its own, as its control would write it. */
function ofSpreads({ market, legs, revalue }: Holding): Sweep[] {
  const text = JSON.stringify({ market, trades: legs.map((some) => ({ option: { legs: some } })) });
  return spreadKnobsOf(text).map((knob) => ({
    name: knob.label,
    axis: knob.label,
    centre: knob.value,
    least: -Infinity,
    unit: Math.abs(knob.quotes[0].value / (knob.quotes.at(-1)?.gearing ?? 1)),
    reachFor: (explanation) => reachOf(explanation, explanation.proxy?.positive ?? 0),
    show: (spread) => figure(spread, 4),
    async outcomesAt(spreads, isIntrinsic) {
      const marketAt = (spread: number): Market =>
        JSON.parse(withMoves(text, new Map([[knob, spread - knob.value]]))).market;
      return (await Promise.all(spreads.map((spread) => revalue(marketAt(spread), [{ id: 0 }], isIntrinsic)))).flat();
    },
  }));
}

/** A spread hardly moves when both its sides do, so it starts with what parts them. */
export function sweepsOf(holding: Holding): Sweep[] {
  const observed = legAssets(holding.legs).filter((name) => Object.hasOwn(holding.market.assets, name));
  const together = observed.length > 1 ? [ofLevel(holding, "all legs", observed)] : [];
  const singly = Object.keys(holding.market.assets).map((name) => ofLevel(holding, name, [name]));
  const isSpread = holding.legs.flat().some(({ weight }) => weight < 0);
  return isSpread ? [...ofSpreads(holding), ...singly, ...together] : [...together, ...singly];
}

/** `each` points to either side of the centre, out to about `reach`, a share of the price. */
export function pointsOf({ centre, unit }: Sweep, reach: number, each: number): number[] {
  return around(centre, Number((reach * unit).toPrecision(1)) / each, each);
}
