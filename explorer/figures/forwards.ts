import { dot, line, ruleX, ruleY } from "@observablehq/plot";
import type { BatchRequest } from "../../src/index.js";
import type { Api } from "../api.js";
import { legAssets, withoutVolatility } from "../request/markets.js";
import { BLUE, chart, GREY, legend } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { amount, around, percent, signed, tick } from "../view/numbers.js";
import { curveMarks, flagMarks, type Sample, sampleNotices, sampleOf, sampleTips } from "../view/samples.js";
import type { Figure } from "./figure.js";

/** The greatest move, either way. */
const REACH = 0.3;

const choice = new Choice("Move");
const move = (share: number): string => signed(share, percent);

async function valuesOf(api: Api, book: BatchRequest, assets: string[], each: number): Promise<Sample[]> {
  const moves = around(0, REACH / each, each);
  const scenarios = moves.map((share, id) => ({ id, level: Object.fromEntries(assets.map((name) => [name, share])) }));
  const answer = await api.post("v1/scenarios", { ...book, scenarios });
  return answer.scenarios.map(({ total, results }, k) => sampleOf(moves[k], total.price, results));
}

export const forwards: Figure = {
  id: "forwards",
  title: "Value against the forwards",
  scope: "book",
  choice,
  async load({ api, book }) {
    const legs = legAssets(book.trades);
    const all = Object.keys(book.market.assets);
    const together = legs.length > 1 ? [{ name: "all legs", assets: legs }] : [];
    const singly = all.map((name) => ({ name, assets: [name] }));
    // A spread hardly moves when both its sides do, so it starts with one asset.
    const isSpread = book.trades.some(({ option }) => option.legs.some(({ weight }) => weight < 0));
    const ways = isSpread ? [...singly, ...together] : [...together, ...singly];
    const { name, assets } = ways[choice.among(ways.map((way) => way.name))];
    const certain = {
      market: withoutVolatility(book.market),
      trades: book.trades.map(({ id, option }) => ({ id, option })),
    };
    const [values, intrinsic] = await Promise.all([
      valuesOf(api, book, assets, 10),
      // One option's intrinsic value has a sharp corner, which needs the points.
      valuesOf(api, certain, assets, book.trades.length > 3 ? 20 : 30),
    ]);
    // Its warnings are the value's own, and are drawn there.
    const floor = intrinsic.map((sample) => ({ ...sample, warnings: [] }));
    const floorAt = (x: number): number => floor.find((sample) => sample.x === x)?.y ?? Number.NaN;
    return (width) => [
      chart(width, {
        ariaLabel: `Value and intrinsic value against a move of ${name}`,
        x: { label: `Move of ${name}`, tickFormat: move, ticks: 6 },
        y: { label: "Value", tickFormat: tick, grid: true, nice: true },
        marks: [
          ruleY([0], { strokeOpacity: 0.3 }),
          ruleX([0], { strokeOpacity: 0.3 }),
          line(floor, { x: "x", y: "y", stroke: GREY, strokeDasharray: "4 3", className: "intrinsic" }),
          flagMarks(floor),
          curveMarks(values, BLUE),
          dot(
            values.filter(({ x }) => x === 0),
            { x: "x", y: "y", r: 4, fill: BLUE },
          ),
          sampleTips(values, ({ x, y }) => `Move ${move(x)}\nValue ${amount(y)}\nIntrinsic ${amount(floorAt(x))}`),
        ],
      }),
      legend([
        ["━", BLUE, "Value today"],
        ["╍", GREY, "Intrinsic: at zero volatility"],
      ]),
      ...sampleNotices(values),
      ...sampleNotices(floor),
    ];
  },
};
