import type { Notice } from "../schema/notice.js";
import { show } from "../schema/problem.js";
import type { Asset } from "./asset.js";
import type { Fixings } from "./fixings.js";
import type { Forwards } from "./forwards.js";
import type { Surface } from "./volatility/surface.js";
import type { Volatility } from "./volatility/volatility.js";

/** One price: an asset, or one of its contracts. Its curves are built, or refused, when first read. */
export interface Underlying {
  readonly asset: Asset;
  /** The same on the market that its volatility was sent with. */
  readonly origin: Underlying;
  /** A contract's month, and the time of its last trade. An asset has no month. */
  readonly month: string | undefined;
  readonly lastTrade: number;
  readonly fixings: Fixings;
  readonly forwards: Forwards;
  /** With a smile, the one at the money. */
  readonly volatility: Volatility;
  readonly surface: Surface | undefined;
  /** What to tell each trade that reads its price. */
  readonly notices?: Notice[];
  /** The JSON Pointer to its quotes. */
  locate(): string;
}

/** The same price on another market. */
export function counterpartOf({ month }: Underlying, asset: Asset): Underlying {
  return (month && asset.strip?.byMonth(month)) || asset;
}

/** A book warns of the same few on each of its markets, and a text that is not new is quicker to look up. */
const names = new WeakMap<Underlying, string>();

/** As a message names it. */
export function nameOf({ asset, month, origin }: Underlying): string {
  let name = names.get(origin);
  if (name === undefined) {
    name = show(asset.name) + (month ? ` ${month}` : "");
    names.set(origin, name);
  }
  return name;
}
