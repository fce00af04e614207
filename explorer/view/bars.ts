import { barX, ruleX, text } from "@observablehq/plot";
import { rowChart } from "./chart.js";
import { tick } from "./numbers.js";

export interface Bar {
  /** Unique. */
  row: string;
  /** NaN for no bar. */
  value: number;
  label: string;
  colour: string;
}

/** Bars from zero, with their labels in a column on the right. */
export function barChart(width: number, bars: Bar[], axis: string, ariaLabel: string): Element {
  const marginRight = 18 + 7 * bars.reduce((most, { label }) => Math.max(most, label.length), 0);
  return rowChart(
    width,
    bars.map(({ row }) => row),
    {
      ariaLabel,
      marginRight,
      x: { label: axis, tickFormat: tick, ticks: 3, grid: true },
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
        text(bars, { y: "row", text: "label", frameAnchor: "right", dx: marginRight - 2, className: "labels" }),
      ],
    },
  );
}
