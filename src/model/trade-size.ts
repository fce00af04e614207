// How large a trade is, found without listing its dates.
import type { Asset } from "../market/asset.js";
import type { Strip } from "../market/futures/strip.js";
import type { Market } from "../market/market.js";
import type { Option } from "../schema/option.js";
import { overLimit } from "../schema/problem.js";
import { lifeOf } from "./payoff.js";
import { assetsOf, countObservations, type DatedLeg, datedLegs, spanOf } from "./schedule.js";

export interface TradeSize {
  legs: DatedLeg[];
  /** The legs' assets and their currencies. */
  assets: Asset[];
  observations: number;
  /** The assets, with each contract that may be observed counted as one. */
  columns: number;
  /** The calendar days that its daily schedules run over, open or closed. */
  days: number;
}

const LEGS = "/option/legs";

/** How many of a strip's contracts some legs observe, at most. Each leg comes with its number of observations. */
function countContracts(strip: Strip, legs: [DatedLeg, number][], market: Market): number {
  const named = new Set<string>();
  let [total, first, last] = [0, Infinity, -Infinity];
  for (const [dated, count] of legs) {
    const { contract, nearby = 1 } = dated.leg;
    if (contract) named.add(contract);
    else if (count === 1) named.add(`${dated.index}`);
    if (contract || count === 1) continue;
    const [from, to] = spanOf(dated, market.clock).map((time) => strip.rolledBy(Math.max(time, 0)) + nearby);
    total += Math.min(to - from + 1, count);
    [first, last] = [Math.min(first, from), Math.max(last, to)];
  }
  return Math.min(named.size + Math.min(total, Math.max(last - first + 1, 0)), strip.futures.length);
}

export function sizeOfTrade(
  option: Option,
  market: Market,
  limits: { maxAssets: number; maxObservations: number },
): TradeSize {
  const { maxAssets, maxObservations } = limits;
  const names = option.legs.length > maxAssets ? new Set(option.legs.map(({ asset }) => asset)).size : 0;
  if (names > maxAssets) throw overLimit(LEGS, `The trade has ${names} assets`, maxAssets, "use fewer");
  // A paid option is refused as such, though the market may have dropped its assets.
  lifeOf(option, market.clock);
  const legs = datedLegs(option, market);
  const assets = assetsOf(legs);
  let strips: Map<Strip, [DatedLeg, number][]> | undefined;
  let observations = 0;
  let days = 0;
  for (const dated of legs) {
    const count = countObservations(dated);
    observations += count;
    if (observations > maxObservations) {
      const what = `The trade has ${dated.index < legs.length - 1 ? "at least " : ""}${observations} observations`;
      throw overLimit(LEGS, what, maxObservations, "use fewer dates");
    }
    const { rule, asset } = dated;
    if (rule?.frequency === "daily") days += rule.last - rule.first;
    if (!asset.strip) continue;
    strips ??= new Map();
    if (!strips.has(asset.strip)) strips.set(asset.strip, []);
    strips.get(asset.strip)?.push([dated, count]);
  }
  let columns = assets.length;
  if (strips) for (const [strip, own] of strips) columns += Math.max(countContracts(strip, own, market) - 1, 0);
  if (columns > maxAssets)
    throw overLimit(LEGS, `The trade has ${columns} assets and contracts`, maxAssets, "use fewer");
  return { legs, assets, observations, columns, days };
}
