import fc from "fast-check";
import { expect, test } from "vitest";
import { sidesOf } from "../../src/engines/bounds.js";
import { expand } from "../../src/engines/expansion/expansion.js";
import { ladderOf } from "../../src/engines/expansion/ladder.js";
import { layoutOf, lognormalSum, withAmounts } from "../../src/engines/sum.js";
import { withScratch } from "../../src/math/vector.js";
import { between, holds } from "../support/arbitraries.js";
import { near } from "../support/requests.js";

const ORDER_3 = { order: 3, proxy: "geometric" };

/** A month of 21 dates from `start`, on `width` contracts in turn, each a little quieter than the one before. */
function month(start, volatility, width) {
  const times = Float64Array.from({ length: 22 }, (_, i) => (i ? start + i / 252 : 0));
  const columns = Array.from(times, (_, i) => (i ? Math.floor(((21 - i) * width) / 21) : 0));
  const sigma = (a) => volatility * (1 + 0.02 * a);
  const covariance = Float64Array.from({ length: 22 * width }, (_, at) => {
    const [i, d] = [Math.floor(at / width), at % width];
    return (d === columns[i] ? 1 : 0.99) * sigma(d) * sigma(columns[i]) * times[i];
  });
  const amounts = times.map((_, i) => (i ? (1 + 0.01 * columns[i]) / 21 : 0));
  return lognormalSum(amounts, layoutOf(times, columns, width), covariance);
}

const struck = (sum, strike) => withAmounts(sum, sum.amounts.with(0, -strike));
const valued = (sum, settings, ladder) => expand(sum, sidesOf(sum), -1, settings, ladder);
const months = fc.tuple(between(0.05, 3), between(0.1, 0.6), fc.constantFrom(1, 2, 3, 5), between(-5, 5));

test("a ladder, and the sweep without one, give the dense form's prices, estimate and derivatives", () => {
  let inSeries = 0;
  holds(months, 40, ([start, volatility, width, deviations]) => {
    const average = month(start, volatility, width);
    const sum = struck(average, Math.exp(deviations * volatility * Math.sqrt(start)));
    const ladder = ladderOf(average);
    if (ladder.series) inSeries++;
    const dense = valued(sum, { ...ORDER_3, path: "dense" });
    const wanted = dense.sensitivities();
    for (const found of [ladder, undefined].map((one) => valued(sum, { ...ORDER_3, path: "sweep" }, one))) {
      near(found.value, dense.value, 2e-13 * Math.max(1, -sum.amounts[0]));
      near(found.error, dense.error, 1e-3 * dense.error + 2e-10);
      const { amounts, covariance } = found.sensitivities();
      expect(Math.max(...amounts.map((x, i) => Math.abs(x - wanted.amounts[i])))).toBeLessThan(1e-10);
      // Row 0 is the constant's, and is zero whatever the market.
      const gaps = covariance.map((x, at) => Math.abs(x - wanted.covariance[at])).slice(width);
      expect(Math.max(...gaps)).toBeLessThan(1e-10);
    }
  });
  expect(inSeries).toBeGreaterThan(15);
});

test("a ladder gives the same bits whichever strike it was made at, and whatever was priced on it before", () => {
  const average = month(0.2, 0.34, 2);
  const kept = ladderOf(struck(average, 3));
  for (const strike of [0.7, 1.3, 0.95, 9]) {
    const sum = struck(average, strike);
    const figures = (ladder) =>
      withScratch(() => {
        const { orders, error, sensitivities } = valued(sum, ORDER_3, ladder ?? ladderOf(sum));
        return [orders, error, [...sensitivities().covariance]];
      });
    expect(figures(kept)).toEqual(figures(undefined));
  }
});

test("a sum with a negative or an empty term has no ladder, and the Levy proxy ignores one", () => {
  const sum = struck(month(0.2, 0.34, 1), 1);
  for (const amount of [-0.1, 0]) expect(ladderOf(withAmounts(sum, sum.amounts.with(5, amount)))).toBeUndefined();
  const levy = { order: 3, proxy: "levy" };
  expect(valued(sum, levy, ladderOf(sum)).orders).toEqual(valued(sum, levy).orders);
});
