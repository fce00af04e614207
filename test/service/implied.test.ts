import { expect, test } from "vitest";
import { implied, price } from "../../src/index.js";
import { holds, trades } from "../support/arbitraries.js";
import { black, edited, european, near, refusalOf, warningCodes } from "../support/requests.js";

const exchange = (a, b, correlation) =>
  european(
    [
      [1, 100, a],
      [-1, 100, b],
    ],
    0,
    { correlation },
  );

test("price → implied volatility → price returns to its start", () =>
  holds(trades("desk"), 12, (drawn) => {
    const at = (volatility) => edited(drawn, ({ market }) => (market.assets.A.volatility = volatility));
    const start = price(at(0.27));
    const { value, solutions } = implied(
      { ...at(0.3), price: start.price, solveFor: { volatility: "A" } },
      { maxIntegrationSeconds: 0.2 },
    );
    near(price(at(value)).price, start.price, 1e-9 * start.notional);
    near(Math.min(...solutions.map((solution) => Math.abs(solution - 0.27))), 0, 1e-3);
  }));

test("both of Margrabe's volatilities are found, even close together", () => {
  for (const half of [0.1, 0.002]) {
    const target = price(exchange(0.24 + half, 0.3, 0.8)).price;
    const { value, solutions } = implied({ ...exchange(0.5, 0.3, 0.8), price: target, solveFor: { volatility: "A" } });
    expect(solutions).toHaveLength(2);
    near(solutions[0], 0.24 - half, 1e-8);
    near(value, 0.24 + half, 1e-8);
  }
});

test("the market may leave the unknown out, and a short position works", () => {
  const request = edited(european([[1, 100, undefined]], 110), ({ option }) => (option.quantity = -10));
  near(implied({ ...request, price: -10 * black(100, 110, 4), solveFor: { volatility: "A" } }).value, 2, 1e-9);
  const target = black(100, 100, 0.13 - 0.12 * -0.35);
  near(
    implied({ ...exchange(0.2, 0.3, undefined), price: target, solveFor: { correlation: ["B", "A"] } }).value,
    -0.35,
    1e-9,
  );
});

test("a correlation is sought only where the matrix stays valid", () => {
  const at = (rho) =>
    european(
      [
        [1, 100, 0.3],
        [-1, 60, 0.3],
        [-1, 30, 0.3],
      ],
      8,
      {
        correlation: {
          assets: ["A", "B", "C"],
          matrix: [
            [1, rho, 0.8],
            [rho, 1, 0.6],
            [0.8, 0.6, 1],
          ],
        },
      },
    );
  const solveFor = { correlation: ["A", "B"] };
  near(implied({ ...at(0.2), price: price(at(0.7)).price, solveFor }).value, 0.7, 1e-8);
  // 0.8 × 0.6 ± 0.6 × 0.8
  const { range } = refusalOf(() => implied({ ...at(0.2), price: 50, solveFor }));
  near(range.max, price(at(0)).price, 1e-6);
  near(range.min, price(at(0.96)).price, 0.01);
});

test("with no solution, the refusal gives the prices that can be reached", () => {
  const problem = refusalOf(() => implied({ ...exchange(0.5, 0.3, 0.8), price: 1, solveFor: { volatility: "A" } }));
  expect(problem).toMatchObject({ status: 422, code: "no-solution" });
  near(problem.range.min, black(100, 100, 0.09 * 0.36), 1e-8);
  near(problem.range.max, black(100, 100, 25.09 - 2.4), 1e-8);
});

test("a price that does not pin the unknown down says so", () => {
  const response = implied({ ...european([[1, 100, 0.05]], 20), price: 80, solveFor: { volatility: "A" } });
  expect(response.solutions).toHaveLength(1);
  expect(warningCodes(response)).toEqual(["ill-conditioned"]);
});

test("an unknown asset, or one named twice, is refused", () => {
  const request = { ...exchange(0.2, 0.3, 0.5), price: 5 };
  expect(refusalOf(() => implied({ ...request, solveFor: { volatility: "Z" } })).code).toBe("unknown-asset");
  expect(refusalOf(() => implied({ ...request, solveFor: { correlation: ["A", "A"] } })).code).toBe("invalid-request");
});
