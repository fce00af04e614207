import fc from "fast-check";
import { drawTrade } from "../../bench/accuracy/trades.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 20261221);
const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);

/** Checks a property on seeded inputs. PROPERTY_SEED draws others, and PROPERTY_RUNS multiplies their number. */
export function holds(arbitrary, runs, property) {
  const check = (value) => void property(value);
  fc.assert(fc.property(arbitrary, check), { seed: SEED, numRuns: runs * RUNS, endOnFailure: true });
}

export const trades = (regime) =>
  fc.noBias(fc.integer({ min: 1e6, max: 2e9 })).map((seed) => drawTrade(regime, seed).request);

export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((k) => low + ((high - low) * k) / 1e6);
const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map((x) => Math.min(Math.exp(x), high));
const signed = (size) => fc.tuple(fc.constantFrom(1, -1), size).map(([sign, x]) => sign * x);

const wildAsset = fc.record({
  weight: signed(logBetween(1e-2, 1e2)),
  forward: fc.oneof(between(50, 150), logBetween(1e-3, 1e5)),
  volatility: fc.oneof(fc.constantFrom(0, 0.3, 5), logBetween(1e-7, 5), between(0, 2), between(0, 5)),
  count: fc.constantFrom(1, 1, 2, 7),
  loadings: fc.oneof(
    fc.constantFrom([1, 0, 0], [-1, 0, 0], [1, 0.01, 0]),
    fc.tuple(between(0.01, 1), between(-1, 1), between(-1, 1)),
  ),
});

/** Trades from the whole range that the API accepts: volatility 0 to 5, hours to a century, singular correlation. */
export const wildTrades = fc
  .record({
    assets: fc.array(wildAsset, { minLength: 1, maxLength: 4 }),
    expiry: fc.oneof(logBetween(1e-4, 100), between(0.1, 10)),
    rate: between(-1, 1),
    type: fc.constantFrom("call", "put"),
    moneyness: fc.oneof(fc.constant(0), between(-1, 1), signed(logBetween(1e-6, 1e4))),
  })
  .map(({ assets, expiry, rate, type, moneyness }) => {
    const names = assets.map((_, k) => "ABCD"[k]);
    const units = assets.map(({ loadings }) => loadings.map((x) => x / Math.hypot(...loadings)));
    const amounts = assets.map(({ weight, forward }) => weight * forward);
    const strike = amounts.reduce((sum, x) => sum + x) + moneyness * Math.max(...amounts.map(Math.abs));
    const legs = assets.map(({ weight, count }, k) => ({
      asset: names[k],
      weight,
      averaging: { dates: { from: expiry / count, to: expiry, count } },
    }));
    const matrix = units.map((a) => units.map((b) => a.reduce((sum, x, k) => sum + x * b[k], 0)));
    const quotes = Object.fromEntries(assets.map(({ forward, volatility }, k) => [names[k], { forward, volatility }]));
    return {
      option: { type, strike, expiry, legs },
      market: { rate, assets: quotes, correlation: { assets: names, matrix } },
    };
  });
