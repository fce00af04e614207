import fc from "fast-check";
import { parseTree } from "jsonc-parser";
import { expect, test } from "vitest";
import { curlCommand } from "../../explorer/request/curl.js";
import { withMoves } from "../../explorer/request/knob.js";
import { knobsOf } from "../../explorer/request/knobs.js";
import { unknownOf } from "../../explorer/request/markets.js";
import { locate } from "../../explorer/request/text.js";
import { implied, price } from "../../src/index.js";
import { edited, example, near } from "../support/requests.js";

function moved(request, label, move) {
  const text = JSON.stringify(request);
  const knob = knobsOf(text).find((one) => one.label === label);
  return JSON.parse(withMoves(text, new Map([[knob, typeof move === "number" ? move : move(knob)]])));
}

test.each([
  ["asian", "WTI forward", ({ delta }) => delta.WTI],
  ["asian", "WTI volatility", ({ vega }) => vega.WTI],
  ["producer-put-with-smile", "WTI forward", ({ delta }) => delta.WTI],
  ["producer-put-with-smile", "WTI volatility", ({ vega }) => vega.WTI],
  ["brent-in-euros", "USD spot", ({ delta }) => delta.USD],
  ["basket", "BANK, UTILITY correlation", ({ correlation }) => correlation.BANK.UTILITY],
  ["vanilla-spread", "Correlation", ({ correlation }) => correlation.BRENT.WTI],
])("in %s, the control %s makes the move that its Greek is by", (name, label, greek) => {
  const request = { ...example(name), greeks: true };
  const slope = (price(moved(request, label, 1e-5)).price - price(moved(request, label, -1e-5)).price) / 2e-5;
  near(slope / greek(price(request).greeks), 1, 1e-6);
});

test("a move leaves clean decimals, reads a number in a string, and stops at the input's limits", () => {
  const request = edited(example("vanilla-spread"), ({ option }) => (option.strike = "0.1"));
  expect(moved(request, "Strike", 0.2).option.strike).toBe(0.3);
  expect(moved(request, "Correlation", ({ up, step }) => up * step).market.correlation).toBe(1);
  expect(moved(request, "Correlation", ({ down, step }) => -down * step).market.correlation).toBe(-1);
  const lowest = moved(example("producer-put-with-smile"), "WTI volatility", ({ down, step }) => -down * step);
  expect(Math.min(...lowest.market.assets.WTI.contracts[1].smile.volatilities)).toBe(0.005);
});

test("a calendar spread has a control for the spread, which adds to the one for the level", () => {
  const request = edited(example("calendar-spread"), ({ market }) =>
    market.assets.GAS.contracts.push({ month: "2027-05", price: 3.5 }, { month: "2027-02", price: 4.4 }),
  );
  const text = JSON.stringify(request);
  const [spread, level] = ["GAS 2027-03 less 2027-04", "GAS forward"].map((label) =>
    knobsOf(text).find((one) => one.label === label),
  );
  expect(spread.value).toBe(0.4);
  const { market } = JSON.parse(
    withMoves(
      text,
      new Map([
        [spread, 0.1],
        [level, 1],
      ]),
    ),
  );
  expect(market.assets.GAS.contracts.map(({ price }) => price)).toEqual([5.1, 4.6, 4.4, 5.4]);

  const nearby = edited(request, ({ option }) => {
    option.legs = [1, -1].map((weight, k) => ({ asset: "GAS", weight, nearby: k + 1 }));
  });
  const tilted = moved(nearby, "GAS 2027-02 less 2027-03", 0.1);
  expect(tilted.market.assets.GAS.contracts.map(({ price }) => price)).toEqual([4, 3.5, 3.2, 4.4]);
});

test("only the assets that are used have controls", () => {
  const request = edited(example("basket"), ({ option }) => (option.legs = [{ asset: "BANK", weight: 1 }]));
  expect(knobsOf(JSON.stringify(request)).map(({ label }) => label)).toEqual([
    "Strike",
    "BANK spot",
    "BANK volatility",
  ]);
});

