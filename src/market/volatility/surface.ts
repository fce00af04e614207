// An asset's smiles by date. A contract has one.
import { PricingError, refusal } from "../../schema/problem.js";
import type { DatedSmileQuotes, SmileQuotes } from "../../schema/smile.js";
import { accrual, buildCurve, type Curve, flatCurve } from "../curve.js";
import { type Forwards, forwardAt, type HasForwards } from "../forwards.js";
import { PRODUCTS } from "../futures/products.js";
import { hasLevel } from "../quote-rules.js";
import type { QuotedAsset } from "../quoted-asset.js";
import type { Move } from "../scenarios.js";
import { type Chain, cleanChain } from "./chain.js";
import { axisOf, type Frame } from "./point.js";
import { movedSmile, type Smile } from "./smile.js";

export interface Surface {
  /** In time order. One that expires now has no shape, and is left out. */
  smiles: Smile[];
  /** Where each came from. */
  chains: Chain[];
  /** Their at-the-money volatilities. */
  curve: Curve;
  /** Every smile's date, that of one left out too. */
  dates: Curve["dates"];
}

export interface SmileAsset extends QuotedAsset {
  readonly currency: (QuotedAsset & HasForwards) | undefined;
}

/** An asset or a contract that has smiles. */
interface HasSmiles {
  readonly asset: SmileAsset;
  readonly forwards: Forwards;
  readonly move: Move;
  /** The same on the market as sent, which alone cleans them. */
  readonly origin: HasSmiles;
  readonly surface: Surface | undefined;
}

/** A surface is built once, even if it is refused: each trade of a book would otherwise clean the same faulty chain. */
export class SurfaceOnce {
  private outcome: Surface | PricingError | undefined;

  constructor(private readonly build: () => Surface) {}

  get(): Surface {
    try {
      this.outcome ??= this.build();
    } catch (error) {
      if (!(error instanceof PricingError)) throw error;
      this.outcome = error;
    }
    if (this.outcome instanceof PricingError) throw this.outcome;
    return this.outcome;
  }
}

function frameOf(underlying: HasSmiles, quotes: SmileQuotes, time: number, locate: () => string): Frame {
  const axis = axisOf(quotes);
  return axis === "strikes"
    ? { axis, time, forward: forwardAt(underlying.forwards, time), shift: underlying.asset.shift, locate }
    : { axis, time, forward: 1, shift: 0, locate };
}

/** A foreign premium is discounted at the rate that its currency's forwards imply, where they are quoted. */
function discountOf({ market, currency }: SmileAsset, time: number): number {
  const discount = Math.exp(-accrual(market.rate, time));
  if (!currency || !hasLevel(currency.quotes)) return discount;
  return (discount * forwardAt(currency.forwards, time)) / forwardAt(currency.forwards, 0);
}

function chainOf({ asset }: HasSmiles, quotes: SmileQuotes, frame: Frame): Chain {
  const { product } = asset.quotes;
  const isMargined = quotes.margined ?? (product && PRODUCTS[product].margined);
  return cleanChain(quotes, frame, quotes.premiums && !isMargined ? discountOf(asset, frame.time) : 1);
}

function sentChains(underlying: HasSmiles): Chain[] | undefined {
  return underlying.origin === underlying ? undefined : underlying.origin.surface?.chains;
}

export function contractSurface(
  underlying: HasSmiles,
  quotes: SmileQuotes,
  time: number,
  locate: () => string,
): Surface {
  const frame = frameOf(underlying, quotes, time, locate);
  const chains = sentChains(underlying) ?? [chainOf(underlying, quotes, frame)];
  const smile = movedSmile(chains[0], frame, underlying.move);
  return { smiles: [smile], chains, curve: flatCurve(smile.atTheMoney), dates: [] };
}

export function assetSurface(underlying: HasSmiles, quotes: DatedSmileQuotes[], locate: () => string): Surface {
  const { clock } = underlying.asset.market;
  const seen = new Set<number>();
  for (const [k, { date }] of quotes.entries()) {
    const time = clock.time(date, () => `${locate()}/${k}/date`);
    if (seen.has(time)) throw refusal("invalid-curve", `${locate()}/${k}`, `${date} has two smiles: merge them.`);
    seen.add(time);
  }
  // Sorted as a curve of their places in the list, they meet the checks that any pillars do.
  const places = quotes.map(({ date }, k) => ({ date, value: k }));
  const { times, values, dates } = buildCurve(places, clock, locate, true);
  // Once a scenario's date reaches the last smile, that stays, with the time to expiry that it was quoted for.
  if (times.at(-1) === 0) times[0] = clock.time(dates[0], locate) + clock.elapsed;
  const first = times[0] === 0 ? 1 : 0;
  if (first === times.length)
    throw refusal(
      "invalid-curve",
      `${locate()}/0/date`,
      "The only smile expires now: add a later one, or set market.hoursToClose.",
    );
  const live = values.slice(first);
  const frames = live.map((k, at) => frameOf(underlying, quotes[k], times[first + at], () => `${locate()}/${k}`));
  // A later date takes smiles off the front alone.
  const chains =
    sentChains(underlying)?.slice(-live.length) ?? live.map((k, at) => chainOf(underlying, quotes[k], frames[at]));
  const smiles = chains.map((chain, at) => movedSmile(chain, frames[at], underlying.move));
  const curve = {
    times: times.slice(first),
    values: smiles.map(({ atTheMoney }) => atTheMoney),
    dates: dates.slice(first),
  };
  return { smiles, chains, curve, dates };
}
