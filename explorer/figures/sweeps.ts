// Ways to move the market along one axis, for a figure to draw a value against.

import type { Holding } from "../answers/subject.js";
import { isRoll } from "../request/deals.js";
import { withMoves } from "../request/knob.js";
import { spreadKnobsOf } from "../request/knobs.js";
import { legAssets, movesByAmount, rangeOf } from "../request/markets.js";
import type { Explanation, Market } from "../types.js";
import { figure, percent, signed } from "../view/numbers.js";
import type { Outcome } from "../view/samples.js";

/** The greatest move either way, as a share of a price. */
export const WIDEST = 0.3;

export interface Sweep {
  name: string;
  axis: string;
  /** Where the market stands now. */
  centre: number;
  /** Every point lies above this. */
  least: number;
  /** The distance along the axis of a move by the whole of a price. */
  unit: number;
  /** Whether the axis is a share of the price. Else it is in the price's own units. */
  isShare?: boolean;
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
    isShare: true,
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

/** A differential may well double or change its sign, so the widest move is its whole size. */
function ofAmount({ market, revalue }: Holding, name: string): Sweep {
  const { size, mostFall } = rangeOf(market.assets[name]);
  return {
    name,
    axis: `Move of ${name}, in its own price`,
    centre: 0,
    least: -mostFall,
    unit: Math.min(size / WIDEST, mostFall),
    reachFor: () => Infinity,
    show: (move) => signed(move, figure),
    outcomesAt(moves, isIntrinsic) {
      const scenarios = moves.map((move, id) => ({ id, price: { [name]: move } }));
      return revalue(market, scenarios, isIntrinsic);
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

/** A spread or a roll hardly moves when both its sides do, so it starts with what parts them. */
export function sweepsOf(holding: Holding): Sweep[] {
  const { assets } = holding.market;
  const observed = legAssets(holding.legs).filter((name) => Object.hasOwn(assets, name));
  const outright = observed.filter((name) => !movesByAmount(assets[name]));
  const all = outright.length < observed.length ? outright.join(" and ") : "all legs";
  const together = outright.length > 1 ? [ofLevel(holding, all, outright)] : [];
  const singly = Object.entries(assets).map(([name, asset]) =>
    movesByAmount(asset) ? ofAmount(holding, name) : ofLevel(holding, name, [name]),
  );
  const legs = holding.legs.flat();
  const isSpread = legs.some(({ weight }) => weight < 0) || legs.every(isRoll);
  return isSpread ? [...ofSpreads(holding), ...singly, ...together] : [...together, ...singly, ...ofSpreads(holding)];
}

/** A round distance along the axis, for a move by about that share of the price. */
export function distanceOf({ unit }: Sweep, share: number): number {
  return Number((share * unit).toPrecision(1));
}
