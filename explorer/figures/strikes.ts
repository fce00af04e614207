import { dot, ruleX, ruleY } from "@observablehq/plot";
import type { Options } from "../answers/options.js";
import type { Explanation } from "../types.js";
import { BLUE, chart } from "../view/chart.js";
import { caption } from "../view/dom.js";
import { amount, around, figure, roundStep, tick } from "../view/numbers.js";
import { curveMarks, priceSample, sampleNotices, sampleTips } from "../view/samples.js";
import type { Figure } from "./figure.js";

const EACH_SIDE = 10;

/** About how far the sum may move, which sets the axis. If it cannot, a share of its size. */
function spreadOf({ proxy, observations }: Explanation): number {
  if (proxy) return (Math.min(proxy.nu, 0.5) * (proxy.positive + proxy.negative)) / 2;
  return (
    observations.reduce((sum, { weight, forward, fixing }) => sum + Math.abs(weight * (forward ?? fixing ?? 0)), 0) / 10
  );
}

export const strikes: Figure<Options> = {
  id: "strikes",
  title: "Price against strike",
  scope: "trade",
  async load({ api, book, trade, explanation, warnings }) {
    const own = Number(trade.option.strike);
    const grid = around(own, roundStep((2 * spreadOf(await explanation())) / EACH_SIDE), EACH_SIDE);
    const trades = grid.map((strike, id) => ({ ...trade, id, option: { ...trade.option, strike } }));
    const { results } = await api.post("v1/price/batch", { ...book, trades });
    const samples = results.map((result, k) => priceSample(grid[k], result, warnings));
    return (width) => [
      chart(width, {
        ariaLabel: `Price against strike, from ${figure(grid[0])} to ${figure(grid[2 * EACH_SIDE])}`,
        x: { label: "Strike", tickFormat: tick, ticks: 6 },
        y: { label: "Price", tickFormat: tick, grid: true, nice: true },
        marks: [
          ruleY([0], { strokeOpacity: 0.3 }),
          ruleX([own], { strokeOpacity: 0.3 }),
          curveMarks(samples, BLUE),
          dot([samples[EACH_SIDE]], { x: "x", y: "y", r: 4, fill: BLUE }),
          sampleTips(samples, ({ x, y }) => `Strike ${figure(x)}\nPrice ${amount(y)}`),
        ],
      }),
      caption(`The large dot is the trade's own strike, ${figure(own)}.`),
      ...sampleNotices(samples, figure),
    ];
  },
};
