// Forwards from an asset's quotes, and their reverse. Every forward here has the asset's shift added.
import { exp } from "../math/exponential.js";
import { countUpTo, type Vector } from "../math/vector.js";
import type { CurveQuote } from "../schema/market.js";
import { refusal, show } from "../schema/problem.js";
import { accrual, accrualDecay, bracketOn, buildCurve, type Curve, flatCurve, mapQuote, quotedCurve } from "./curve.js";
import type { QuotedAsset } from "./quoted-asset.js";
import { movedPrice } from "./scenarios.js";
import { type Clock, type DateQuote, SAME_TIME } from "./time/dates.js";

/** A spot's forward is G(t) × (spot − Σ dividend / G(ex-date)) + lift, where G is its growth. */
export interface Spot {
  value: number;
  lift: number;
  rate: Curve;
  /** The exchange rate, if the spot grows at a foreign rate. */
  currency: HasForwards | undefined;
  /** Ex-dates to come, in order, and each dividend over G then. */
  exDates: number[];
  dividends: number[];
  /** The spot less that many of them. */
  net: number[];
  locate: () => string;
}

/** Where forwards come from: a spot with `curve` as its yield, or, with no spot, `curve` itself. */
export interface Forwards {
  spot: Spot | undefined;
  curve: Curve;
  /** True for a price that is not lognormal: it is normal, or not above 0. Its curve runs straight between pillars. */
  isLinear: boolean;
}

/** An asset or a contract, to code that reads only its forwards. */
export interface HasForwards {
  readonly forwards: Forwards;
}

export function growthAt({ rate, currency }: Spot, yields: Curve, time: number): number {
  const growth = exp(accrual(rate, time) - accrual(yields, time));
  return currency ? (growth * forwardAt(currency.forwards, 0)) / forwardAt(currency.forwards, time) : growth;
}

export function forwardAt({ spot, curve, isLinear }: Forwards, time: number): number {
  if (spot) {
    const paid = countUpTo(spot.exDates, time + SAME_TIME);
    const forward = spot.net[paid] * growthAt(spot, curve, time) + spot.lift;
    if (forward <= 0 && (paid > 0 || spot.lift !== 0)) throw noForward(spot, paid, forward - spot.lift);
    return forward;
  }
  const { values } = curve;
  if (values.length === 1) return values[0];
  const { left, right, share } = bracketOn(curve, time);
  if (isLinear) return values[left] + share * (values[right] - values[left]);
  return values[left] * exp(share * (Math.log(values[right]) - Math.log(values[left])));
}

function noForward({ locate, value }: Spot, paid: number, forward: number): Error {
  const detail = `A spot of ${value} comes to a forward of ${forward}`;
  return paid > 0
    ? refusal(
        "invalid-curve",
        `${locate()}/dividends`,
        `${detail} after its dividends: send cash for one unit, in the spot's own units.`,
      )
    : refusal("invalid-curve", `${locate()}/shift`, `${detail}, which is not above −shift: raise shift.`);
}

/** Multiplies the amounts at `rows` by the forwards at their times. */
export function scaleByForwards(forwards: Forwards, times: Vector, rows: number[], amounts: Vector): void {
  const { spot, curve } = forwards;
  const isPlain =
    !spot || (spot.rate.values.length === 1 && !spot.currency && spot.net.length === 1 && spot.lift === 0);
  if (curve.values.length > 1 || !isPlain) {
    for (const i of rows) amounts[i] *= forwardAt(forwards, times[i]);
    return;
  }
  // Flat quotes need no search.
  const start = spot ? spot.value : curve.values[0];
  const carry = spot ? spot.rate.values[0] - curve.values[0] : 0;
  for (const i of rows) amounts[i] = amounts[i] * start * exp(carry * times[i]);
}

/** The derivative of a lognormal ln `forwardAt` by the spot, or by the same amount added to every pillar. */
export function logSlopeAt(forwards: Forwards, time: number): number {
  const { spot, curve } = forwards;
  if (spot)
    return spot.net.length === 1 && spot.lift === 0
      ? 1 / spot.value
      : growthAt(spot, curve, time) / forwardAt(forwards, time);
  const { left, right, share } = bracketOn(curve, time);
  return (1 - share) / curve.values[left] + share / curve.values[right];
}

