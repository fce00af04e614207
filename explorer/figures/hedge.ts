import type { Options } from "../answers/options.js";
import { movesByAmount, own } from "../request/markets.js";
import type { Greeks, Market } from "../types.js";
import { barChart, MOST_CONTRACTS } from "../view/bars.js";
import { caption } from "../view/dom.js";
import { warningNotices } from "../view/notices.js";
import { count, dateOrYears, figure } from "../view/numbers.js";
import type { Figure } from "./figure.js";

interface Position {
  row: string;
  asset: string;
  delta: number;
  /** The quote that the delta is by. NaN if the request spells its month or date another way. */
  quote: number;
}

/** One for each contract or pillar, or else for the asset. */
function positionsOf({ delta = {}, buckets }: Greeks, { assets }: Market): Position[] {
  return Object.keys(delta).flatMap((asset) => {
    const { spot, forward, contracts } = assets[asset];
    const byPillar = own(buckets?.delta ?? {}, asset, []);
    if (byPillar.length === 0) return [{ row: asset, asset, delta: delta[asset], quote: Number(spot ?? forward) }];
    const pillars = Array.isArray(forward) ? forward : [];
    return byPillar.map(({ contract, date, value }) => ({
      row: `${asset} ${contract ?? dateOrYears(date)}`,
      asset,
      delta: value,
      quote: Number(
        contracts?.find(({ month }) => month === contract)?.price ?? pillars.find((one) => one.date === date)?.value,
      ),
    }));
  });
}

export const hedge: Figure<Options> = {
  id: "hedge",
  title: "Hedge by contract",
  scope: "book",
  isHeavy: true,
  async load({ market, risk, colourOf }) {
    const { greeks, warnings } = await risk();
    const all = positionsOf(greeks, market);
    const held = all.filter(({ delta }) => delta !== 0);
    if (held.length === 0) return () => [caption("There is no delta to hedge."), ...warningNotices(warnings)];
    // Gallons would dwarf barrels, so several assets are drawn in money.
    const hasLevel = ({ asset, quote }: Position): boolean => quote > 0 && !movesByAmount(market.assets[asset]);
    const isInMoney = Object.keys(market.assets).length > 1 && held.every(hasLevel);
    const everyBar = held.map(({ row, asset, delta, quote }) => {
      const value = isInMoney ? (delta * quote) / 100 : delta;
      const labels = (isInMoney ? [value, delta] : [delta]).map((one) => figure(one, 4));
      return { row, value, labels, colour: colourOf(asset) };
    });
    const words = isInMoney
      ? "A bar is the gain if that price rises 1%. Delta is the gain if it rises 1.00."
      : "Delta is the gain if that price rises 1.00.";
    const rest = all.length > held.length ? ` Not shown: ${count(all.length - held.length, "zero")}.` : "";
    return (width, fold) => {
      const [bars, button] = fold(everyBar, MOST_CONTRACTS, "contracts");
      return [
        barChart(width, bars, isInMoney ? ["For +1%", "Delta"] : ["Delta"], `Hedge by contract. ${words}`),
        button,
        caption(`${words} The hedge takes the other side.${rest}`),
        ...warningNotices(warnings),
      ];
    };
  },
};
