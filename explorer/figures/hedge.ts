import type { Greeks, Market } from "../../src/index.js";
import { barChart } from "../view/bars.js";
import { caption } from "../view/dom.js";
import { warningNotices } from "../view/notices.js";
import { count, dateOrYears, figure } from "../view/numbers.js";
import { type Figure, seriesOf } from "./figure.js";

interface Position {
  row: string;
  series: string;
  delta: number;
  /** The quote that the delta is by. NaN if the request spells its month or date another way. */
  quote: number;
}

/** One for each contract or pillar, or else for the asset. */
function positionsOf({ delta, buckets }: Required<Greeks>, { assets }: Market): Position[] {
  return Object.keys(delta).flatMap((asset) => {
    const { spot, forward, contracts } = assets[asset];
    const own = Object.hasOwn(buckets.delta, asset) ? buckets.delta[asset] : [];
    if (own.length === 0) return [{ row: asset, series: asset, delta: delta[asset], quote: Number(spot ?? forward) }];
    const pillars = Array.isArray(forward) ? forward : [];
    return own.map(({ contract, date, value }) => ({
      row: `${asset} ${contract ?? dateOrYears(date)}`,
      series: seriesOf({ asset, contract }),
      delta: value,
      quote: Number(
        contracts?.find(({ month }) => month === contract)?.price ?? pillars.find((one) => one.date === date)?.value,
      ),
    }));
  });
}

export const hedge: Figure = {
  id: "hedge",
  title: "Hedge by contract",
  scope: "book",
  async load({ book, risk, colourOf }) {
    const { greeks, warnings } = await risk();
    const all = positionsOf(greeks, book.market);
    const held = all.filter(({ delta }) => delta !== 0);
    if (held.length === 0) return () => [caption("There is no delta to hedge."), ...warningNotices(warnings)];
    // Gallons would dwarf barrels, so several assets are drawn in money.
    const isInMoney = Object.keys(greeks.delta).length > 1 && held.every(({ quote }) => quote > 0);
    const bars = held.map(({ row, series, delta, quote }) => ({
      row,
      value: isInMoney ? (delta * quote) / 100 : delta,
      label: `Δ ${figure(delta, 4)}`,
      colour: colourOf(series),
    }));
    const rest = all.length > held.length ? ` Not shown: ${count(all.length - held.length, "zero")}.` : "";
    return (width) => [
      barChart(width, bars, isInMoney ? "Gain for a rise of 1%" : "Delta", "Delta by contract"),
      caption(`Δ is the gain for a rise of 1.00 in that price. The hedge takes the other side.${rest}`),
      ...warningNotices(warnings),
    ];
  },
};
