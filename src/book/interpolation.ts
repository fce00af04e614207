// Many options on one average, from calls at a few nodes. Wherever a check fails, the options are left to be priced.

import { sidesOf } from "../engines/bounds.js";
import { roughCall } from "../engines/expansion/expansion.js";
import { type Average, notionalOf, type ResolvedTrade } from "../model/resolve.js";
import { inFull, type Outcome, outcomeOf } from "../pricer/engine.js";
import { BASIS_POINT } from "../pricer/price.js";
import type { Settlement } from "../products/settlement.js";
import type { Method } from "../schema/method.js";
import type { Notices } from "../schema/notice.js";
import { unlessRefused } from "../schema/problem.js";
import type { Averages } from "./averages.js";
import { type Axis, axisOf, type Panel, panelsOf, serveAll } from "./panels.js";
import type { PricedAverage, Pricing } from "./priced-average.js";
import { shortened } from "./short-average.js";

/** With fewer strikes than this on an average, each option is priced. */
const LEAST_STRIKES = 12;
/**
 * A panel's error is taken to be this many times its tail, and may be this share of notional. Where a price is smooth it is
 * a tenth of the tail, and across a spline's knot seldom over three times it.
 */
const ERROR_PER_TAIL = 3;
const MOST_ERROR = 0.6 * BASIS_POINT;
/** A stand-in is compared with the whole average at these places, and may be off there by this share of notional. */
const CHECKED_PLACES = [-2, -1, 0, 1, 2];
const MOST_GAP = 0.2 * BASIS_POINT;
/**
 * It is not compared again on a market that moves its mean by under a deviation, and its deviation and each
 * variance by under this factor.
 */
const NEARBY = 1.25;

/** An error estimate is this many times what was seen, and this share of a basis point more. */
const MARGIN = 2.5;
const LEAST_ESTIMATE = 0.15;

/** An engine that samples is not smooth in the strike. */
function mayInterpolate(method: Method | undefined): boolean {
  return method?.name === undefined || method.name === "auto" || method.name === "expansion";
}

/** Quotes with arbitrage can hide a spike between two nodes. A convex price cannot. */
function isConvex({ payoff }: Average): boolean {
  return !payoff.warnings.some(({ code }) => code === "smile-arbitrage");
}

/** A node's outcome, if it meets its tolerance by an engine that is smooth in the strike: the expansion, or Hermite's rule. */
export function smoothOutcome(trade: ResolvedTrade, { method, limits, onPrice }: Pricing): Outcome | undefined {
  const sides = sidesOf(trade.sum);
  const tolerance = BASIS_POINT * notionalOf(trade, sides);
  const outcome = unlessRefused(() => outcomeOf(trade, sides, method, tolerance, inFull(limits)));
  if (!outcome || "byRule" in outcome) return undefined;
  if (outcome.method.name === "integration") onPrice?.(outcome.method, method);
  const isSmooth = outcome.method.name === "expansion" || outcome.method.rule === "hermite";
  return isSmooth && outcome.valuation.error <= tolerance ? outcome : undefined;
}

/** An average to price nodes on. At the first order of the expansion a node takes half as long. */
interface StandIn {
  priced: PricedAverage;
  isFirstOrder: boolean;
}

/** Undiscounted calls. One with no smooth outcome is NaN, and is the last. */
function callsAt(
  { priced, isFirstOrder }: StandIn,
  strikes: number[],
  onTrade?: (trade: ResolvedTrade) => void,
): number[] {
  const value = (trade: ResolvedTrade): number => {
    onTrade?.(trade);
    if (isFirstOrder) return roughCall(trade.sum, sidesOf(trade.sum), trade.ladder);
    return smoothOutcome(trade, priced.pricing)?.valuation.value ?? Number.NaN;
  };
  const values: number[] = [];
  for (const strike of strikes) {
    values.push(priced.withTrade("call", strike, value));
    if (Number.isNaN(values[values.length - 1])) break;
  }
  return values;
}

/** Measures how far stand-ins are from the whole average, at a few strikes about the money. NaN where that cannot be told. */
function gapFrom(whole: PricedAverage, axis: Axis): (standIn: StandIn) => number {
  const strikes = CHECKED_PLACES.map(axis.strikeAt);
  const exact = callsAt({ priced: whole, isFirstOrder: false }, strikes);
  return (standIn) => {
    if (standIn.priced.forOptions.payoff.warnings.length !== whole.forOptions.payoff.warnings.length) return Number.NaN;
    return Math.max(...callsAt(standIn, strikes).map((value, k) => Math.abs(value - exact[k])));
  };
}

function isNearby(base: Axis, moved: Axis): boolean {
  const isAlike = (was: number, is: number): boolean => is <= NEARBY * was && was <= NEARBY * is;
  return (
    Math.abs(moved.mean - base.mean) < base.deviation &&
    isAlike(base.deviation, moved.deviation) &&
    base.variances.every((variance, i) => isAlike(variance, moved.variances[i]))
  );
}

