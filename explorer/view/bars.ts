import { barX, ruleX, text } from "@observablehq/plot";
import { GREY, LETTER, rowChart } from "./chart.js";
import { tick } from "./numbers.js";

/** A hedge is of little use in part, so its chart is folded only past this many rows. */
export const MOST_CONTRACTS = 100;

export interface Bar {
  /** Unique. */
  row: string;
  /** NaN for no bar. */
  value: number;
  /** One for each head. The first is the bar's own value. */
  labels: string[];
  colour: string;
}

/** Bars from zero, with their labels in columns on the right. The first head says what a bar's length is. */
export function barChart(width: number, bars: Bar[], heads: string[], ariaLabel: string): Element {
  const widths = heads.map(
    (head, c) => 10 + LETTER * bars.reduce((most, { labels }) => Math.max(most, labels[c].length), head.length - 1),
  );
  const rightOf = (column: number): number => widths.slice(0, column + 1).reduce((a, b) => a + b, 4);
  const marginRight = rightOf(heads.length) + 2;
  return rowChart(
    width,
    bars.map(({ row }) => row),
    {
      ariaLabel,
      marginRight,
      x: {
        label: heads[0],
        labelAnchor: "center",
        labelArrow: false,
        tickFormat: tick,
        ticks: 3,
        nice: true,
        grid: true,
      },
      color: { type: "identity" },
      marks: [
        barX(bars, {
          x: "value",
          y: "row",
          fill: "colour",
          title: "row",
          insetTop: 2,
          insetBottom: 2,
          className: "bars",
        }),
        ruleX([0]),
        heads.map((head, c) => {
          const column = { textAnchor: "end", dx: rightOf(c) } as const;
          return [
            text([head], { ...column, frameAnchor: "top-right", dy: -13, fill: GREY }),
            text(bars, {
              ...column,
              frameAnchor: "right",
              y: "row",
              text: ({ labels }) => labels[c],
              className: c ? "asides" : "labels",
            }),
          ];
        }),
      ],
    },
  );
}
