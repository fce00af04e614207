import { dot, ruleY } from "@observablehq/plot";
import type { Options } from "../answers/options.js";
import type { Unknown } from "../request/markets.js";
import { BLUE, chart, GREY, INK, legend } from "../view/chart.js";
import { amount, figure, percent, tick, tidy } from "../view/numbers.js";
import { curveMarks, priceSample, sampleNotices, sampleTips } from "../view/samples.js";
import type { Figure } from "./figure.js";

const STEPS = 20;

/** A range with every solution well inside it, where the unknown's own limits allow. */
function rangeOf(kind: Unknown["kind"], solutions: number[]): [number, number] {
  const [least, most] = [solutions[0], solutions[solutions.length - 1]];
  if (kind === "correlation") return [Math.max(least - 0.3, -1), Math.min(most + 0.3, 1)];
  const limit = { volatility: 5, "normal volatility": Infinity, decorrelation: 50 }[kind];
  return [least / 4, Math.min(1.5 * most || 0.1, limit)];
}

export const unknown: Figure<Options> = {
  id: "unknown",
  title: "Price against the unknown",
  async load({ api, book, implied, warnings }) {
    if (!implied) return undefined;
    const { kind, of, solutions, target, marketAt } = implied;
    const [low, high] = rangeOf(kind, solutions);
    // No scenario moves one pair's correlation, or a decorrelation, so each point has a market of its own.
    const samples = await Promise.all(
      Array.from({ length: STEPS + 1 }, async (_, k) => {
        const value = tidy(low + ((high - low) * k) / STEPS);
        const { results } = await api.post("v1/price/batch", { ...book, market: marketAt(value) });
        return priceSample(value, results[0], warnings);
      }),
    );
    const show = kind === "volatility" ? percent : (value: number) => figure(value, 4);
    return (width) => [
      chart(width, {
        ariaLabel: `Price against the ${kind} of ${of}, solved at ${solutions.map(show).join(" and ")}`,
        x: { label: `The ${kind} of ${of}`, tickFormat: show, ticks: 6 },
        y: { label: "Price", tickFormat: tick, grid: true, nice: true },
        marks: [
          ruleY([target], { stroke: GREY, strokeDasharray: "4 3", strokeWidth: 1.5 }),
          curveMarks(samples, BLUE),
          dot(solutions, { x: (value) => value, y: () => target, r: 4.5, fill: INK, className: "solutions" }),
          sampleTips(samples, ({ x, y }) => `At ${show(x)}\nPrice ${amount(y)}`),
        ],
      }),
      legend([
        ["╍", GREY, `Price to match, ${amount(target)}`],
        ["●", INK, `Solved. The other figures are at ${show(implied.value)}`],
      ]),
      ...sampleNotices(samples, show),
    ];
  },
};
