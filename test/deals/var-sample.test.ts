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
    return [`day ${day}`, name(months[0]), ...months.map((month) => level * 70 * 1.1 ** month)].join();
  });
}

const manual = readFileSync(`${ROOT}docs/scenarios.md`, "utf8");
const [, sample] = /```js\n(.*?)```/s.exec(manual);
const printedBy = (script) => Number(run(ROOT, process.execPath, "--input-type=module", "-e", script).split(": ")[1]);

test("the manual's VaR runs as it stands, and prints what the manual says", () =>
  expect(manual).toContain(`It prints about ${Number(printedBy(sample).toPrecision(3)).toLocaleString("en-US")}.`));

test("the manual's VaR is the loss on the third worst of 250 days, and takes no roll for a move", () => {
  const path = `${scratchFolder()}/history.csv`;
  writeFileSync(path, ["date", ...historyWith({ 10: 0.05, 42: 0.03, 100: -0.08, 150: 0.04, 200: 0.02 })].join("\n"));
  const { deals, market } = example("zero-cost-collar");
  const [{ change }] = priceDeals({ deals, market, scenarios: [{ id: "up", level: { WTI: 0.03 } }] }).scenarios;
  expect(printedBy(sample.replace("examples/history.csv", path))).toBeCloseTo(-change, 2);
});
