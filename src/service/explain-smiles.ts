// The smiles that a trade reads: their quotes as sent, and the clean ones. Both are of the market as sent.
import { forwardAt } from "../market/level.js";
import { hasLevel } from "../market/quote-rules.js";
import type { Underlying } from "../market/underlying.js";
import type { Chain } from "../market/volatility/chain.js";
import { stretched } from "../market/volatility/point.js";
import type { Model } from "../model/model.js";
import { chainsRead } from "../model/volatility-warnings.js";
import type { CleanSmile, Explanation, QuotesRead } from "../schema/explanation.js";

function ownerOf({ asset, month }: Underlying): { asset: string; contract?: string } {
  return month ? { asset: asset.name, contract: month } : { asset: asset.name };
}

function quotesRead(source: Underlying, { quotes, frame, smile, rows, dropped, unused }: Chain): QuotesRead {
  const { level, asset } = source;
  const forward = forwardAt(level, frame.time);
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

export function explainSmiles(model: Model): Pick<Explanation, "quotes" | "smiles"> {
  const read = model.sources.flatMap(({ origin }, source) =>
    chainsRead(model, source).map((chain) => [origin, chain] as const),
  );
  const quotes = read.flatMap(([source, chain]) => (hasLevel(source.asset.quotes) ? [quotesRead(source, chain)] : []));
  const smiles = read.flatMap(([source, chain]) => cleanSmile(source, chain));
  return { ...(quotes.length > 0 && { quotes }), ...(smiles.length > 0 && { smiles }) };
}
