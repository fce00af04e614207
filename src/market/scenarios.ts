// What a scenario or a bump does to a market. The quotes stay as sent, and a move is applied as each is read.
import { MOST_NORMAL_VOLATILITY, MOST_VOLATILITY } from "../schema/common.js";
import type { AssetQuotes, OpenMarket } from "../schema/market.js";
import { childPointer, orRefusal, PricingError, refusal, show } from "../schema/problem.js";
import { type ContractMoves, type Scenario, shiftMend } from "../schema/scenario.js";
import { type Curve, withoutPassed } from "./curve.js";
import { type Clock, formatDay, parseDay, SAME_TIME } from "./time/dates.js";

export interface Move {
  /** Multiplies the spot, forwards or contracts, with their shift. Cash dividends stay. */
  readonly factor: number;
  /** Is added to them afterwards. */
  readonly price: number;
  /** Is added last, to the pillars as they stand on a later date. Delta is the derivative by it. */
  readonly bump: number;
  /** Is added to each volatility. */
  readonly rise: number;
  /** Is added to β. */
  readonly decorrelation: number;
  /** What each of a strip's contracts has on top. */
  readonly contracts: ContractMoves | undefined;
}

export const STILL: Move = { factor: 1, price: 0, bump: 0, rise: 0, decorrelation: 0, contracts: undefined };

/** A scenario's fields that go by asset. */
const BY_ASSET = ["level", "price", "volatility", "decorrelation", "contracts"] as const;

function entryOf<T>(byAsset: Record<string, T> | undefined, name: string): T | undefined {
  return byAsset && Object.hasOwn(byAsset, name) ? byAsset[name] : undefined;
}

/** Undefined for an asset that the scenario does not name. */
export function moveOf(scenario: Scenario, name: string): Move | undefined {
  if (BY_ASSET.every((field) => entryOf<unknown>(scenario[field], name) === undefined)) return undefined;
  return {
    factor: 1 + (entryOf(scenario.level, name) ?? 0),
    price: entryOf(scenario.price, name) ?? 0,
    bump: 0,
    rise: entryOf(scenario.volatility, name) ?? 0,
    decorrelation: entryOf(scenario.decorrelation, name) ?? 0,
    contracts: entryOf(scenario.contracts, name),
  };
}

/** The move of a contract that has `rank` unexpired ones before it. */
export function contractMove({ factor, price, bump, rise, decorrelation, contracts }: Move, rank: number): Move {
  const own = (moves: number[] | undefined): number => moves?.[Math.min(rank, moves.length - 1)] ?? 0;
  return {
    factor: factor * (1 + own(contracts?.level)),
    price: price + own(contracts?.price),
    bump,
    rise: rise + own(contracts?.volatility),
    decorrelation,
    contracts: undefined,
  };
}

function tooFar(locate: () => string, what: string): PricingError {
  return refusal("invalid-request", locate(), `The scenario ${what}: send a smaller move.`);
}

/** A price with its shift, which must stay above `least`. `locate` leads to the quotes of the asset or contract. */
export function movedPrice(
  value: number,
  { factor, price, bump }: Move,
  locate: () => string,
  least = -Infinity,
): number {
  const moved = value * factor + price;
  if (!Number.isFinite(moved))
    throw tooFar(locate, `multiplies ${value} by ${factor}${price ? ` and adds ${price}` : ""}`);
  if (price !== 0 && moved <= least)
    throw tooFar(locate, `adds ${price} to a lognormal price, and leaves it at ${moved}`);
  return moved + bump;
}

/** A smile's quotes must stay above 0, and any other volatility may reach it. */
export function movedVolatility(value: number, { rise }: Move, locate: () => string, inSmile = false): number {
  const moved = value + rise;
  if (rise === 0 || (moved <= MOST_VOLATILITY && (inSmile ? moved > 0 : moved >= 0))) return moved;
  throw tooFar(locate, `adds ${rise} to a volatility of ${value}, which must stay between 0 and ${MOST_VOLATILITY}`);
}

export function movedNormalVolatility(value: number, { rise }: Move, locate: () => string): number {
  if (value + rise >= 0) return value + rise;
  throw tooFar(locate, `adds ${rise} to a normalVolatility of ${value}, which cannot fall below 0`);
}

export function movedDecorrelation(value: number, { decorrelation }: Move, locate: () => string): number {
  if (value + decorrelation >= 0) return value + decorrelation;
  throw tooFar(locate, `adds ${decorrelation} to a decorrelation of ${value}, which cannot fall below 0`);
}

/** On a later date each zero rate holds at its own, even if it was quoted as a discount factor. */
export function ratesOn(later: Clock, rate: Curve): Curve {
  return withoutPassed({ ...rate, times: rate.times.map((time) => later.aged(time)) });
}

/** A forward curve whose pillar of the first valuation holds as a spot does, until the next one is due. */
export function withTodaysRateOn(later: Clock, quotes: AssetQuotes, locate: () => string): AssetQuotes {
  const { forward } = quotes;
  if (!Array.isArray(forward)) return quotes;
  const times = forward.map(({ date }) => later.time(date, locate));
  if (times.some((time) => later.isToday(time))) return quotes;
  const wasToday = (time: number): boolean => Math.abs(later.fixingTime(time)) <= SAME_TIME;
  const date = formatDay(later.today);
  return { ...quotes, forward: forward.map((pillar, k) => (wasToday(times[k]) ? { ...pillar, date } : pillar)) };
}

/** What the checks need of a market. */
interface Movable {
  readonly clock: Clock;
  readonly quotes: OpenMarket;
  requireAsset(name: string, locate: () => string): void;
  asset(name: string, locate: () => string): { strip: unknown; isNormal: boolean };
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

/** No schema can bound it, as a normal volatility moves in the price's own units. */
function checkRise(rise: number, isNormal: boolean, locate: () => string): void {
  if (Math.abs(rise) <= (isNormal ? MOST_NORMAL_VOLATILITY : MOST_VOLATILITY)) return;
  const mend = isNormal ? "send a smaller move" : shiftMend(MOST_VOLATILITY);
  throw refusal("invalid-request", locate(), `${rise} is not valid: ${mend}.`);
}

/** Refuses the request if a scenario does not suit its market. The list stands at `/scenarios`. */
export function checkScenarios(scenarios: Scenario[], market: Movable): void {
  const assets = new Map<string, ReturnType<Movable["asset"]> | PricingError>();
  for (const [index, scenario] of scenarios.entries()) {
    for (const field of BY_ASSET)
      for (const name of Object.keys(scenario[field] ?? {})) {
        const locate = (): string => childPointer(`/scenarios/${index}/${field}`, name);
        market.requireAsset(name, locate);
        if (field === "level" || field === "price") continue;
        const asset = assets.get(name) ?? orRefusal(() => market.asset(name, locate));
        assets.set(name, asset);
        // A faulty asset passes: it fails its own trades, and spares the rest.
        if (asset instanceof PricingError) continue;
        if (field === "volatility") checkRise(scenario.volatility?.[name] as number, asset.isNormal, locate);
        else if (!asset.strip) {
          const mend = field === "contracts" ? "move it with level, price and volatility" : "remove its decorrelation";
          throw refusal("invalid-request", locate(), `${show(name)} has no contracts: ${mend}.`);
        } else if (field === "contracts")
          scenario.contracts?.[name].volatility?.forEach((rise, k) => {
            checkRise(rise, asset.isNormal, () => `${locate()}/volatility/${k}`);
          });
      }
    if (scenario.date !== undefined) checkDate(scenario.date, market, `/scenarios/${index}/date`);
  }
}
