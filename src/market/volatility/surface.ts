// An asset's smiles by date. A contract has one.
import { refusal } from "../../schema/problem.js";
import type { DatedSmileQuotes } from "../../schema/smile.js";
import { buildCurve, type Curve } from "../curve.js";
import { forwardAt, type Level } from "../level.js";
import { type Move, movedSmile } from "../moves.js";
import type { Clock } from "../time/dates.js";
import { buildSmile, type Smile } from "./smile.js";

export interface Surface {
  /** In time order. One that expires now has no shape, and is left out. */
  smiles: Smile[];
  /** Their at-the-money volatilities. */
  curve: Curve;
  /** Every smile's date, that of one left out too. */
  dates: Curve["dates"];
}

export function buildSurface(
  quotes: DatedSmileQuotes[],
  level: Level,
  shift: number,
  move: Move,
  clock: Clock,
  locate: () => string,
): Surface {
  const seen = new Set<number>();
  for (const [k, { date }] of quotes.entries()) {
    const time = clock.time(date, () => `${locate()}/${k}/date`);
    if (seen.has(time)) throw refusal("invalid-curve", `${locate()}/${k}`, `${date} has two smiles: merge them.`);
    seen.add(time);
  }
  // Sorted as a curve of their places in the list, they meet the checks that any pillars do.
  const places = quotes.map(({ date }, k) => ({ date, value: k }));
  const { times, values, dates } = buildCurve(places, clock, locate, true);
  // Once a scenario's date reaches the last smile, that stays, with the time to expiry that it was quoted for.
  if (times.at(-1) === 0) times[0] = clock.time(dates[0], locate) + clock.elapsed;
  const first = times[0] === 0 ? 1 : 0;
  if (first === times.length)
    throw refusal(
      "invalid-curve",
      `${locate()}/0/date`,
      "The only smile expires now: add a later one, or set market.hoursToClose.",
    );
  const smiles = times.slice(first).map((time, at) => {
    const k = values[first + at];
    const locateSmile = (): string => `${locate()}/${k}`;
    const forward = (): number => forwardAt(level, time);
    return buildSmile(movedSmile(quotes[k], move, locateSmile), time, forward, shift, locateSmile);
  });
  const curve = {
    times: times.slice(first),
    values: smiles.map(({ atTheMoney }) => atTheMoney),
    dates: dates.slice(first),
  };
  return { smiles, curve, dates };
}
