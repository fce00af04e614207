import { isCertain, type Sides } from "../engines/bounds.js";
import { buildProxy } from "../engines/expansion/proxy.js";
import { covarianceAt, impliedVolatilityAt } from "../market/correlation/covariance.js";
import { forwardAt } from "../market/level.js";
import { History } from "../model/history.js";
import type { Observer } from "../model/observer.js";
import type { ResolvedTrade } from "../model/resolve.js";
import type { Explanation } from "../schema/explanation.js";
import type { UsedMethod } from "../schema/method.js";
import { explainSmiles } from "./explain-smiles.js";
import { finite } from "./finite.js";

type Observation = Explanation["observations"][number];

function observationsOf({ market, model, fit }: ResolvedTrade, observer: Observer): Observation[] {
  const { clock } = market;
  const { asset, roll, schedule, dated } = observer;
  const { conversion, pastAverage } = dated.leg;
  const { currency } = asset;
  const history = new History(market);
  return Array.from(schedule.times, (time, i) => {
    const observation: Observation = {
      asset: asset.name,
      date: clock.date(time),
      time,
      weight: finite(schedule.weights[i], "A weight"),
    };
    const known = time > 0 && !clock.isToday(time) ? undefined : observer.read(time, history);
    const isDaily = currency && conversion === "daily" && (time >= 0 || pastAverage === undefined);
    const rate = isDaily ? finite(known?.exchangeRate ?? forwardAt(currency.level, time), "An exchange rate") : 1;
    const fixing = known?.fixing;
    const underlying = fixing === undefined ? observer.underlyingAt(time) : undefined;
    const contract = underlying ? underlying.month : roll?.monthAt(time, pastAverage === undefined);
    if (contract) observation.contract = contract;
    if (isDaily) observation.exchangeRate = rate;
    if (!underlying) {
      const field = known?.exchangeRate === undefined ? "forward" : "fixing";
      observation[field] = finite((fixing as number) * rate, "A fixing");
      return observation;
    }

    const source = model.sources.indexOf(underlying);
    const drift =
      currency && conversion === "quanto" && time > 0
        ? covarianceAt(model.motion, source, model.sources.indexOf(currency), time)
        : 0;
    observation.forward = finite(
      forwardAt(underlying.level, time) * rate * Math.exp(-drift) - asset.shift,
      "A forward",
    );
    if (fit && time > 0)
      observation.volatility = finite(
        fit.factors[source] * impliedVolatilityAt(underlying.volatility, time),
        "A volatility",
      );
    return observation;
  });
}

export function explain(trade: ResolvedTrade, sides: Sides, method: UsedMethod): Explanation {
  const { payoff, sum, discount } = trade;
  const explanation = {
    observations: payoff.legs.flatMap((leg) => observationsOf(trade, leg)),
    ...explainSmiles(trade.model),
    discountFactor: discount,
  };
  if (isCertain(sum, sides)) return explanation;
  const name = (method.name === "expansion" && method.proxy) || "geometric";
  const { kappa, nu } = buildProxy(sum, name);
  return Number.isFinite(kappa + nu) ? { ...explanation, proxy: { name, ...sides, kappa, nu } } : explanation;
}
