// Futures, smiles, currencies, dividends, shifts and fixings, drawn in combination.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { price, priceBatch, priceScenarios } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { AXES, marketTrades } from "../support/markets.js";
import { edited, near, numbersIn } from "../support/requests.js";

const EXPANSION = { name: "expansion" };

/** An asset's quotes of one kind, in date order: each as a function that changes it. */
function quotesOf(asset, kind) {
  const field = (node, key) => (change) => (node[key] = change(node[key]));
  const smile = (one) => (change) => (one.volatilities = one.volatilities.map(change));
  const curve = (key) =>
    Array.isArray(asset[key]) ? asset[key].map((pillar) => field(pillar, "value")) : [field(asset, key)];
  if (asset.contracts)
    return asset.contracts
      .toReversed()
      .map((one) => (kind === "delta" ? field(one, "price") : one.smile ? smile(one.smile) : field(one, "volatility")));
  if (kind === "delta") return curve(asset.forward ? "forward" : "spot");
  return asset.smile ? asset.smile.map(smile) : curve("volatility");
}

const raising =
  (name, kind, pick = (all) => all) =>
  ({ market }, h) => {
    for (const set of pick(quotesOf(market.assets[name], kind))) set((value) => value + h);
  };

function raiseRates({ market }, h) {
  const years = (date) => (Date.parse(date) - Date.parse(market.valuationDate)) / 864e5 / 365;
  for (const factor of market.discountFactors?.slice(1) ?? [])
    factor.value *= Math.exp(-h * (years(factor.date) + (market.hoursToClose ?? 0) / 8760));
  if (Array.isArray(market.rate)) for (const pillar of market.rate) pillar.value += h;
  else if (market.rate) market.rate += h;
}

/** Holds each Greek to central differences of the price, and gamma to those of delta. */
function expectDerivatives(request, tolerance, gammaTolerance, step = 1e-5) {
  const { greeks, notional } = price({ ...request, greeks: true });
  const moved = (change, h, more) => price({ ...edited(request, (copy) => change(copy, h)), ...more });
  const check = (what, greek, change, unit) => {
    const h = step * unit;
    near(greek, (moved(change, h).price - moved(change, -h).price) / (2 * h), (tolerance * notional) / unit, what);
  };
  const names = Object.keys(request.market.assets);
  const unitOf = (name) => (name === "FX" ? 1 : 75);
  for (const [a, name] of names.entries()) {
    for (const [kind, unit] of [
      ["delta", unitOf(name)],
      ["vega", 1],
    ]) {
      check(`${kind} ${name}`, greeks[kind][name], raising(name, kind), unit);
      const buckets = greeks.buckets[kind][name];
      if (!buckets) continue;
      near(
        buckets.reduce((total, { value }) => total + value, 0),
        greeks[kind][name],
        1e-12 * notional,
      );
      // Expired contracts have no bucket, so the largest is found from the end.
      const sizes = buckets.map(({ value }) => Math.abs(value));
      const at = sizes.indexOf(Math.max(...sizes)) - sizes.length;
      check(
        `${kind} bucket ${name}`,
        buckets.at(at).value,
        raising(name, kind, (all) => [all.at(at)]),
        unit,
      );
    }
    for (const [b, other] of names.slice(0, a).entries()) {
      const change = ({ market: { correlation } }, h) => {
        correlation.matrix[a][b] += h;
        correlation.matrix[b][a] += h;
      };
      check(`correlation ${name} ${other}`, greeks.correlation[name][other], change, 1);
    }
    const h = step * unitOf(name);
    const [up, down] = [h, -h].map((bump) => moved(raising(name, "delta"), bump, { greeks: ["delta"] }).greeks.delta);
    for (const other of names) {
      const scale = notional / unitOf(name) / unitOf(other);
      const difference = (up[other] - down[other]) / (2 * h);
      near(
        greeks.gamma[name][other],
        difference,
        gammaTolerance * (scale + Math.abs(difference)),
        `gamma ${name} ${other}`,
      );
    }
  }
  check("rho", greeks.rho, raiseRates, 1);
  check("strike", greeks.strike, ({ option }, h) => (option.strike += h), 75);
  // The hours to the close move every date at once. They do not hold a discount factor's zero rate.
  if (request.market.hoursToClose && request.market.rate)
    check("theta", greeks.theta, ({ market }, h) => (market.hoursToClose -= 8760 * h), 0.01);
}

