// A smile's quotes as the service read them, under the volatility that it explains for a vanilla at each strike.
import { dot, line, ruleY } from "@observablehq/plot";
import type { Subject } from "../answers/subject.js";
import { vanillaOn } from "../request/markets.js";
import type { Explanation, QuotesRead } from "../types.js";
import { AMBER, chart, GREY, INK, legend, seriesOf, tips } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { caption } from "../view/dom.js";
import { count, dateOrYears, figure, percent, tick, tidy } from "../view/numbers.js";
import { flagMarks, outcomeOf, type Sample, sampleAt, sampleNotices } from "../view/samples.js";
import type { Figure } from "./figure.js";

const STEPS = 40;
/** The strikes of so few quotes are points of the curve too, which then passes through them exactly. */
const FEW = 12;

const choice = new Choice("Of");

const nameOf = (smile: QuotesRead): string =>
  smile.contract ? seriesOf(smile) : `${smile.asset} to ${dateOrYears(smile.date)}`;

/** From the least of `quoted` to the greatest. One quote is a flat smile, drawn 10% to either side. */
function strikesOver(quoted: number[]): number[] {
  const margin = quoted.length > 1 ? 0 : Math.abs(quoted[0]) / 10;
  const [low, high] = [Math.min(...quoted) - margin, Math.max(...quoted) + margin];
  const even = Array.from({ length: STEPS - 1 }, (_, k) => tidy(low + ((high - low) * (k + 1)) / STEPS));
  return [...new Set([low, ...even, high, ...(quoted.length <= FEW ? quoted : [])])].sort((a, b) => a - b);
}

async function curveOf({ api, market }: Subject, smile: QuotesRead, strikes: number[]): Promise<Sample[]> {
  const { results } = await api.post(
    "v1/price/batch",
    vanillaOn(
      market,
      strikes.map((strike) => ({ ...smile, strike })),
    ),
  );
  return results.map((result, k) => {
    const outcome = outcomeOf("error" in result ? undefined : result.explanation?.observations[0].volatility, [result]);
    // The figure itself shows what was dropped or smoothed, and where the quotes end.
    return sampleAt(strikes[k], outcome, outcome.warnings);
  });
}

/** The trade's last observation of the smile's contract or asset. */
function lastUse(smile: QuotesRead, explanation?: Explanation): Explanation["observations"] {
  const uses = explanation?.observations.filter((one) => one.volatility && seriesOf(one) === seriesOf(smile)) ?? [];
  return uses.sort((a, b) => a.time - b.time).slice(-1);
}

export const smiles: Figure = {
  id: "smiles",
  title: "Smile",
  scope: "trade",
  isHeavy: true,
  choices: [choice],
  async load(subject) {
    const all = await subject.smiles();
    if (all.length === 0) return undefined;
    const smile = all[choice.among(all.map(nameOf))];
    const used = lastUse(smile, await subject.explanation?.());
    const points = smile.points.map(({ strike, volatility, dropped }) => ({
      x: strike,
      y: volatility ?? 0,
      dropped,
      title: `Strike ${figure(strike)}\n${dropped ? "Dropped" : "Quoted"}: ${volatility === undefined ? "no volatility" : percent(volatility)}`,
    }));
    const kept = points.filter(({ dropped }) => !dropped);
    const dropped = points.filter((point) => point.dropped);
    const curve = await curveOf(subject, smile, strikesOver(kept.map(({ x }) => x)));
    // A spike would flatten the rest, so dropped quotes do not set the axis.
    const levels = [...[...kept, ...curve].map(({ y }) => y), ...used.map((one) => one.volatility as number)].filter(
      Number.isFinite,
    );
    const [least, most] = [Math.min(...levels), Math.max(...levels)];
    const margin = (most - least) / 10 + 0.005;
    const colour = subject.colourOf(smile.asset);
    return (width) => [
      chart(width, {
        ariaLabel: `Implied volatility against strike for ${nameOf(smile)}: ${count(kept.length, "quote")} used, and ${dropped.length} dropped`,
        x: { label: "Strike", tickFormat: tick, ticks: 5, inset: 8 },
        y: {
          label: "Implied volatility",
          tickFormat: percent,
          ticks: 5,
          grid: true,
          domain: [Math.max(least - margin, 0), most + margin],
          clamp: true,
        },
        marks: [
          ruleY(used, { y: "volatility", stroke: GREY, strokeDasharray: "4 3", strokeWidth: 1.5, className: "used" }),
          dot(kept, {
            x: "x",
            y: "y",
            r: kept.length > FEW ? 2 : 3.5,
            fill: INK,
            fillOpacity: 0.55,
            className: "quotes",
          }),
          dot(dropped, { x: "x", y: "y", r: 3, symbol: "times", stroke: AMBER, className: "dropped" }),
          line(curve, { x: "x", y: "y", stroke: colour, strokeWidth: 1.8, className: "curve" }),
          flagMarks(curve),
          tips(points),
        ],
      }),
      legend([
        ["●", GREY, count(kept.length, "quote")],
        dropped.length > 0 && ["×", AMBER, `${figure(dropped.length)} dropped`],
        ["━", colour, `The curve used, to ${dateOrYears(smile.date)}`],
        used.length > 0 && [
          "╍",
          GREY,
          `The trade's ${percent(used[0].volatility as number)}, to ${dateOrYears(used[0].date)}`,
        ],
      ]),
      dropped.some(({ y }) => y < least - margin || y > most + margin) &&
        caption("A dropped quote that is off the scale stands at its edge."),
      ...sampleNotices(curve, figure),
    ];
  },
};
