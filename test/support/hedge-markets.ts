// Seeded deals on indices, normal prices and plain curves: swaptions, collars and swaps, margined or not.
import { Draws } from "../../bench/accuracy/trades.js";
import { buy, resultOf, sell } from "./deals.js";
import { AXES, day, drawSmile } from "./markets.js";

const MONTHS = ["2027-01", "2027-02", "2027-03", "2027-04", "2027-05", "2027-06", "2027-07", "2027-08"];

function drawAsset(draws) {
  const volatility = draws.between(0.2, 0.4);
  const pillars = (...values) => [0, 110, 300].map((ahead, k) => ({ date: day(ahead), value: values[k] }));
  const strip = (quotes, quoteOf) => ({
    ...quotes,
    decorrelation: 0.1,
    samuelson: draws.pick([undefined, { decay: 1.5, floor: 0.5 }]),
    contracts: MONTHS.map((month, k) => ({ month, ...quoteOf(k) })),
  });
  const index = { settles: draws.pick(["average", "first-of-month", "trade-month"]), calendar: "NYMEX" };
  const axis = draws.pick(AXES);
  return draws.pick([
    () => strip(index, (k) => ({ price: k - 3, normalVolatility: 5 * volatility })),
    () => strip(index, (k) => ({ price: 5 - 0.1 * k, volatility })),
    () => strip({ ...index, shift: 6 }, (k) => ({ price: -0.1 * k, volatility })),
    () =>
      strip({ product: "NYMEX:CL" }, (k) => ({ price: 5, smile: drawSmile(draws, axis, volatility, 5, (k + 1) / 12) })),
    () => ({ calendar: "NYMEX", forward: pillars(-1, 1, 0), normalVolatility: pillars(2, 2, 1.8).slice(1) }),
    () => ({ calendar: "NYMEX", forward: pillars(4, 6, 5), volatility }),
    () => ({ calendar: "NYMEX", spot: 5, dividends: [{ date: day(120), value: 0.2 }], volatility }),
  ])();
}

export function drawHedge(seed) {
  const draws = new Draws(seed);
  const names = ["A", "B"].slice(0, draws.pick([1, 2]));
  const market = {
    valuationDate: day(0),
    hoursToClose: 12,
    rate: [40, 300].map((ahead, k) => ({ date: day(ahead), value: 0.12 - 0.05 * k })),
    correlation: 0.4,
    assets: Object.fromEntries(names.map((name) => [name, drawAsset(draws)])),
  };
  const legs = names.map((asset, k) => ({ asset, weight: k === 0 ? 1 : draws.pick([0.5, -0.5]) }));
  const terms = { legs, from: "2027-04", to: "2027-06", quantity: [1, draws.pick([0, 2]), 3], paymentLag: 60 };
  const { periods } = resultOf({ ...terms, payoffs: [buy("swap", 0)] }, market, { periods: true });
  const strikes = () => periods.map(({ average }) => average + draws.between(-0.5, 0.5));
  const exercise = { date: "2027-02-19", by: draws.pick(["owner", "counterparty"]) };
  const margined = draws.pick([undefined, true]);
  const deal = draws.pick([
    { ...terms, exercise, payoffs: [draws.pick([buy, sell])("swap", strikes())] },
    { ...terms, exercise, payoffs: [buy("swap", strikes()[0])] },
    { ...terms, margined, payoffs: [buy("put", strikes()), sell("call", strikes(), 0.5)] },
    { ...terms, margined, premium: 0.3, payoffs: [sell("swap", strikes())] },
  ]);
  return JSON.parse(JSON.stringify({ deal, market }));
}
