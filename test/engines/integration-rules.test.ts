import { afterEach, describe, expect, test } from "vitest";
import { drawStrip } from "../../bench/accuracy/strips.js";
import { drawTrade } from "../../bench/accuracy/trades.js";
import { W3, W5 } from "../../bench/speed/workloads.js";
import { onHeartbeat } from "../../src/engines/heartbeat.js";
import { price } from "../../src/index.js";
import { edited, european, fixture, near, numbersIn, warningCodes } from "../support/requests.js";

const integrated = (request, method = {}) => price({ ...request, method: { name: "integration", ...method } });
const krekel = european(Array(4).fill([0.25, 100, 0.4]), 100, { expiry: 5, correlation: 0.5 });

describe("hermite", () => {
  test("prices Krekel's basket as the grid does, and to a tight tolerance too", () => {
    const response = price(krekel);
    const truth = integrated({ ...krekel, tolerance: 3e-7 }, { rule: "grid" }).price;
    expect(response.method.rule).toBe("hermite");
    near(response.price, truth, response.errorEstimate);
    near(price({ ...krekel, tolerance: 1e-6 }).price, truth, 1e-6);
    expect(price({ ...krekel, method: response.method })).toEqual(response);
  });

  test("hands over a sum with two roots, and claims no accuracy when named for one", () => {
    const butterfly = european(
      [
        [1, 100, 0.3],
        [-2, 100, 0.5],
        [1, 100, 0.9],
      ],
      0,
      { correlation: 0.95 },
    );
    const [chosen, named] = [integrated(butterfly), integrated(butterfly, { rule: "hermite" })];
    expect(chosen.method.rule).not.toBe("hermite");
    expect([chosen, named].map(warningCodes)).toEqual([[], ["tolerance-not-met"]]);
    near(named.price, chosen.price, named.errorEstimate);
  });
});

describe("multilevel", () => {
  test.each([W3, W5])("prices $name within its estimate, and repeats at any tolerance", ({ request, exact }) => {
    const response = integrated(request(0));
    expect(response.method.rule).toBe("multilevel");
    near(response.price, exact, response.errorEstimate);
    expect(price({ ...request(0), method: response.method, tolerance: 1e-9 }).price).toBe(response.price);
  });

  test("is as true where the later factors are held over runs of points", () => {
    const { request, exact } = W5;
    const response = integrated(request(0), { rule: "aligned", level: 4 });
    near(response.price, exact, response.errorEstimate + 5e-6);
    expect(response.errorEstimate).toBeLessThan(response.tolerance / 10);
  });

  test.each([
    ["W3", W3.request(0)],
    ["W5", W5.request(0)],
    ["a strip", drawStrip(3)],
  ])("has the expansion's Greeks on %s", (_, request) => {
    const wanted = price({ ...request, greeks: true, method: { name: "expansion" } });
    const found = integrated({ ...request, greeks: true }, { rule: "multilevel", level: 1 });
    expect(wanted.errorEstimate).toBeLessThan(wanted.tolerance);
    for (const name of ["delta", "gamma", "vega", "correlation", "theta"]) {
      const [truth, values] = [wanted, found].map(({ greeks }) => numbersIn(greeks[name]));
      for (const [k, value] of truth.entries()) near(values[k], value, 3e-3 * Math.max(...truth.map(Math.abs)), name);
    }
  });
});

test.each(["aligned", "multilevel"])("at fixed settings of %s, a difference of deltas is gamma", (rule) => {
  const averages = fixture("generated").filter(({ id }) => /^desk-0[48]1/.test(id));
  expect(averages.length).toBe(2);
  for (const { request } of averages) {
    const at = (h, greeks) =>
      integrated({ ...edited(request, ({ market }) => (market.assets.A.spot += h)), greeks }, { rule, level: 1 })
        .greeks;
    const { A: gamma } = at(0, ["gamma"]).gamma.A;
    near((at(0.01, ["delta"]).delta.A - at(-0.01, ["delta"]).delta.A) / 0.02, gamma, 0.02 * gamma);
  }
});

describe("a held method moves smoothly on like assets, whose eigenvalues are equal", () => {
  const baskets = [
    european(Array(4).fill([0.25, 100, 0.2]), 120, { expiry: 5, correlation: 0 }),
    krekel,
    european(
      [1, 1, -1, -1].map((weight) => [weight, 100, 0.6]),
      0,
      { correlation: 0.5 },
    ),
  ];

  test.each(["multilevel", "sobol", "mixture"])("with %s", (rule) => {
    for (const request of baskets) {
      const at = (field, h, greeks) =>
        integrated({ ...edited(request, ({ market }) => (market.assets.A[field] += h)), greeks }, { rule, level: 0 });
      const { price: middle, greeks } = at("forward", 0, ["gamma", "vega"]);
      const gamma = (at("forward", 0.1).price + at("forward", -0.1).price - 2 * middle) / 0.01;
      near(gamma / greeks.gamma.A.A, 1, 0.03, "gamma");
      const vega = (at("volatility", 1e-4).price - at("volatility", -1e-4).price) / 2e-4;
      near(vega / greeks.vega.A, 1, 0.03, "vega");
    }
  });
});

test("a hard trade goes to a later rule if that is quicker, and its settings repeat it", () => {
  const { request } = drawTrade("stress", 50_100);
  const response = integrated(request);
  expect(integrated({ ...request, tolerance: response.notional }).method.rule).toBe("multilevel");
  expect(response.method.rule).toBe("aligned");
  expect(price({ ...request, method: response.method })).toEqual(response);
});

test("a level alone still names one of the three rules that version 1.0 has", () => {
  const rules = [european(Array(3).fill([1, 30, 0.3]), 90, { correlation: 0.5 }), krekel, W3.request(0)].map(
    (request) => integrated(request, { level: 0 }).method.rule,
  );
  expect(rules).toEqual(["grid", "sobol", "sobol"]);
});

describe("the heartbeat", () => {
  afterEach(() => onHeartbeat(undefined));

  test("may price another trade, or abandon this one, without a trace", () => {
    const request = W5.request(0);
    const undisturbed = integrated(request);
    let beats = 0;
    onHeartbeat(() => {
      if (++beats % 100 === 1) price(krekel);
    });
    expect(integrated(request)).toEqual(undisturbed);
    expect(beats).toBeGreaterThan(10);
    let left = beats / 2;
    onHeartbeat(() => {
      if (--left < 0) throw new Error("abandoned");
    });
    expect(() => integrated(request)).toThrow("abandoned");
    onHeartbeat(undefined);
    expect(integrated(request)).toEqual(undisturbed);
  });
});
