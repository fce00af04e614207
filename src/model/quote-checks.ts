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
      `The trade is long ${long[0].month} and short ${short[0].month} of ${show(asset.name)}, so its price rests on how they move apart: add decorrelation, about 0.03 for WTI and 0.6 for gas.`,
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
    if (asset.strip && asset.quotes.decorrelation === undefined) requireDecorrelation(asset, payoff.exposures);
  warnOfQuotesInUse(payoff, market);
}

/** The part that a swap needs too: the rate, yields and forwards. */
export function warnOfQuotesInUse({ assets, exposures, warnings }: Payoff, market: Market): void {
  warnOfRate(market, warnings);
  for (const asset of assets) {
    if (!asset.quotes.dividendYield && !Array.isArray(asset.quotes.forward)) continue;
    // The span over which its forwards are read.
    let from = Infinity;
    let to = 0;
    for (const exposure of exposures) {
      if (!exposure.readsForwardsOf(asset)) continue;
      const { today, times } = exposure;
      if (today !== undefined) from = Math.min(from, market.clock.close);
      if (times.length === 0) continue;
      from = Math.min(from, times[0]);
      to = Math.max(to, times[times.length - 1]);
    }
    if (from === Infinity) continue;
    warnOfYield(asset, warnings);
    if (isExtrapolated(asset.forwards, from, to)) {
      const words = `${show(asset.name)} is observed outside the pillars of its forward curve, where the curve is taken as flat.`;
      warnings.push({ code: "curve-extrapolated", subject: asset.name, words });
    }
  }
}
