import type { Deals } from "../answers/deals.js";
import { barChart, MOST_CONTRACTS } from "../view/bars.js";
import { seriesOf } from "../view/chart.js";
import { caption } from "../view/dom.js";
import { figure, hundredths } from "../view/numbers.js";
import type { Figure } from "./figure.js";

export const lots: Figure<Deals> = {
  id: "lots",
  title: "Lots by contract",
  scope: "book",
  isHeavy: true,
  async load({ detail, colourOf }) {
    const { hedge = [] } = (await detail()).total;
    if (hedge.length === 0) return () => [caption("There is no delta to hedge.")];
    const isInLots = hedge.some((row) => row.lots !== undefined);
    const everyBar = hedge.map((row) => {
      const toTrade = -(row.lots ?? row.delta);
      const isOdd = isInLots && row.lots === undefined;
      return {
        row: seriesOf(row),
        // Units would dwarf lots.
        value: isOdd ? Number.NaN : toTrade,
        labels: [
          `${toTrade < 0 ? "sell" : "buy"} ${isOdd ? `${figure(Math.abs(toTrade), 4)} units` : hundredths(Math.abs(toTrade))}`,
        ],
        colour: colourOf(row.asset),
      };
    });
    const head = isInLots ? "Lots to be flat" : "Units to be flat";
    return (width, fold) => {
      const [bars, button] = fold(everyBar, MOST_CONTRACTS, "contracts");
      return [
        barChart(width, bars, [head], `${head}: what to buy or sell of each contract`),
        button,
        caption(
          "The trades that would offset the deals.",
          hedge.some((row) => row.lots === undefined) && "An asset with no lot size is in units.",
        ),
      ];
    };
  },
};
