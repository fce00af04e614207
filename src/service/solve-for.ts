import { lastPairRange, quotedCorrelation } from "../market/correlation.js";
import { Market } from "../market/market.js";
import { impliedVolatilityAt } from "../market/volatility.js";
import { MOST_VOLATILITY, type OpenMarket } from "../schema/market.js";
import { refusal, show } from "../schema/problem.js";
import type { ImpliedRequest } from "../schema/requests.js";
import { resolveContract } from "../trade/resolve.js";

/** The input that an implied request solves for. */
export interface Unknown {
  name: string;
  /** Where to look first, in ascending order from one end of the range to the other. */
  points: number[];
  /** The market's own value, if it has one. */
  quoted: number | undefined;
  marketAt(value: number): OpenMarket;
}

const VOLATILITY_STEPS = 48;
const CORRELATION_STEPS = 24;

export function unknownOf({ option, market: quotes, solveFor }: ImpliedRequest): Unknown {
  const market = new Market(quotes);
  const { exposures, expiry } = resolveContract(option, market);
  if ("volatility" in solveFor) {
    const asset = market.asset(solveFor.volatility, () => "/solveFor/volatility");
    const hasQuote = asset.quotes.volatility !== undefined && expiry > 0;
    return {
      name: `volatility of ${show(asset.name)}`,
      points: Array.from({ length: VOLATILITY_STEPS + 1 }, (_, k) => MOST_VOLATILITY * (k / VOLATILITY_STEPS) ** 2),
      quoted: hasQuote ? impliedVolatilityAt(asset.volatility, expiry) : undefined,
      marketAt: (volatility) => ({
        ...quotes,
        assets: { ...quotes.assets, [asset.name]: { ...asset.quotes, volatility } },
      }),
    };
  }

  const pair = solveFor.correlation;
  for (const [k, name] of pair.entries()) market.asset(name, () => `/solveFor/correlation/${k}`);
  if (pair[0] === pair[1])
    throw refusal(
      "invalid-request",
      "/solveFor/correlation",
      `${show(pair[0])} stands twice: name two different assets.`,
    );
  const live = exposures.filter((exposure) => exposure.live).map(({ asset }) => asset.name);
  const name = `correlation of ${show(pair[0])} and ${show(pair[1])}`;
  if (!pair.every((asset) => live.includes(asset)))
    return { name, points: [-1, 1], quoted: undefined, marketAt: () => quotes };

  const assets = [...live.filter((asset) => !pair.includes(asset)), ...pair];
  const size = assets.length;
  const matrix = quotedCorrelation(quotes.correlation ?? (size === 2 ? 0 : undefined), assets, 0).slice();
  const [low, high] = lastPairRange(matrix, assets);
  const at = size * size - 2;
  return {
    name,
    // Prices bend most near the ends of the range, so the points crowd there.
    points: Array.from(
      { length: CORRELATION_STEPS + 1 },
      (_, k) => low + (high - low) * Math.sin((Math.PI * k) / (2 * CORRELATION_STEPS)) ** 2,
    ),
    quoted: quotes.correlation === undefined ? undefined : matrix[at],
    marketAt(value) {
      const moved = matrix.with(at, value).with(at - size + 1, value);
      return {
        ...quotes,
        correlation: { assets, matrix: assets.map((_, a) => Array.from(moved.subarray(a * size, (a + 1) * size))) },
      };
    },
  };
}
