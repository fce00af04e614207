import { barChart } from "../view/bars.js";
import { BLUE, GREY } from "../view/chart.js";
import { caption } from "../view/dom.js";
import { amount, signed } from "../view/numbers.js";
import { sampleNotices, sampleOf } from "../view/samples.js";
import type { Figure } from "./figure.js";

const MOST_SCENARIOS = 200;

export const scenarios: Figure = {
  id: "scenarios",
  title: "Scenarios",
  async load({ scenarios: all, whole }) {
    if (!all?.length || !whole) return undefined;
    // A trade that has no price on the base market is in no figure.
    const samples = all.map(({ id, change, results }) =>
      sampleOf(
        id,
        change,
        results.filter((_, k) => "price" in whole.results[k]),
      ),
    );
    const bars = samples.slice(0, MOST_SCENARIOS).map(({ x, y, warnings, failure }, k) => ({
      row: samples.findIndex((other) => String(other.x) === String(x)) === k ? String(x) : `${x} (${k + 1})`,
      value: y,
      label: failure === undefined ? `${warnings.length > 0 ? "○ " : ""}${signed(y, amount)}` : "× no price",
      colour: y < 0 ? GREY : BLUE,
    }));
    return (width) => [
      barChart(width, bars, "Change in value", "Change in value by scenario"),
      all.length > bars.length && caption(`The first ${bars.length} of ${all.length} scenarios.`),
      ...sampleNotices(samples),
    ];
  },
};
