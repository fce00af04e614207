// An asset's quotes after a move of the market.
import type { AssetQuotes } from "../schema/market.js";
import type { Scenario } from "../schema/scenario.js";
import type { SmileQuotes } from "../schema/smile.js";
import { mapQuote } from "./curve.js";

export function shiftOf(shifts: Record<string, number> | undefined, name: string): number {
  return shifts && Object.hasOwn(shifts, name) ? shifts[name] : 0;
}

function withForwards(quotes: AssetQuotes, change: (value: number) => number): AssetQuotes {
  const { forward, contracts } = quotes;
  return {
    ...quotes,
    forward: forward === undefined ? undefined : mapQuote(forward, change),
    contracts: contracts?.map((one) => (one.price === undefined ? one : { ...one, price: change(one.price) })),
  };
}

function withVolatilities(quotes: AssetQuotes, change: (value: number) => number): AssetQuotes {
  const { volatility, smile, contracts } = quotes;
  const changeSmile = <T extends SmileQuotes>(one: T): T => ({ ...one, volatilities: one.volatilities.map(change) });
  return {
    ...quotes,
    volatility: volatility === undefined ? undefined : mapQuote(volatility, change),
    smile: smile?.map(changeSmile),
    contracts: contracts?.map((one) => ({
      ...one,
      volatility: one.volatility === undefined ? undefined : change(one.volatility),
      smile: one.smile && changeSmile(one.smile),
    })),
  };
}

/** A level multiplies the shifted forward. From a spot, that takes its dividends along, and the asset's `lift`. */
export function underScenario(quotes: AssetQuotes, name: string, scenario: Scenario): AssetQuotes {
  const factor = 1 + shiftOf(scenario.level, name);
  const rise = shiftOf(scenario.volatility, name);
  const { spot, dividends, shift = 0 } = quotes;
  return {
    ...withVolatilities(
      withForwards(quotes, (value) => value * factor + shift * (factor - 1)),
      (value) => value + rise,
    ),
    spot: spot && spot * factor,
    dividends: shift === 0 ? dividends : dividends?.map(({ date, value }) => ({ date, value: value * factor })),
  };
}

/** The move that delta is the derivative by. */
export function withLevelsRaised(quotes: AssetQuotes, amount: number): AssetQuotes {
  const { spot } = quotes;
  return { ...withForwards(quotes, (value) => value + amount), spot: spot === undefined ? undefined : spot + amount };
}

/** One volatility in place of every curve and smile. */
export function withFlatVolatility(quotes: AssetQuotes, volatility: number, onFutures: boolean): AssetQuotes {
  if (!onFutures) return { ...quotes, volatility, smile: undefined };
  return { ...quotes, contracts: quotes.contracts?.map((one) => ({ ...one, volatility, smile: undefined })) };
}
