// A trade on futures as a caller must send it without `contracts`: one asset and one leg for each contract.
import { type Market, type Option, type PriceRequest, price } from "../../src/index.js";

/** For a trade with no past, smile or currency. `samuelson` has no such form, and is left out. */
export function splitByHand({ option, market }: PriceRequest): PriceRequest {
  const { explanation, greeks } = price({
    option,
    market,
    explain: true,
    greeks: ["buckets"],
    method: { name: "expansion" },
  });
  const runs = new Map<string, NonNullable<typeof explanation>["observations"]>();
  for (const observation of explanation?.observations ?? []) {
    const name = `${observation.asset} ${observation.contract}`;
    runs.set(name, [...(runs.get(name) ?? []), observation]);
  }
  const contracts = [...runs].map(([name, run]) => {
    const [{ asset, contract: month }] = run;
    const { contracts: listed, decorrelation = 0 } = market.assets[asset];
    const quotes = listed?.find((one) => one.month === month);
    const lastTrade = Date.parse(`${greeks?.buckets?.delta[asset].find(({ contract }) => contract === month)?.date}`);
    const weight = run.reduce((total, one) => total + one.weight, 0);
    const weights = run.every((one) => one.weight === run[0].weight)
      ? undefined
      : run.map((one) => one.weight / weight);
    const leg: Option["legs"][0] = { asset: name, weight, averaging: { dates: run.map(({ date }) => date), weights } };
    return { name, asset, leg, decorrelation, lastTrade, forward: quotes?.price, volatility: quotes?.volatility };
  });
  const { correlation } = market;
  const rho = (a: string, b: string): number => {
    if (a === b || typeof correlation !== "object") return a === b ? 1 : (correlation as number);
    return correlation.matrix[correlation.assets.indexOf(a)][correlation.assets.indexOf(b)];
  };
  const year = 365 * 86_400_000;
  const matrix = contracts.map((a) =>
    contracts.map(
      (b) =>
        rho(a.asset, b.asset) *
        Math.exp((-Math.sqrt(a.decorrelation * b.decorrelation) * Math.abs(a.lastTrade - b.lastTrade)) / year),
    ),
  );
  const assets: Market["assets"] = Object.fromEntries(
    contracts.map(({ name, forward, volatility }) => [name, { forward, volatility }]),
  );
  const { averaging, ...terms } = option;
  return {
    option: { ...terms, legs: contracts.map(({ leg }) => leg) },
    market: { ...market, assets, correlation: { assets: contracts.map(({ name }) => name), matrix } },
  };
}
