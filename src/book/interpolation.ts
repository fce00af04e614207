// How a scenario changes the options on one average. The change is a smooth function of the strike, so where strikes are
// many it is priced at evenly spaced nodes, and interpolated through the six around each. Sixth differences of the nodes
// say where that will not do. There the spacing is halved, and at last each option is priced.
import { sidesOf } from "../engines/bounds.js";
import { countUpTo } from "../math/vector.js";
import { notionalOf } from "../model/resolve.js";
import { byExpansion } from "../pricer/engine.js";
import { BASIS_POINT } from "../pricer/price.js";
import type { Method } from "../schema/method.js";
import type { Option } from "../schema/option.js";
import { meanOf, type PricedAverage } from "./priced-average.js";
import { type Axis, axisOf, firstWidth } from "./strike-axis.js";

export interface Rung {
  type: Option["type"];
  strike: number;
}

/** Eight nodes serve a cell, so it takes this many strikes within their reach to gain by them. */
const DENSE = 12;
/**
 * The sixth difference allowed, of notional. The error is 0.005 of it where the change is smooth, and at most 0.18 of it
 * across a kink. The margin is for a smile's own small bends.
 */
const MOST_DIFFERENCE = 3e-4;
/** Beyond this many spacings, rounding would blur the nodes. */
const FARTHEST = 1e6;

/** An engine that samples is not smooth in the strike. */
export function mayInterpolate(method: Method | undefined): boolean {
  return method?.name === undefined || method.name === "auto" || method.name === "expansion";
}

/** A call's present value, and its notional. The value is NaN where it cannot be trusted to be smooth. */
interface Node {
  value: number;
  notional: number;
}

function nodeAt(pricer: PricedAverage, strike: number): Node {
  return pricer.withTrade("call", strike, (trade) => {
    const sides = sidesOf(trade.sum);
    const notional = Math.max(sides.positive, sides.negative);
    // Quotes with arbitrage can hide a spike between two nodes. A convex price cannot.
    const isConvex = !trade.warnings.some(({ code }) => code === "smile-arbitrage");
    const outcome = isConvex
      ? byExpansion(trade, sides, pricer.pricing.method, BASIS_POINT * notionalOf(trade, sides))
      : undefined;
    return { value: trade.discount * (outcome?.valuation.value ?? Number.NaN), notional: trade.discount * notional };
  });
}

/** Turns values at even steps into their forward differences at the first: the coefficients of Newton's form. */
function toDifferences(values: number[]): void {
  for (let order = 1; order < values.length; order++)
    for (let k = values.length - 1; k >= order; k--) values[k] -= values[k - 1];
}

/** What one scenario needs. */
interface Pass {
  moved: PricedAverage;
  /** By place: the change of a call, and the lesser notional. */
  nodes: Map<number, Node>;
  changes: Float64Array;
  exactly(rung: number): void;
}

export class Interpolation {
  private readonly axis: Axis;
  private readonly width: number;
  /** By rung. Empty if nothing may be interpolated. */
  private readonly places: number[];
  private readonly baseNodes = new Map<number, Node>();

  /** `rungs` are in order of strike. `base` gives the average on the market as sent. */
  constructor(
    private readonly rungs: Rung[],
    private readonly base: () => PricedAverage,
  ) {
    const { forOptions, pricing } = base();
    this.axis = axisOf(forOptions);
    this.width = firstWidth(forOptions);
    const places = mayInterpolate(pricing.method) ? rungs.map(({ strike }) => this.axis.placeOf(strike)) : [];
    this.places = places.some(Number.isNaN) ? [] : places;
  }

  /** Sets each rung's change in present value, or leaves it to `exactly`. The two ends are left to it, for their warnings. */
  fill(moved: PricedAverage, changes: Float64Array, exactly: (rung: number) => void): void {
    const last = this.rungs.length - 1;
    if (this.places.length < DENSE) {
      for (let rung = 0; rung <= last; rung++) exactly(rung);
      return;
    }
    exactly(0);
    this.fillCells({ moved, nodes: new Map(), changes, exactly }, 1, last, this.width);
    exactly(last);
  }

  private fillCells(pass: Pass, from: number, to: number, width: number): void {
    const { places } = this;
    for (let start = from, end = from; start < to; start = end) {
      const left = width * Math.floor(places[start] / width);
      end = Math.max(Math.min(countUpTo(places, left + width), to), start + 1);
      const inReach = countUpTo(places, left + 4 * width) - countUpTo(places, left - 3 * width);
      if (width < 1 || inReach < DENSE || !(Math.abs(left) < FARTHEST))
        for (let rung = start; rung < end; rung++) pass.exactly(rung);
      else if (!this.interpolate(pass, start, end, left, width)) this.fillCells(pass, start, end, width / 2);
    }
  }

  private changeAt({ moved, nodes }: Pass, place: number): Node {
    let node = nodes.get(place);
    if (!node) {
      const strike = this.axis.strikeAt(place);
      const before = this.baseNodes.get(place) ?? nodeAt(this.base(), strike);
      this.baseNodes.set(place, before);
      const after = nodeAt(moved, strike);
      node = { value: after.value - before.value, notional: Math.min(before.notional, after.notional) };
      nodes.set(place, node);
    }
    return node;
  }

  /** Serves the rungs of the cell that starts at `left`. Returns false if the nodes are too rough for it. */
  private interpolate(pass: Pass, start: number, end: number, left: number, width: number): boolean {
    const d: number[] = [];
    for (let k = -3; k <= 4; k++) d.push(this.changeAt(pass, left + k * width).value);
    toDifferences(d);
    const notional = Math.min(this.changeAt(pass, left).notional, this.changeAt(pass, left + width).notional);
    if (!(Math.max(Math.abs(d[6]), Math.abs(d[6] + d[7])) <= MOST_DIFFERENCE * notional)) return false;

    const [before, after] = [this.base().forOptions, pass.moved.forOptions];
    const forwardChange = after.discount * meanOf(after) - before.discount * meanOf(before);
    for (let rung = start; rung < end; rung++) {
      // Newton's form, from the second node: its differences are the first's, each with the next added.
      const x = (this.places[rung] - left) / width + 2;
      let call = d[5] + d[6];
      for (let order = 4; order >= 0; order--) call = d[order] + d[order + 1] + (call * (x - order)) / (order + 1);
      const { type, strike } = this.rungs[rung];
      pass.changes[rung] = type === "call" ? call : call - forwardChange + (after.discount - before.discount) * strike;
    }
    return true;
  }
}