test("a differential's control passes through zero, and a roll has one for the curve's slope", () => {
  const book = example("producer-book");
  const lowest = moved(book, "MIDLAND forward", ({ down, step }) => -down * step).market.assets.MIDLAND;
  expect(lowest.contracts.map(({ price }) => price)).toEqual([0.45, 0.35, 0.25, 0.2]);
  const highest = moved(book, "WAHA forward", ({ up, step }) => up * step).market.assets.WAHA;
  expect(highest.contracts.map(({ price }) => price)).toEqual([-1.9, -1.4, -0.3, -0.5]);
  const flat = edited(book, ({ market }) => (market.assets.MIDLAND.contracts[0].price = 0));
  expect(
    moved(flat, "MIDLAND forward", ({ down, step }) => -down * step).market.assets.MIDLAND.contracts[0].price,
  ).toBe(-0.6);

  const steeper = moved(book, "WTI 2027-02 less 2027-03", 0.1).market.assets.WTI;
  expect(steeper.contracts.slice(0, 3).map(({ price }) => price)).toEqual([75.1, 74.7, 74.3]);
});

test("a request with any value in any place has controls or none, and no fault", () => {
  const pathsOf = (node) =>
    typeof node === "object"
      ? Object.keys(node).flatMap((key) => [[key], ...pathsOf(node[key]).map((rest) => [key, ...rest])])
      : [];
  for (const name of [
    "calendar-spread",
    "crack-floor",
    "basket",
    "producer-put-with-smile",
    "implied-volatility",
    "spot-by-volatility-grid",
  ])
    for (const path of pathsOf(example(name)))
      for (const value of [null, "x", 0, [], [[]], { a: {} }]) {
        const request = edited(example(name), (copy) => {
          path.slice(0, -1).reduce((node, key) => node[key], copy)[path.at(-1)] = value;
        });
        const reaches = knobsOf(JSON.stringify(request)).flatMap(({ step, down, up }) => [step, down, up]);
        expect(
          reaches.every((reach) => reach >= 0 && Number.isFinite(reach)),
          path.join("/"),
        ).toBe(true);
      }
});

test.each([
  ["basket", { correlation: ["UTILITY", "BANK"] }],
  ["basket", { correlation: "all" }],
  ["crack-on-futures", { correlation: ["RBOB", "WTI"] }],
  ["producer-put-with-smile", { volatility: "WTI" }],
  ["calendar-spread", { decorrelation: "GAS" }],
])("on the market at the solution of %s for %j, the option has the price sought", (name, solveFor) => {
  const { option, market } = example(name);
  const request = {
    option,
    market,
    solveFor,
    price: 1.01 * price({ option, market }).price,
    method: { name: "expansion" },
  };
  const solved = unknownOf(request).marketAt(implied(request).value);
  near(price({ option, market: solved }).price / request.price, 1, 1e-6);
});

test("a pointer leads to its field, or to the nearest one that is there", () => {
  const text = '{"a/~b": [1, {"c": 25}], "0": {}}';
  const at = (pointer) => {
    const { offset, length } = locate(parseTree(text), pointer);
    return text.slice(offset, offset + length);
  };
  expect(["/a~1~0b/1/c", "/a~1~0b/0", "/a~1~0b/7/c", "/0/x"].map(at)).toEqual(['"c": 25', "1", '"a/~b": [', '"0": {']);
});

test("the curl command's body is the same JSON in printable ASCII, and no line of it ends the body", () => {
  const names = fc.oneof(fc.string({ unit: "binary" }), fc.constant("\nJSON\n"));
  fc.assert(
    fc.property(fc.array(names), (value) => {
      const lines = curlCommand("http://localhost/", {}, JSON.stringify(value, null, "\t")).split("\n");
      expect(lines.join("")).toMatch(/^[ -~]*$/);
      expect(JSON.parse(lines.slice(1, lines.indexOf("JSON")).join("\n"))).toEqual(value);
    }),
    { seed: 1 },
  );
});
