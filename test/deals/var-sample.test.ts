import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { priceDeals } from "../../src/index.js";
import { example } from "../support/requests.js";
import { ROOT } from "../support/server.js";
import { run, scratchFolder } from "../support/tools.js";

/** A year on a steep curve that rolls every 21 days, and moves only on the days of `moves`. */
function historyWith(moves) {
  let level = 1;
  return Array.from({ length: 251 }, (_, day) => {
    level *= 1 + (moves[day] ?? 0);
    const months = Array.from({ length: 14 }, (_, k) => Math.floor(day / 21) + k);
    const name = (month) => new Date(Date.UTC(2026, month)).toISOString().slice(0, 7);
    return {
      date: `day ${day}`,
      WTI: Object.fromEntries(months.map((month) => [name(month), level * 70 * 1.1 ** month])),
    };
  });
}

test("the manual's VaR is the loss on the third worst of 250 days, and takes no roll for a move", () => {
  const [, sample] = /```js\n(.*?)```/s.exec(readFileSync(`${ROOT}docs/scenarios.md`, "utf8"));
  const path = `${scratchFolder()}/history.json`;
  writeFileSync(path, JSON.stringify(historyWith({ 10: 0.05, 42: 0.03, 100: -0.08, 150: 0.04, 200: 0.02 })));
  const script = sample.replace("history.json", path);
  const printed = run(ROOT, process.execPath, "--input-type=module", "-e", script);
  const { deals, market } = example("zero-cost-collar");
  const [{ change }] = priceDeals({ deals, market, scenarios: [{ id: "up", level: { WTI: 0.03 } }] }).scenarios;
  expect(Number(printed.split(": ")[1])).toBeCloseTo(-change, 2);
});