export function isExtrapolated({ spot, curve: { times } }: Forwards, from: number, to: number): boolean {
  return !spot && times.length > 0 && (from < times[0] - SAME_TIME || to > times[times.length - 1] + SAME_TIME);
}

/** Derivatives by the quotes of one underlying's forwards. */
export interface ForwardSensitivities {
  /** By pillar; one entry for a spot or a flat forward. */
  deltas: number[];
  /** The forwards' own second derivative by a parallel shift, which log-linear interpolation gives them. */
  convexity: number;
  /** By each entry of a spot's `net`. */
  net: number[];
}

/** The reverse of `forwardAt`, summed over all the underlyings that a trade reads. */
export class ForwardsAdjoint {
  readonly levels = new Map<HasForwards, ForwardSensitivities>();
  rho = 0;
  theta = 0;

  /** Its derivatives so far, which start at zero. */
  of(underlying: HasForwards): ForwardSensitivities {
    let bar = this.levels.get(underlying);
    if (!bar) {
      const { spot, curve } = underlying.forwards;
      bar = { deltas: spot ? [0] : curve.values.map(() => 0), convexity: 0, net: spot?.net.map(() => 0) ?? [] };
      this.levels.set(underlying, bar);
    }
    return bar;
  }

  /** Takes the derivative by the logarithm of the forward at `time`. */
  add(underlying: HasForwards, time: number, logBar: number): void {
    const { forwards } = underlying;
    const { spot, curve } = forwards;
    const bar = this.of(underlying);
    if (spot) {
      const paid = countUpTo(spot.exDates, time + SAME_TIME);
      const netBar = logBar * logSlopeAt(forwards, time);
      bar.deltas[0] += netBar;
      bar.net[paid] += netBar;
      this.addGrowth(spot, curve, time, netBar * spot.net[paid]);
      return;
    }
    const { left, right, share } = bracketOn(curve, time);
    const { values } = curve;
    bar.deltas[left] += (logBar * (1 - share)) / values[left];
    bar.deltas[right] += (logBar * share) / values[right];
    bar.convexity -= logBar * share * (1 - share) * (1 / values[left] - 1 / values[right]) ** 2;
  }

  /** Takes the derivative by a linear forward itself, which may be 0. */
  addLinear(underlying: HasForwards, time: number, forwardBar: number): void {
    const { left, right, share } = bracketOn(underlying.forwards.curve, time);
    const { deltas } = this.of(underlying);
    deltas[left] += forwardBar * (1 - share);
    deltas[right] += forwardBar * share;
  }

  /** The reverse of `scaleByForwards`. `amounts` are those that it gave. */
  addTerms(underlying: HasForwards, times: Vector, rows: number[], amounts: Vector, amountsBar: Vector): void {
    const { spot, curve } = underlying.forwards;
    if (spot || curve.values.length > 1) {
      for (const i of rows) this.add(underlying, times[i], amountsBar[i] * amounts[i]);
      return;
    }
    // A flat forward, as a contract's is, is the same at any time.
    let logBar = 0;
    for (let k = 0; k < rows.length; k++) logBar += amountsBar[rows[k]] * amounts[rows[k]];
    this.add(underlying, 0, logBar);
  }

  private addGrowth({ rate, currency }: Spot, yields: Curve, time: number, logBar: number): void {
    // Today's observation fixes as time passes, so it does not age.
    if (time === 0) return;
    this.rho += logBar * time;
    this.theta += logBar * (accrualDecay(yields, time) - accrualDecay(rate, time));
    if (!currency) return;
    this.add(currency, 0, logBar);
    this.add(currency, time, -logBar);
  }

  /** Follows the dividends back to the growth that discounts them. Call it last. */
  finish(): void {
    // A foreign spot's growth reads its currency, so those go first.
    for (const foreign of [true, false])
      for (const [{ forwards }, bar] of this.levels) {
        const { spot, curve } = forwards;
        if (!spot || Boolean(spot.currency) !== foreign) continue;
        for (let k = spot.exDates.length - 1, later = 0; k >= 0; k--) {
          later += bar.net[k + 1];
          if (later !== 0) this.addGrowth(spot, curve, spot.exDates[k], later * spot.dividends[k]);
        }
      }
  }
}

// −0 is stored as a double, as other rates are, so compiled code meets one kind of array.
const NO_YIELD = flatCurve(-0);
const NONE: number[] = [];

