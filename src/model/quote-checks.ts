// Whether the quotes that a trade reads suit it.
import type { Asset } from "../market/asset.js";
import { isExtrapolated } from "../market/forwards.js";
import type { Market } from "../market/market.js";
import type { Underlying } from "../market/underlying.js";
import { warnOfRate, warnOfYield } from "../market/unusual.js";
import { refusal, show } from "../schema/problem.js";
import { type Exposure, netted } from "./exposure.js";
import type { Observer } from "./observer.js";
import type { Payoff } from "./payoff.js";

const ADD_DECORRELATION = "add decorrelation, about 0.03 for WTI and 0.6 for gas.";

/** With no decorrelation an asset's contracts move as one, and a spread between them would be priced as all but certain. */
function requireDecorrelation(asset: Asset, exposures: Exposure[]): void {
  const positions = new Map<Underlying, { net: number; gross: number }>();
  for (const { underlying, weights } of exposures) {
    if (underlying.asset !== asset) continue;
    const position = positions.get(underlying) ?? { net: 0, gross: 0 };
    for (const weight of weights) {
      position.net += weight;
      position.gross += Math.abs(weight);
    }
    positions.set(underlying, position);
  }
  const [long, short] = [1, -1].map((sign) =>
    [...positions].find(([, { net, gross }]) => sign * netted(net, gross) > 0),
  );
  if (long && short)
    throw refusal(
      "invalid-correlation",
      `${asset.locate()}/decorrelation`,
      `The trade is long ${long[0].month} and short ${short[0].month} of ${show(asset.name)}, so its price rests on how they move apart: ${ADD_DECORRELATION}`,
    );
}

/** A swaption's price rests on its contracts' correlation, though it is long them all. */
function requireOneContract(asset: Asset, exposures: Exposure[]): void {
  const count = exposures.filter(({ underlying, last }) => underlying.asset === asset && last > 0).length;
  if (count > 1)
    throw refusal(
      "invalid-correlation",
      `${asset.locate()}/decorrelation`,
      `The swaption is on ${count} months of ${show(asset.name)}, so its price rests on how they move together: ${ADD_DECORRELATION}`,
    );
}

function checkCurrencySmiles(legs: Observer[]): void {
  for (const { asset } of legs) {
    const { currency } = asset;
    if (!currency?.quotes.smile) continue;
    for (const observer of legs)
      if (observer.asset === currency)
        throw refusal(
          "invalid-request",
          `/option/legs/${observer.dated.index}/asset`,
          `${show(currency.name)} has a smile, which a conversion reads at the money, so one trade cannot both observe it and convert ${show(asset.name)} by it: quote it with a volatility.`,
        );
  }
}

export function checkQuotesInUse(payoff: Payoff, market: Market): void {
  checkCurrencySmiles(payoff.legs);
  for (const asset of payoff.assets)
    if (asset.strip && asset.quotes.decorrelation === undefined)
      (payoff.swap ? requireOneContract : requireDecorrelation)(asset, payoff.exposures);
  warnOfQuotesInUse(payoff, market);
}

/** The part that a swap needs too: the rate, yields and forwards. */
export function warnOfQuotesInUse({ assets, exposures, swap, warnings }: Payoff, market: Market): void {
  warnOfRate(market, warnings);
  for (const { underlying } of exposures) if (underlying.notices) warnings.push(...underlying.notices);
  for (const asset of assets) {
    if (asset.quotes.dropped && exposures.some(({ underlying }) => underlying.asset === asset))
      warnings.push(...asset.quotes.dropped);
    if (!asset.quotes.dividendYield && !Array.isArray(asset.quotes.forward)) continue;
    // The span over which its forwards are read.
    let from = Infinity;
    let to = 0;
    const read = (time: number): void => {
      [from, to] = [Math.min(from, time), Math.max(to, time)];
    };
    for (const { exposure, time } of swap?.observations ?? []) if (exposure.readsForwardsOf(asset)) read(time);
    for (const exposure of swap ? [] : exposures) {
      if (!exposure.readsForwardsOf(asset)) continue;
      const { today, times } = exposure;
      if (today !== undefined) from = Math.min(from, market.clock.close);
      if (times.length === 0) continue;
      read(times[0]);
      read(times[times.length - 1]);
    }
    if (from === Infinity) continue;
    warnOfYield(asset, warnings);
    if (isExtrapolated(asset.forwards, from, to)) {
      const words = `${show(asset.name)} is observed outside the pillars of its forward curve, where the curve is taken as flat.`;
      warnings.push({ code: "curve-extrapolated", subject: asset.name, words });
    }
  }
}