describe("every Greek is the difference of bumped prices", () => {
  test("by the expansion", () =>
    holds(marketTrades(), 40, (request) => expectDerivatives({ ...request, method: EXPANSION }, 1e-7, 1e-4)));

  test.each(AXES)("with smiles by %s", (axis) =>
    holds(marketTrades(axis), 10, (request) => expectDerivatives({ ...request, method: EXPANSION }, 1e-7, 1e-4)),
  );

  test("through a repaired matrix", () =>
    holds(
      marketTrades().filter(({ market }) => market.correlation.assets.length === 4),
      4,
      (drawn) => {
        const request = edited({ ...drawn, method: EXPANSION }, ({ market: { correlation, assets } }) => {
          const [[, ...first], ...rest] = correlation.matrix;
          correlation.matrix = [[1, 0.95, 0.9, first[2]], rest[0].with(0, 0.95), rest[1].with(0, 0.9), rest[2]];
          correlation.repair = true;
          for (const asset of Object.values(assets)) if (asset.contracts) asset.decorrelation = 0;
        });
        expect(price(request).warnings.map(({ code }) => code)).toContain("correlation-repaired");
        expectDerivatives(request, 1e-6, 1e-4);
      },
    ));
});

test("the engines agree within their estimates, and on their Greeks", () =>
  holds(marketTrades(), 16, (request) => {
    const [expanded, integrated] = ["expansion", "integration"].map((name) =>
      price({ ...request, greeks: true, method: { name } }),
    );
    near(integrated.price, expanded.price, integrated.errorEstimate + expanded.errorEstimate);
    for (const name of ["delta", "gamma", "vega", "correlation", "rho", "theta", "strike"]) {
      const [wanted, found] = [expanded, integrated].map(({ greeks }) => numbersIn(greeks[name]));
      for (const [k, value] of wanted.entries())
        near(found[k], value, 0.01 * Math.max(...wanted.map(Math.abs)) + 1e-5, name);
    }
  }));

test("put-call parity, on the observations that the explanation lists", () =>
  holds(marketTrades(), 100, (request) => {
    const [call, put] = ["call", "put"].map((type) =>
      price({ ...request, option: { ...request.option, type }, explain: true }),
    );
    const { observations, discountFactor } = call.explanation;
    const mean = observations.reduce((total, { weight, forward, fixing }) => total + weight * (forward ?? fixing), 0);
    near(call.price - put.price, 3 * discountFactor * (mean - request.option.strike), 1e-12 * call.notional);
  }));

test("a trade in a book is the trade alone, bit for bit", () =>
  holds(marketTrades(), 25, ({ option, market }) => {
    const options = [option, { ...option, legs: option.legs.slice(-1) }, { ...option, legs: option.legs.toReversed() }];
    const settings = { greeks: true, explain: true, method: EXPANSION };
    const { results } = priceBatch({ market, trades: options.map((one, id) => ({ id, option: one })), ...settings });
    expect(results).toEqual(options.map((one, id) => ({ id, ...price({ option: one, market, ...settings }) })));
  }));

test("a scenario multiplies each shifted forward, and adds to each volatility quote", () =>
  holds(fc.tuple(marketTrades(), fc.constantFrom("A", "FX")), 60, ([{ option, market }, wanted]) => {
    const name = market.assets[wanted] ? wanted : "A";
    const { shift = 0, spot } = market.assets[name];
    const scenario = { id: 1, level: { [name]: 0.1 }, volatility: { [name]: 0.03 }, rate: 0.01 };
    const settings = { greeks: ["delta"], explain: true, method: EXPANSION };
    const under = (move) => priceScenarios({ market, trades: [{ id: 1, option }], scenarios: [move], ...settings });
    if (spot && shift) {
      // No spot gives these forwards, so they are read from the explanation. Cash dividends are not in proportion.
      delete market.assets[name].dividends;
      const { base, scenarios } = under({ id: 1, level: scenario.level });
      const [before, after] = [base, scenarios[0]].map(({ results }) =>
        results[0].explanation.observations.findLast(({ asset }) => asset === name),
      );
      near(after.forward + shift, 1.1 * (before.forward + shift), 1e-11);
      return;
    }
    const moved = edited({ option, market }, (copy) => {
      for (const set of quotesOf(copy.market.assets[name], "delta")) set((value) => 1.1 * (value + shift) - shift);
      raising(name, "vega")(copy, 0.03);
      raiseRates(copy, 0.01);
    });
    const [found, alone] = [under(scenario).scenarios[0].results[0], price({ ...moved, ...settings })];
    near(found.price, alone.price, 1e-11 * alone.notional);
    near(found.greeks.delta[name], alone.greeks.delta[name], 1e-10 * alone.notional);
  }));
