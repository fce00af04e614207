import { barChart } from "../view/bars.js";
import { BLUE, GREY } from "../view/chart.js";
import { amount, signed } from "../view/numbers.js";
import { sampleAt, sampleNotices } from "../view/samples.js";
import type { Figure } from "./figure.js";

export const scenarios: Figure = {
  id: "scenarios",
  title: "Scenarios",
  async load(subject) {
    const samples = subject.scenarios.map((one) => sampleAt(String(one.x), one, subject.warnings));
    if (samples.length === 0) return undefined;
    const seen = new Set<string>();
    const all = samples.map(({ x, y, warnings, failure }, k) => ({
      row: !seen.has(x) && seen.add(x) ? x : `${x} (${k + 1})`,
      value: y,
      labels: [failure === undefined ? `${warnings.length > 0 ? "○ " : ""}${signed(y, amount)}` : "× no price"],
      colour: y < 0 ? GREY : BLUE,
    }));
    return (width, fold) => {
      const [bars, button] = fold(all, 25, "scenarios");
      return [
        barChart(width, bars, ["Change"], "Change in value by scenario"),
        button,
        ...sampleNotices(samples, String),
      ];
    };
  },
};
