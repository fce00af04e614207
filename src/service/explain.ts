import { isCertain, type Sides } from "../engines/bounds.js";
import { buildProxy } from "../engines/expansion/proxy.js";
import { forwardAt } from "../market/level.js";
import type { UsedMethod } from "../schema/method.js";
import type { Explanation } from "../schema/responses.js";
import type { ResolvedTrade } from "../trade/resolve.js";
import { finite } from "./finite.js";

export function explain(
  { contract, market, sum, discount }: ResolvedTrade,
  sides: Sides,
  method: UsedMethod,
): Explanation {
  const observations = contract.legs.flatMap(({ asset: name, times, weights }, index) => {
    const asset = market.asset(name, () => `/option/legs/${index}/asset`);
    return Array.from(times, (time, i) => {
      const observation = { asset: name, date: market.clock.date(time), time, weight: finite(weights[i], "A weight") };
      const fixing = time > 0 ? undefined : asset.fixingAt(time);
      if (fixing !== undefined) return { ...observation, fixing };
      return { ...observation, forward: finite(forwardAt(asset.level, market.rate, time), "A forward") };
    });
  });
  const explanation = { observations, discountFactor: discount };
  if (isCertain(sum, sides)) return explanation;
  const name = (method.name === "expansion" && method.proxy) || "geometric";
  const { kappa, nu } = buildProxy(sum, name);
  return Number.isFinite(kappa + nu) ? { ...explanation, proxy: { name, ...sides, kappa, nu } } : explanation;
}
