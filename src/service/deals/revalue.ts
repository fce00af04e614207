// A book under scenarios. A deal's change is a weighted sum of a few changes that the whole book shares: for each average,
// those of its discount factor, of its forward, and of each call and put on it. Those are its *slots*.

import { heartbeat } from "../../engines/heartbeat.js";
import type { Market } from "../../market/market.js";
import { inPeriod } from "../../products/expand.js";
import type { Settlement } from "../../products/settlement.js";
import { Notices, warningOf } from "../../schema/notice.js";
import { orRefusal, PricingError } from "../../schema/problem.js";
import type { Warning } from "../../schema/responses.js";
import { AveragePricer, meanOf } from "./average-pricer.js";
import type { Averages } from "./averages.js";
import { Interpolation, type Rung } from "./interpolation.js";
import type { StruckDeal } from "./solve.js";

const CASH = 0;
const FORWARD = 1;
const FIRST_OPTION = 2;

/** One average's slots. */
interface Shelf {
  settlement: Settlement;
  /** Its first slot among the book's. */
  offset: number;
  hasSwaps: boolean;
  /** By strike: the option's place in `rungs`. */
  call: Map<number, number>;
  put: Map<number, number>;
  rungs: Rung[];
  interpolation?: Interpolation;
  /** By rung: the present value on the market as sent, once that has been needed. */
  values: number[];
}

export interface Revaluation {
  /** By deal. NaN for one that has none. */
  changes: Float64Array;
  /** Why a deal that was handed over has no change. */
  refusalOf(deal: number): PricingError | undefined;
  warnings: Warning[];
}

export class Revaluer {
  private readonly shelves = new Map<Settlement, Shelf>();
  private slotCount = 0;
  /** The terms of all the deals' sums, and where each deal's end. */
  private readonly slots: number[] = [];
  private readonly weights: number[] = [];
  private readonly ends: number[] = [];

  constructor(
    private readonly deals: (StruckDeal | undefined)[],
    private readonly averages: Averages,
  ) {
    for (const deal of deals) if (deal) this.shelve(deal);
    for (const shelf of this.shelves.values()) {
      for (const type of ["call", "put"] as const)
        for (const strike of shelf[type].keys()) shelf.rungs.push({ type, strike });
      shelf.rungs.sort((a, b) => a.strike - b.strike);
      for (const [rung, { type, strike }] of shelf.rungs.entries()) shelf[type].set(strike, rung);
      shelf.values = shelf.rungs.map(() => Number.NaN);
      shelf.offset = this.slotCount;
      this.slotCount += FIRST_OPTION + shelf.rungs.length;
    }
    for (const deal of deals) {
      if (deal) this.weigh(deal);
      this.ends.push(this.slots.length);
    }
  }

  private shelve({ periods, positions }: StruckDeal): void {
    for (const { settlement, index } of periods) {
      let shelf = this.shelves.get(settlement);
      if (!shelf) {
        shelf = { settlement, offset: 0, hasSwaps: false, call: new Map(), put: new Map(), rungs: [], values: [] };
        this.shelves.set(settlement, shelf);
      }
      for (const { type, strike } of positions)
        if (type === "swap") shelf.hasSwaps = true;
        else shelf[type].set(inPeriod(strike, index), 0);
    }
  }

  private weigh({ periods, positions }: StruckDeal): void {
    for (const { settlement, index, quantity, premium } of periods) {
      const shelf = this.shelves.get(settlement) as Shelf;
      const add = (slot: number, weight: number): void => {
        this.slots.push(shelf.offset + slot);
        this.weights.push(quantity * weight);
      };
      let fixed = -premium;
      for (const { type, size, strike: strikes } of positions) {
        const strike = inPeriod(strikes, index);
        if (type === "swap") fixed -= size * strike;
        add(type === "swap" ? FORWARD : FIRST_OPTION + (shelf[type].get(strike) as number), size);
      }
      if (fixed !== 0) add(CASH, fixed);
    }
  }

  /** Fills the slots of one average. Those that fail stay NaN, and have their reason in `refusals`. */
  private fill(
    shelf: Shelf,
    market: Market,
    all: Float64Array,
    refusals: Map<number, PricingError>,
    notices: Notices,
  ): void {
    const { settlement, offset, rungs, values } = shelf;
    const base = (): AveragePricer => this.averages.pricerOf(settlement);
    const moved = new AveragePricer(settlement.option, market, this.averages.pricing);
    const attempt = (from: number, count: number, work: () => void): void => {
      const refusal = orRefusal(work);
      if (refusal) for (let slot = from; slot < from + count; slot++) refusals.set(offset + slot, refusal);
    };
    const changes = all.subarray(offset + FIRST_OPTION, offset + FIRST_OPTION + rungs.length);
    const exactly = (rung: number): void =>
      attempt(FIRST_OPTION + rung, 1, () => {
        const { type, strike } = rungs[rung];
        if (Number.isNaN(values[rung]))
          values[rung] = base().option(type, strike, true).value * base().forOptions.discount;
        const { value, warnings } = moved.option(type, strike, true);
        notices.add(warnings);
        changes[rung] = value * moved.forOptions.discount - values[rung];
      });
    if (rungs.length > 0)
      attempt(FIRST_OPTION, rungs.length, () => {
        shelf.interpolation ??= new Interpolation(rungs, base);
        // An average that cannot be resolved is refused once, and not for each strike.
        notices.add(moved.forOptions.payoff.warnings);
        shelf.interpolation.fill(moved, changes, exactly);
      });
    attempt(CASH, FIRST_OPTION, () => {
      const [before, after] = [base().forCash, moved.forCash];
      if (shelf.hasSwaps) notices.add(after.payoff.warnings);
      all[offset + CASH] = after.discount - before.discount;
      all[offset + FORWARD] = after.discount * meanOf(after) - before.discount * meanOf(before);
    });
  }

  /** `market` is the book's own, under a scenario, or why it could not be moved. */
  under(market: Market | PricingError): Revaluation {
    const { deals, slots, weights, ends } = this;
    if (market instanceof PricingError)
      return { changes: new Float64Array(deals.length).fill(Number.NaN), refusalOf: () => market, warnings: [] };
    const all = new Float64Array(this.slotCount).fill(Number.NaN);
    const refusals = new Map<number, PricingError>();
    const notices = new Notices();
    for (const shelf of this.shelves.values()) {
      heartbeat();
      this.fill(shelf, market, all, refusals, notices);
    }
    const changes = new Float64Array(deals.length);
    for (let deal = 0, term = 0; deal < deals.length; deal++) {
      let change = deals[deal] ? 0 : Number.NaN;
      for (; term < ends[deal]; term++) change += weights[term] * all[slots[term]];
      changes[deal] = change;
    }
    const refusalOf = (deal: number): PricingError | undefined =>
      refusals.get(slots.slice(ends[deal - 1] ?? 0, ends[deal]).find((slot) => Number.isNaN(all[slot])) ?? -1);
    return { changes, refusalOf, warnings: notices.folded().map(warningOf) };
  }
}
