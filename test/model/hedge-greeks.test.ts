// Swaptions, indices, normal prices and margined deals: every Greek against a bump, and a swaption against Black's formula.
import { expect, test } from "vitest";
import { holds } from "../support/arbitraries.js";
import { buy, resultOf } from "../support/deals.js";
import { drawHedge } from "../support/hedge-markets.js";
import { day, seeds } from "../support/markets.js";
import { black, curve, edited, near } from "../support/requests.js";

/** Adds `h` to each of those fields, wherever an asset has one. */
const raising =
  (name, ...fields) =>
  (market, h) => {
    const asset = market.assets[name];
    for (const holder of [asset, ...(asset.contracts ?? [])])
      for (const field of fields.filter((one) => holder[one] !== undefined))
        if (field === "smile") holder.smile.volatilities = holder.smile.volatilities.map((value) => value + h);
        else if (Array.isArray(holder[field])) for (const pillar of holder[field]) pillar.value += h;
        else holder[field] += h;
  };

test("every Greek matches a bump", () =>
  holds(seeds, 80, (seed) => {
    const { deal, market } = drawHedge(seed);
    const settings = { greeks: true, method: { name: "expansion" } };
    const { greeks } = resultOf(deal, market, settings);
    const check = (what, found, change, read = ({ value }) => value, h = 1e-4) => {
      const at = (step) =>
        read(
          resultOf(
            deal,
            edited(market, (copy) => change(copy, step)),
            settings,
          ),
        );
      near(found, (at(h) - at(-h)) / (2 * h), 2e-4 * Math.max(Math.abs(found), 1), what);
    };
    const names = Object.keys(market.assets);
    for (const name of names) {
      const prices = raising(name, "price", "forward", "spot");
      check(`delta ${name}`, greeks.delta[name], prices);
      check(`vega ${name}`, greeks.vega[name], raising(name, "volatility", "normalVolatility", "smile"));
      for (const other of names)
        check(`gamma ${name} ${other}`, greeks.gamma[name][other], prices, (moved) => moved.greeks.delta[other]);
    }
    if (names.length > 1) check("correlation", greeks.correlation.A.B, (copy, h) => (copy.correlation += h));
    check("rho", greeks.rho, (copy, h) => copy.rate.map((pillar) => (pillar.value += h)));
    check("theta", greeks.theta, (copy, h) => (copy.hoursToClose -= 8760 * h));
  }));

test("a swaption on one lognormal curve is Black's option on its discounted forwards", () => {
  const quotes = { calendar: "NYMEX", forward: curve([day(0), 70], [day(365), 90]), volatility: 0.3 };
  const market = { valuationDate: day(0), rate: 0.1, assets: { X: quotes } };
  const swap = { asset: "X", from: "2027-04", to: "2027-09", quantity: 10, payoffs: [buy("swap", 80)] };
  const [floating, net] = [0, 80].map((strike) => resultOf({ ...swap, payoffs: [buy("swap", strike)] }, market).value);
  const { value } = resultOf({ ...swap, exercise: { date: day(73), by: "owner" } }, market);
  near(value, black(floating, floating - net, 0.09 * 0.2), 1e-9);
});

test("a swaption over several months needs their decorrelation", () => {
  const contracts = [{ month: "2027-Q2", price: 70, volatility: 0.3 }];
  const market = { valuationDate: day(0), rate: 0, assets: { X: { product: "NYMEX:CS", contracts } } };
  const exercise = { date: day(73), by: "owner" };
  const upTo = (to) =>
    resultOf({ asset: "X", from: "2027-04", to, quantity: 1, payoffs: [buy("swap", 70)], exercise }, market);
  near(upTo("2027-04").value, black(70, 70, 0.09 * 0.2), 1e-9);
  expect(upTo("2027-05").error.code).toBe("invalid-correlation");
});
