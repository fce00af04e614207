// Many options on one average, from calls at a few nodes. Wherever a check fails, the options are left to be priced.

import type { Average } from "../model/resolve.js";
import { BASIS_POINT } from "../pricer/price.js";
import type { Settlement } from "../products/settlement.js";
import type { Method } from "../schema/method.js";
import type { Notice, Notices } from "../schema/notice.js";
import type { Averages } from "./averages.js";
import { firstOrderCalls, gapOf, smoothCalls } from "./nodes.js";
import { axisOf, isSpread, type Panel, panelsOf, serveAll } from "./panels.js";
import type { PricedAverage } from "./priced-average.js";
import { StandIns } from "./stand-in.js";

/** With fewer strikes than this on an average, each option is priced. */
const LEAST_STRIKES = 12;
/**
 * A panel's error is taken to be this many times its tail, and may be this share of notional. Where a price is smooth it is
 * a tenth of the tail, and across a spline's knot seldom over three times it.
 */
const ERROR_PER_TAIL = 3;
const MOST_ERROR = 0.6 * BASIS_POINT;
/** The first order serves a panel only if it is within this share of notional at each node. */
const MOST_FIRST_ORDER_GAP = 0.1 * BASIS_POINT;
/** An error estimate is this many times what was seen, and this share of a basis point more. */
const MARGIN = 2.5;
const LEAST_ESTIMATE = 0.15;

/** An engine that samples is not smooth in the strike. */
export function mayInterpolate(strikes: number, method: Method | undefined): boolean {
  return strikes >= LEAST_STRIKES && method?.name !== "integration" && method?.name !== "copula";
}

/** Quotes with arbitrage can hide a spike between two nodes. A convex price cannot. */
function isConvex({ payoff }: Average): boolean {
  return !payoff.warnings.some(({ code }) => code === "smile-arbitrage");
}

/** A panel's calls at its nodes, on the book's own market. */
interface Before {
  smooth: number[];
  /** Undefined unless that order may serve it. */
  firstOrder: number[] | undefined;
}

export class Interpolation {
  private readonly before = new Map<Panel, Before>();

  private constructor(
    private readonly strikes: number[],
    readonly panels: Panel[],
    readonly standIns: StandIns,
  ) {}

  /** Undefined where each option is to be priced. `strikes` are in order, and `averages` are on the book's own market. */
  static of(settlement: Settlement, strikes: number[], averages: Averages): Interpolation | undefined {
    if (!mayInterpolate(strikes.length, averages.pricing.method)) return undefined;
    const average = averages.of(settlement).forOptions;
    if (!isConvex(average)) return undefined;
    const axis = axisOf(average, strikes[0]);
    const panels = panelsOf(average, axis, strikes);
    if (panels.length === 0) return undefined;
    return new Interpolation(strikes, panels, new StandIns(settlement, axis, averages));
  }

  /** How far a panel's strikes may be off, given values at its nodes. Undefined if that is over `scale` times the most. */
  errorOf(panel: Panel, values: number[], scale = 1): number | undefined {
    if (values.length < panel.nodes.length || values.some(Number.isNaN)) return undefined;
    const error = ERROR_PER_TAIL * panel.tailOf(values);
    return error <= MOST_ERROR * scale * this.standIns.notional ? error : undefined;
  }

  /** What to allow for a panel's error and the stand-in's gap together. Each was seen only at a few strikes. */
  estimateFor(error: number): number {
    const most = BASIS_POINT * this.standIns.notional;
    return Math.min(MARGIN * (error + this.standIns.gap) + LEAST_ESTIMATE * most, most);
  }

  /** A spread never takes the first order: its proxy can fail at one strike, and on one market, which only an estimate shows. */
  private beforeOn(panel: Panel): Before {
    const { base, notional } = this.standIns;
    const smooth = smoothCalls(base, panel.nodes);
    const first = isSpread(base.forOptions) ? [] : firstOrderCalls(base, panel.nodes);
    return { smooth, firstOrder: gapOf(smooth, first) <= MOST_FIRST_ORDER_GAP * notional ? first : undefined };
  }

  /**
   * Sets the change in present value of a call at each strike that it can serve, where `whole` is the average on another
   * market. The outermost strikes give their warnings. Returns what it priced on.
   */
  fillChanges(whole: PricedAverage, isRequoted: boolean, changes: Float64Array, notices: Notices): PricedAverage {
    const { strikes, standIns } = this;
    const [base, moved] = [standIns.base, standIns.on(whole, isRequoted)];
    if (!isConvex(moved.priced.forOptions)) return moved.priced;
    const [was, is] = [base.forOptions.discount, moved.priced.forOptions.discount];
    notices.add(moved.priced.forOptions.payoff.warnings);
    const warnings: Notice[] = [];
    const warningsAt = (strike: number): Notice[] | undefined =>
      strike === strikes[0] || strike === strikes[strikes.length - 1] ? warnings : undefined;
    // A large move slides a smile's knots far, and a tail can miss them by chance. So it gets more nodes, and less room.
    const panels = moved.isNear
      ? this.panels
      : this.panels.flatMap((one) => (one.halves.length > 0 ? one.halves : one));
    const scale = Math.min(was, is) * (moved.isNear ? 1 : 0.5);
    serveAll(panels, (panel) => {
      if (panel.isCoarseOn(moved.axis)) return false;
      const before = this.before.get(panel) ?? this.beforeOn(panel);
      this.before.set(panel, before);
      const [callsAt, calls] =
        moved.isNear && before.firstOrder ? [firstOrderCalls, before.firstOrder] : [smoothCalls, before.smooth];
      const values = callsAt(moved.priced, panel.nodes, warningsAt).map((value, j) => is * value - was * calls[j]);
      if (this.errorOf(panel, values, scale) === undefined) return false;
      panel.spread(values, changes);
      return true;
    });
    notices.add(warnings);
    return moved.priced;
  }
}
