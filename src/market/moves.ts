// What a scenario or a bump does to an asset. The quotes stay as sent, and a move is applied as each is read.
import { MOST_VOLATILITY } from "../schema/common.js";
import type { AssetQuotes } from "../schema/market.js";
import { refusal } from "../schema/problem.js";
import type { ContractMoves, Scenario } from "../schema/scenario.js";

export interface Move {
  /** Multiplies the spot, forwards or contracts, with their shift. Cash dividends stay. */
  readonly factor: number;
  /** Is added to them afterwards. Delta is the derivative by it. */
  readonly bump: number;
  /** Is added to each volatility. */
  readonly rise: number;
  /** What each of a strip's contracts has on top. */
  readonly contracts: ContractMoves | undefined;
}

export const STILL: Move = { factor: 1, bump: 0, rise: 0, contracts: undefined };

export function moveOf({ level, volatility, contracts }: Scenario, name: string): Move {
  const factor = 1 + (entryOf(level, name) ?? 0);
  return { factor, bump: 0, rise: entryOf(volatility, name) ?? 0, contracts: entryOf(contracts, name) };
}

/** The move of a contract that has `rank` unexpired ones before it. */
export function contractMove({ factor, bump, rise, contracts }: Move, rank: number): Move {
  const own = (moves: number[] | undefined): number => moves?.[Math.min(rank, moves.length - 1)] ?? 0;
  return {
    factor: factor * (1 + own(contracts?.level)),
    bump,
    rise: rise + own(contracts?.volatility),
    contracts: undefined,
  };
}

function entryOf<T>(byAsset: Record<string, T> | undefined, name: string): T | undefined {
  return byAsset && Object.hasOwn(byAsset, name) ? byAsset[name] : undefined;
}

/** `locate` leads to the quotes of the asset or contract. */
export function movedLevel(value: number, { factor, bump }: Move, locate: () => string): number {
  const moved = value * factor + bump;
  if (Number.isFinite(moved)) return moved;
  throw refusal("invalid-request", locate(), `The scenario multiplies ${value} by ${factor}: send a smaller move.`);
}

/** A smile's quotes must stay above 0, and any other volatility may reach it. */
export function movedVolatility(value: number, { rise }: Move, locate: () => string, inSmile = false): number {
  const moved = value + rise;
  if (rise === 0 || (moved <= MOST_VOLATILITY && (inSmile ? moved > 0 : moved >= 0))) return moved;
  throw refusal(
    "invalid-request",
    locate(),
    `The scenario adds ${rise} to a volatility of ${value}, which must stay between 0 and ${MOST_VOLATILITY}: send a smaller move.`,
  );
}

/** One volatility in place of every curve and smile. */
export function withFlatVolatility(quotes: AssetQuotes, volatility: number, onFutures: boolean): AssetQuotes {
  if (!onFutures) return { ...quotes, volatility, smile: undefined };
  return { ...quotes, contracts: quotes.contracts?.map((one) => ({ ...one, volatility, smile: undefined })) };
}
