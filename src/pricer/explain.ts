// How a request was understood: its observations, the smiles that it reads, and its proxy.
import { isCertain, type Sides } from "../engines/bounds.js";
import { buildProxy } from "../engines/expansion/proxy.js";
import { covarianceAt, impliedVolatilityAt } from "../market/correlation/covariance.js";
import { forwardAt } from "../market/forwards.js";
import { hasLevel } from "../market/quote-rules.js";
import type { Underlying } from "../market/underlying.js";
import type { Chain } from "../market/volatility/chain.js";
import { stretched } from "../market/volatility/point.js";
import { History } from "../model/history.js";
import type { Model } from "../model/model.js";
import type { Observer } from "../model/observer.js";
import type { ResolvedTrade } from "../model/resolve.js";
import { chainsRead } from "../model/volatility-warnings.js";
import type { CleanSmile, Explanation, QuotesRead } from "../schema/explanation.js";
import type { UsedMethod } from "../schema/method.js";
import { finite } from "../schema/problem.js";

type Observation = Explanation["observations"][number];

function explainObservations({ market, model, fit }: ResolvedTrade, observer: Observer): Observation[] {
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
    const rate = isDaily ? finite(known?.exchangeRate ?? forwardAt(currency.forwards, time), "An exchange rate") : 1;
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
      forwardAt(underlying.forwards, time) * rate * Math.exp(-drift) - asset.shift,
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
    observations: payoff.legs.flatMap((leg) => explainObservations(trade, leg)),
    ...explainSmiles(trade.model),
    discountFactor: discount,
  };
  if (isCertain(sum, sides)) return explanation;
  const name = (method.name === "expansion" && method.proxy) || "geometric";
  const { kappa, nu } = buildProxy(sum, name);
  return Number.isFinite(kappa + nu) ? { ...explanation, proxy: { name, ...sides, kappa, nu } } : explanation;
}

function ownerOf({ asset, month }: Underlying): { asset: string; contract?: string } {
  return month ? { asset: asset.name, contract: month } : { asset: asset.name };
}

function quotesRead(source: Underlying, { quotes, frame, smile, rows, dropped, unused }: Chain): QuotesRead {
  const { forwards, asset } = source;
  const forward = forwardAt(forwards, frame.time);
  const [isDropped, isUnused] = [new Set(dropped), new Set(unused)];
  const points = rows
    .filter((row) => !isUnused.has(row))
    .sort((a, b) => a.row - b.row)
    .map((row) => {
      // A delta's strike rests on its volatility, so one at fault is placed by the volatility at the money.
      const k =
        frame.axis === "deltas" && isDropped.has(row) ? smile.deviation * (smile.deviation / 2 - row.d1) : row.k;
      return {
        strike: frame.axis === "strikes" ? row.written : forward * Math.exp(k) - asset.shift,
        ...(Number.isFinite(row.volatility) && { volatility: row.volatility }),
        ...(isDropped.has(row) && { dropped: true as const }),
      };
    })
    .filter(({ strike }) => Number.isFinite(strike));
  return { ...ownerOf(source), date: "date" in quotes ? quotes.date : asset.market.clock.date(frame.time), points };
}

/** Where its variance was floored, it is stretched to match: so sent back, it gives the same price and is not refused. */
function cleanSmile(source: Underlying, chain: Chain): CleanSmile[] {
  const { quotes, frame, smile, isChanged } = chain;
  const { floored, curve } = source.volatility;
  const pillar = floored.find((k) => source.surface?.chains[k] === chain);
  if (!isChanged && pillar === undefined) return [];
  const points =
    pillar === undefined
      ? smile.points
      : smile.points.map((point) => stretched(frame, point, curve.values[pillar] / smile.atTheMoney));
  const clean = {
    ...("date" in quotes && { date: quotes.date }),
    [frame.axis]: points.map(({ written }) => written),
    volatilities: points.map(({ volatility }) => volatility),
    fit: "exact" as const,
  };
  return [{ ...ownerOf(source), pointer: frame.locate(), smile: clean }];
}

/** The quotes as sent, and the clean ones. Both are of the market as sent. */
function explainSmiles(model: Model): Pick<Explanation, "quotes" | "smiles"> {
  const read = model.sources.flatMap(({ origin }, source) =>
    chainsRead(model, source).map((chain) => [origin, chain] as const),
  );
  const quotes = read.flatMap(([source, chain]) => (hasLevel(source.asset.quotes) ? [quotesRead(source, chain)] : []));
  const smiles = read.flatMap(([source, chain]) => cleanSmile(source, chain));
  return { ...(quotes.length > 0 && { quotes }), ...(smiles.length > 0 && { smiles }) };
}
