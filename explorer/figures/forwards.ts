import { dot, line, ruleX, ruleY } from "@observablehq/plot";
import { LARGE } from "../answers/subject.js";
import { BLUE, chart, GREY, legend } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { amount, around, figure, percent, tick } from "../view/numbers.js";
import { curveMarks, flagMarks, type Sample, sampleAt, sampleNotices, sampleTips } from "../view/samples.js";
import type { Figure } from "./figure.js";
import { distanceOf, sweepsOf, WIDEST } from "./sweeps.js";

const REACHES = [0.01, 0.02, 0.05, 0.1, 0.2, WIDEST];

const way = new Choice("Move");
const range = new Choice("Range");

/** Points either side, for the value and the intrinsic value, whose corners need many. A large book has time for few. */
function pointsFor(size: number): number[] {
  return size <= 3 ? [10, 30] : size <= 30 ? [10, 20] : size <= LARGE ? [6, 12] : [3];
}

export const forwards: Figure = {
  id: "forwards",
  title: "Value against the forwards",
  scope: "book",
  isHeavy: true,
  choices: [way, range],
  async load(subject) {
    const sweeps = sweepsOf(subject);
    if (sweeps.length === 0) return undefined;
    const sweep = sweeps[way.among(sweeps.map(({ name }) => name))];
    const { axis, centre, show } = sweep;
    const ranges = REACHES.map((share) => `±${sweep.isShare ? percent(share) : figure(distanceOf(sweep, share))}`);
    let reach = REACHES[range.among(["auto", ...ranges]) - 1];
    if (!reach) {
      const explanation = subject.size === 1 && (await subject.explanation?.());
      const needed = explanation ? sweep.reachFor(explanation) : Infinity;
      reach = REACHES.find((share) => share >= needed) ?? WIDEST;
    }
    const [values, floor = []] = await Promise.all(
      pointsFor(subject.size).map(async (each, k): Promise<Sample[]> => {
        const xs = around(centre, distanceOf(sweep, reach) / each, each);
        const outcomes = await sweep.outcomesAt(xs, k === 1);
        // The intrinsic value's warnings are the value's own, and are drawn there.
        return outcomes.map((one, n) => sampleAt(xs[n], one, k === 1 ? one.warnings : subject.warnings));
      }),
    );
    const floorAt = (x: number): string[] => floor.flatMap((one) => (one.x === x ? `Intrinsic ${amount(one.y)}` : []));
    return (width) => [
      chart(width, {
        ariaLabel: `Value. ${axis}, from ${show(values[0].x)} to ${show(values[values.length - 1].x)}`,
        x: { label: axis, tickFormat: show, ticks: 5 },
        y: { label: "Value", tickFormat: tick, grid: true, nice: true },
        marks: [
          ruleY([0], { strokeOpacity: 0.3 }),
          ruleX([centre], { strokeOpacity: 0.3 }),
          line(floor, { x: "x", y: "y", stroke: GREY, strokeDasharray: "4 3", className: "intrinsic" }),
          flagMarks(floor),
          curveMarks(values, BLUE),
          dot(
            values.filter(({ x }) => x === centre),
            { x: "x", y: "y", r: 4, fill: BLUE },
          ),
          sampleTips(values, ({ x, y }) => [`At ${show(x)}`, `Value ${amount(y)}`, ...floorAt(x)].join("\n")),
        ],
      }),
      floor.length > 0 &&
        legend([
          ["━", BLUE, "Value today"],
          ["╍", GREY, "Intrinsic: at zero volatility"],
        ]),
      ...sampleNotices(values, show),
      ...sampleNotices(floor, show),
    ];
  },
};
