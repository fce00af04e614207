// What a scenario or a bump does to a market. The quotes stay as sent, and a move is applied as each is read.
import { MOST_VOLATILITY } from "../schema/common.js";
import type { AssetQuotes, OpenMarket } from "../schema/market.js";
import { childPointer, PricingError, refusal, show } from "../schema/problem.js";
import type { ContractMoves, Scenario } from "../schema/scenario.js";
import { type Curve, withoutPassed } from "./curve.js";
import { type Clock, formatDay, parseDay } from "./time/dates.js";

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

/** Each zero rate holds at its date, even if it was quoted as a discount factor. */
export function ratesOn(later: Clock, rate: Curve): Curve {
  return withoutPassed({ ...rate, times: rate.times.map((time) => later.aged(time)) });
}

/** The currencies that a foreign spot grows by. The assets are as sent, and may not be valid. */
export function spotCurrencies({ assets }: OpenMarket): Set<unknown> {
  const quotes = Object.values(assets) as (AssetQuotes | null)[];
  return new Set(quotes.map((one) => one?.spot !== undefined && one.currency));
}

/** Such a currency's forward curve must start at today's rate. That pillar holds as a spot does, until the next is due. */
export function withTodaysRateOn(later: Clock, clock: Clock, quotes: AssetQuotes, locate: () => string): AssetQuotes {
  const { forward } = quotes;
  if (!Array.isArray(forward) || forward.some(({ date }) => later.isToday(later.time(date, locate)))) return quotes;
  const today = formatDay(later.today);
  return {
    ...quotes,
    forward: forward.map((one) => (clock.isToday(clock.time(one.date, locate)) ? { ...one, date: today } : one)),
  };
}

/** What the checks need of a market. */
interface Movable {
  readonly clock: Clock;
  readonly quotes: OpenMarket;
  requireAsset(name: string, locate: () => string): void;
  asset(name: string, locate: () => string): { strip: unknown };
}

function checkDate(date: string, { clock, quotes }: Movable, pointer: string): void {
  if (quotes.valuationDate === undefined)
    throw refusal(
      "invalid-request",
      pointer,
      `${date} is a later valuation date: add the first, market.valuationDate.`,
    );
  if (clock.checked(parseDay(date), date, () => pointer) < clock.today)
    throw refusal(
      "invalid-request",
      pointer,
      `${date} is before the valuationDate, ${quotes.valuationDate}: send a later date. To replay a past day, send its moves in contracts.`,
    );
}

/** A faulty asset passes: it fails its own trades, and spares the rest. */
function isPlainAsset(market: Movable, name: string, locate: () => string): boolean {
  try {
    return !market.asset(name, locate).strip;
  } catch (error) {
    if (error instanceof PricingError) return false;
    throw error;
  }
}

/** Refuses the request if a scenario names what the market lacks. The list stands at `/scenarios`. */
export function checkScenarios(scenarios: Scenario[], market: Movable): void {
  const strips = new Set<string>();
  for (const [index, scenario] of scenarios.entries()) {
    for (const field of ["level", "volatility", "contracts"] as const)
      for (const name of Object.keys(scenario[field] ?? {})) {
        const locate = (): string => childPointer(`/scenarios/${index}/${field}`, name);
        market.requireAsset(name, locate);
        if (field !== "contracts" || strips.has(name)) continue;
        if (isPlainAsset(market, name, locate))
          throw refusal(
            "invalid-request",
            locate(),
            `${show(name)} has no contracts: move it with level and volatility.`,
          );
        strips.add(name);
      }
    if (scenario.date !== undefined) checkDate(scenario.date, market, `/scenarios/${index}/date`);
  }
}