export class Interpolation {
  readonly panels: Panel[];
  /** The average that nodes are priced on: a short one wherever that holds. */
  readonly settlement: Settlement;
  /** How far that is from the whole one. */
  private readonly gap: number = 0;
  private readonly isFirstOrder: boolean = false;
  /** Of that average, to tell how far another market has moved it. */
  private readonly axis: Axis;
  /** The least of its options', undiscounted. */
  private readonly notional: number;
  /** The time of the average's first observation to come. */
  private readonly start: number;
  private readonly before = new Map<Panel, number[]>();

  /** `strikes` are in order, and `averages` are on the book's own market. */
  constructor(
    private readonly whole: Settlement,
    private readonly strikes: number[],
    private readonly averages: Averages,
  ) {
    const priced = averages.of(whole);
    const average = priced.forOptions;
    this.settlement = whole;
    this.axis = axisOf(average, strikes[0]);
    this.notional = priced.withTrade("call", this.axis.mean, (trade) => notionalOf(trade, sidesOf(trade.sum)));
    this.start = average.terms.times[1];
    this.panels = isConvex(average) ? panelsOf(average, this.axis, strikes) : [];
    if (this.panels.length === 0) return;

    const gapOf = gapFrom(priced, this.axis);
    const option = shortened(whole.option, average);
    const short = option && { ...whole, option };
    const gap = short ? gapOf({ priced: averages.of(short), isFirstOrder: false }) : Number.NaN;
    if (short && this.allows(gap)) {
      this.settlement = short;
      this.gap = gap;
      this.axis = axisOf(averages.of(short).forOptions, strikes[0]);
    }
    this.isFirstOrder = this.allows(gapOf({ priced: averages.of(this.settlement), isFirstOrder: true }));
  }

  static suits(strikes: number, method: Method | undefined): boolean {
    return strikes >= LEAST_STRIKES && mayInterpolate(method);
  }

  private allows(gap: number): boolean {
    return gap <= MOST_GAP * this.notional;
  }

  /** How far a panel's strikes may be off, given values at its nodes. Undefined if that is over `scale` times the most. */
  errorOf(panel: Panel, values: number[], scale = 1): number | undefined {
    if (values.length < panel.nodes.length || values.some(Number.isNaN)) return undefined;
    const error = ERROR_PER_TAIL * panel.tailOf(values);
    return error <= MOST_ERROR * scale * this.notional ? error : undefined;
  }

  /** What to allow for a panel's error and the stand-in's gap together. Each was seen only at a few strikes. */
  estimateFor(error: number): number {
    const most = BASIS_POINT * this.notional;
    return Math.min(MARGIN * (error + this.gap) + LEAST_ESTIMATE * most, most);
  }

  /** The book's own stand-in on another market, if it holds there. `whole` is the average on that market. One
   * with other quotes may roll on other days, however near its prices are. */
  private standInFor(whole: PricedAverage, isRequoted: boolean): StandIn & { axis: Axis } {
    const on = (priced: PricedAverage, isFirstOrder: boolean): StandIn & { axis: Axis } => ({
      priced,
      isFirstOrder,
      axis: axisOf(priced.forOptions, this.strikes[0]),
    });
    const { clock } = whole.market;
    const isShort = this.settlement !== this.whole;
    if (isShort && (clock.aged(this.start) <= 0 || clock.isToday(clock.aged(this.start)))) return on(whole, false);
    const own = on(isShort ? whole.withTerms(this.settlement.option) : whole, this.isFirstOrder);
    if (!isShort && !own.isFirstOrder) return own;
    return (!isRequoted && isNearby(this.axis, own.axis)) || this.allows(gapFrom(whole, own.axis)(own))
      ? own
      : on(whole, false);
  }

  /**
   * Sets the change in present value of a call at each strike that it can serve, where `whole` is the average on another
   * market. The outermost strikes give their warnings. Returns what it priced on.
   */
  fillChanges(whole: PricedAverage, isRequoted: boolean, changes: Float64Array, notices: Notices): PricedAverage {
    const { strikes, isFirstOrder } = this;
    const moved = this.standInFor(whole, isRequoted);
    if (!isConvex(moved.priced.forOptions)) return moved.priced;
    const base = { priced: this.averages.of(this.settlement), isFirstOrder };
    const [was, is] = [base.priced.forOptions.discount, moved.priced.forOptions.discount];
    const onTrade = ({ option, warnings }: ResolvedTrade): void => {
      if (option.strike === strikes[0] || option.strike === strikes[strikes.length - 1]) notices.add(warnings);
    };
    // A large move slides a smile's knots far, and a tail can miss them by chance. So it gets more nodes, and less room.
    const isFar = !isNearby(this.axis, moved.axis);
    const panels = isFar ? this.panels.flatMap((one) => (one.halves.length > 0 ? one.halves : [one])) : this.panels;
    serveAll(panels, (panel) => {
      if (panel.isCoarseOn(moved.axis)) return false;
      const before = this.before.get(panel) ?? callsAt(base, panel.nodes);
      this.before.set(panel, before);
      const values = callsAt(moved, panel.nodes, onTrade).map((value, j) => is * value - was * before[j]);
      if (this.errorOf(panel, values, Math.min(was, is) / (isFar ? 2 : 1)) === undefined) return false;
      panel.spread(values, changes);
      return true;
    });
    return moved.priced;
  }
}
