// A smile is drawn from the volatility that the service explains for a vanilla option at each strike.
import { ruleY } from "@observablehq/plot";
import type { Trade } from "../../src/index.js";
import type { Explanation } from "../../src/schema/explanation.js";
import type { Options } from "../answers/options.js";
import { chart, legend, seriesOf } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { caption } from "../view/dom.js";
import { around, dateOrYears, figure, percent, roundStep, tick } from "../view/numbers.js";
import { curveMarks, outcomeOf, sampleNotices, sampleTips } from "../view/samples.js";
import type { Figure } from "./figure.js";

type Observation = Explanation["observations"][number];

const EACH_SIDE = 10;
const MOST_CURVES = 13;

const choice = new Choice("Asset");

interface Curve {
  name: string;
  expiry: Observation["date"];
  contract?: string;
  /** The trade's volatility to that date, if it observes then. */
  used?: number;
}

/** For each contract, the last date that the trade observes it. For another asset, that date and each quoted one. */
function curvesOf(observed: Observation[], quoted: Observation["date"][]): Curve[] {
  const last = new Map(observed.toSorted((a, b) => a.time - b.time).map((one) => [seriesOf(one), one]));
  const own = [...last].map(([name, { date, contract, volatility }]) => ({
    name,
    expiry: date,
    contract,
    used: volatility,
  }));
  const others = quoted
    .filter((date) => date !== own[0].expiry)
    .map((expiry) => ({ name: `Quoted ${dateOrYears(expiry)}`, expiry }));
  return [...own, ...others];
}

/** Round strikes, to about 1.5 standard deviations either side of the forward. */
function strikesFor({ forward = 0, exchangeRate = 1, volatility = 0, time }: Observation, shift: number): number[] {
  const level = forward / exchangeRate;
  const step = roundStep((Math.min(1.5 * volatility * Math.sqrt(time), 0.6) * (level + shift)) / EACH_SIDE);
  return around(Math.round(level / step) * step, step, EACH_SIDE).filter((strike) => strike + shift > 0);
}

export const smiles: Figure<Options> = {
  id: "smiles",
  title: "Smile",
  scope: "trade",
  choices: [choice],
  async load({ api, book: { market }, explanation, colourOf }) {
    const open = (await explanation()).observations.filter(({ volatility }) => volatility !== undefined);
    const names = [...new Set(open.map(({ asset }) => asset))].filter((name) => {
      const { smile, contracts } = market.assets[name];
      return smile || contracts?.some((contract) => contract.smile);
    });
    if (names.length === 0) return undefined;
    const asset = names[choice.among(names)];
    const { smile = [], shift = 0, currency } = market.assets[asset];
    const observed = open.filter((one) => one.asset === asset);
    const all = curvesOf(
      observed,
      smile.map(({ date }) => date),
    );
    const curves = all.slice(0, MOST_CURVES);
    const strikes = strikesFor(
      observed.reduce((a, b) => (b.time > a.time ? b : a)),
      Number(shift),
    );
    // A quanto with no correlation is the option in the asset's own currency.
    const conversion = currency ? "quanto" : undefined;
    const trades = curves.flatMap(({ expiry, contract }) =>
      strikes.map(
        (strike, id): Trade => ({
          id,
          option: { type: "call", strike, expiry, legs: [{ asset, weight: 1, contract, conversion }] },
        }),
      ),
    );
    const { results } = await api.post("v1/price/batch", {
      market: { ...market, correlation: 0 },
      trades,
      explain: true,
    });
    const drawn = curves.map((curve, c) => ({
      ...curve,
      colour: colourOf(asset),
      samples: strikes.map((strike, k) => {
        const result = results[c * strikes.length + k];
        const volatility = "error" in result ? undefined : result.explanation?.observations[0].volatility;
        return { x: strike, ...outcomeOf(volatility, [result]), name: curve.name };
      }),
    }));
    const samples = drawn.flatMap((curve) => curve.samples);
    return (width) => [
      chart(width, {
        ariaLabel: `Implied volatility against strike on ${asset}`,
        height: 240,
        x: { label: `Strike on ${asset}`, tickFormat: tick, ticks: 6 },
        y: { label: "Implied volatility", tickFormat: percent, grid: true, nice: true },
        color: { type: "identity" },
        marks: [
          ruleY(drawn, { y: "used", stroke: "colour", strokeDasharray: "4 3", strokeWidth: 1.5, className: "used" }),
          drawn.map((curve) => curveMarks(curve.samples, curve.colour)),
          sampleTips(samples, ({ name, x, y }) => `${name}\nStrike ${figure(x)}\nVolatility ${percent(y)}`),
        ],
      }),
      legend(
        drawn.map(({ name, expiry, used, colour }) => [
          "━",
          colour,
          used === undefined ? name : `${name} to ${dateOrYears(expiry)}: used ${percent(used)}`,
        ]),
      ),
      caption(
        `Solid: vanillas that expire on that date. Dashed: the volatility that the trade used, which its error estimate takes as given.${all.length > curves.length ? ` The first ${curves.length} of ${all.length} smiles.` : ""}`,
      ),
      ...sampleNotices(samples, figure),
    ];
  },
};
