// The README's samples run as they stand, and give the figures that it quotes.
import { existsSync, readFileSync } from "node:fs";
import { parse } from "jsonc-parser";
import { afterAll, expect, test } from "vitest";
import { BUILT_IN } from "../../src/market/time/calendar.js";
import { PRODUCT_NAMES } from "../../src/schema/products.js";
import { example } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";
import { run, scratchFolder } from "../support/tools.js";

const read = (path) => readFileSync(`${ROOT}${path}`, "utf8");
const readme = read("README.md");
const server = await startServer({ WORKERS: "1" });
afterAll(() => server.stop());

/** The part of an answer that a sample shows, rounded to the sample's places. */
function asShown(actual, sample) {
  if (typeof sample === "number") return Number(actual.toFixed(String(sample).split(".")[1]?.length ?? 0)) + 0;
  if (Array.isArray(sample)) return sample.length === 0 ? actual : sample.map((one, k) => asShown(actual[k], one));
  if (typeof sample !== "object") return actual;
  return Object.fromEntries(Object.entries(sample).map(([name, one]) => [name, asShown(actual[name], one)]));
}

test("each request gets the answer that is shown", async () => {
  const samples = [...readme.matchAll(/curl -s \S+:3000(\S+) .*? -d (?:'(.*?)'|@(\S+))\n```\n\n```jsonc\n(.*?)```/gs)];
  expect(samples.length).toBe(readme.split("curl ").length - 1);
  for (const [, route, text, file, shown] of samples) {
    const { body } = await server.post(route, JSON.parse(text ?? read(file)));
    expect(asShown(body, parse(shown))).toEqual(parse(shown));
  }
});

test("the deal that is shown is the file's", () =>
  expect([JSON.parse(/```json\n(.*?)```/s.exec(readme)[1])]).toEqual(example("zero-cost-collar").deals));

test("the library's sample prints what its comment says", () => {
  const [, script, printed] = /```js\n(.*?) \/\/ (\S+)\n```/s.exec(readme);
  expect(run(ROOT, process.execPath, "--input-type=module", "-e", script).trim()).toBe(printed);
});

test("the command writes its workbook", () => {
  const path = `${scratchFolder()}/close.xlsx`;
  const [, line] = /npx asian-basket-pricer (.*?)\n```/s.exec(readme);
  const words = line
    .match(/"[^"]*"|[^\s\\]+/g)
    .map((word) => (word === "close.xlsx" ? path : word.replaceAll('"', "")));
  run(ROOT, process.execPath, "dist/server.js", ...words);
  expect(existsSync(path)).toBe(true);
});

test("its counts are the code's, and its measured figures are the manual's", () => {
  expect(readme).toContain(`${PRODUCT_NAMES.length} products and ${Object.keys(BUILT_IN).length} calendars`);
  const errors = [...readme.matchAll(/^ {2}\| ([^|]+?) +\| ([\d.]+) +\| ([\d.]+) +\|$/gm)];
  expect(errors.length).toBeGreaterThan(0);
  for (const [, trade, median, worst] of errors)
    expect(read("docs/accuracy.md")).toContain(`| ${trade} | 50 | ${median} / ${worst} |`);
  const speeds = /## Speed and accuracy(.*?)\(\[Performance/s.exec(readme)[1].match(/[\d.,]+(?:×| (?:µs|ms|s)\b)/g);
  for (const figure of speeds) expect(read("docs/performance.md")).toContain(`| ${figure} |`);
});