interface Quoted extends QuotedAsset {
  readonly currency: (QuotedAsset & HasForwards) | undefined;
}

export function buildForwards(asset: Quoted): Forwards {
  const { quotes, locate } = asset;
  const { spot, forward, dividendYield } = quotes;
  if (forward === undefined) {
    if (spot === undefined)
      throw refusal(
        "invalid-request",
        locate(),
        "This asset has observations to come: add its spot or its forward, or its contracts.",
      );
    return spotForwards(asset, movedPrice(spot, asset.move, locate, asset.shift ? -Infinity : 0));
  }
  if (spot !== undefined)
    throw refusal("invalid-request", `${locate()}/spot`, "This asset has both a spot and a forward: keep one.");
  if (dividendYield)
    throw refusal(
      "invalid-request",
      `${locate()}/dividendYield`,
      "A forward already includes the yield: remove dividendYield, or quote a spot.",
    );
  return curveForwards(asset, forward);
}

function curveForwards({ shift, move, market, locate, isNormal }: QuotedAsset, forward: CurveQuote): Forwards {
  const { clock } = market;
  const moved = mapQuote(forward, (value) => movedPrice(value + shift, move, locate, isNormal ? -Infinity : 0));
  const quoted = quotedCurve(moved, clock, () => `${locate()}/forward`, true);
  const forwards = { spot: undefined, curve: quoted, isLinear: isNormal };
  if (!(quoted.times[0] < 0)) return forwards;
  // A pillar on a scenario's date stands for those that it has passed, so that no later forward moves.
  const passed = quoted.times.findLastIndex((time) => time < 0) + 1;
  const curve = {
    times: quoted.times.slice(passed),
    values: quoted.values.slice(passed),
    dates: quoted.dates.slice(passed),
  };
  if (!clock.isToday(curve.times[0])) {
    const today = curve.times[0] < clock.close ? 0 : clock.close;
    curve.times.unshift(today);
    const unbumped = { ...quoted, values: quoted.values.map((value) => value - move.bump) };
    curve.values.unshift(forwardAt({ ...forwards, curve: unbumped }, today) + move.bump);
    curve.dates.unshift(clock.date(today));
  }
  return { spot: undefined, curve, isLinear: isNormal };
}

function yieldCurve({ market, locate }: QuotedAsset, yields: CurveQuote): Curve {
  return buildCurve(yields, market.clock, () => `${locate()}/dividendYield`);
}

function spotForwards(asset: Quoted, value: number): Forwards {
  const { quotes, locate, shift, move, currency, market } = asset;
  const curve = quotes.dividendYield ? yieldCurve(asset, quotes.dividendYield) : NO_YIELD;
  const spot: Spot = {
    value,
    lift: shift * move.factor,
    rate: market.rate,
    currency: currency && withTodaysRate(currency, asset.name),
    exDates: NONE,
    dividends: NONE,
    net: [value],
    locate,
  };
  if (quotes.dividends) addDividends(spot, curve, quotes.dividends, market.clock);
  return { spot, curve, isLinear: false };
}

function addDividends(spot: Spot, yields: Curve, quotes: { date: DateQuote; value: number }[], clock: Clock): void {
  const toCome = quotes
    .map(({ date, value }, k) => ({ time: clock.time(date, () => `${spot.locate()}/dividends/${k}/date`), value }))
    .filter(({ time }) => time > 0 && !clock.isToday(time))
    .sort((a, b) => a.time - b.time);
  spot.exDates = toCome.map(({ time }) => time);
  spot.dividends = toCome.map(({ time, value }) => value / growthAt(spot, yields, time));
  for (const [k, dividend] of spot.dividends.entries()) spot.net.push(spot.net[k] - dividend);
}

/** A foreign spot grows at the rate that its currency's forwards imply, and those need today's exchange rate. */
function withTodaysRate(currency: QuotedAsset & HasForwards, foreign: string): HasForwards {
  const { forwards, market, locate, name } = currency;
  if (forwards.spot || market.clock.isToday(forwards.curve.times[0])) return currency;
  throw refusal(
    "invalid-curve",
    `${locate()}/forward`,
    `The spot of ${show(foreign)} grows at the rate implied by ${show(name)}, which needs today's exchange rate: give it a spot, or a pillar dated today.`,
  );
}
