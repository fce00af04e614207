import { dot, ruleX, ruleY, text } from "@observablehq/plot";
import type { Options } from "../answers/options.js";
import type { Explanation } from "../types.js";
import { GREY, legend, PAPER, rowChart, seriesOf, tips } from "../view/chart.js";
import { caption } from "../view/dom.js";
import { dateOrYears, figure, percent } from "../view/numbers.js";
import type { Figure } from "./figure.js";

function titleOf(observation: Explanation["observations"][number]): string {
  const { date, weight, forward, fixing, volatility } = observation;
  return [
    `${seriesOf(observation)}, ${dateOrYears(date)}`,
    fixing === undefined ? `Forward ${figure(forward as number)}` : `Fixed at ${figure(fixing)}`,
    `Weight ${figure(weight, 4)}`,
    ...(volatility === undefined ? [] : [`Volatility ${percent(volatility)}`]),
  ].join("\n");
}

export const timeline: Figure<Options> = {
  id: "timeline",
  title: "Observations",
  scope: "trade",
  async load({ explanation, colourOf }) {
    const { observations } = await explanation();
    const isDated = observations.every(({ date }) => typeof date === "string");
    const points = observations.map((one) => ({
      x: isDated ? new Date(one.date) : one.time,
      y: seriesOf(one),
      colour: colourOf(one.asset),
      isFixed: one.fixing !== undefined,
      title: titleOf(one),
    }));
    const fixed = points.filter(({ isFixed }) => isFixed);
    const open = points.filter(({ isFixed }) => !isFixed);
    const rows = [...new Set(points.map(({ y }) => y))];
    const inOrder = observations.toSorted((a, b) => a.time - b.time);
    const [first, last] = [inOrder[0], inOrder[inOrder.length - 1]];
    // Under hoursToClose a date's time has part of a day added, which the floor drops.
    const today = isDated ? new Date(Date.parse(String(first.date)) - Math.floor(365 * first.time + 1e-6) * 864e5) : 0;
    // Today would squeeze a distant month into a corner, so it is drawn only if it is among the dates or there is just one.
    const now = fixed.length > 0 || first.time === last.time ? [today] : [];
    return (width) => [
      rowChart(width, rows, {
        ariaLabel: `Observation dates by contract: ${fixed.length} fixed, and ${open.length} to come`,
        x: {
          type: isDated ? "utc" : "linear",
          label: isDated ? null : "Years from today",
          ticks: 4,
          inset: 14,
          grid: true,
        },
        color: { type: "identity" },
        marks: [
          ruleY(rows, { strokeOpacity: 0.1 }),
          ruleX(now, { strokeDasharray: "2 2" }),
          text(now, { x: (day) => day, text: () => "today", frameAnchor: "top", dy: -13 }),
          dot(fixed, { x: "x", y: "y", r: 4, symbol: "square", fill: "colour", className: "fixed" }),
          dot(open, { x: "x", y: "y", r: 3, stroke: "colour", fill: PAPER, className: "open" }),
          tips(points),
        ],
      }),
      legend([
        ["■", GREY, `${figure(fixed.length)} fixed`],
        ["○", GREY, `${figure(open.length)} to come`],
      ]),
      caption(
        first.date === last.date
          ? `At ${dateOrYears(first.date)}.`
          : `From ${dateOrYears(first.date)} to ${dateOrYears(last.date)}.`,
      ),
    ];
  },
};
