// A book on other markets. An item's change is a weighted sum of a few changes that the whole book shares: for each average,
// those of its discount factor, of its forward, and of each call and put on it. Those are its *slots*.

import { heartbeat } from "../engines/heartbeat.js";
import type { Market } from "../market/market.js";
import { withScratch } from "../math/vector.js";
import { fixedAmountOf, isOption, type Period } from "../products/positions.js";
import type { Settlement } from "../products/settlement.js";
import { type Notice, Notices } from "../schema/notice.js";
import { orRefusal, PricingError } from "../schema/problem.js";
import type { Averages } from "./averages.js";
import { Interpolation, type Rung } from "./interpolation.js";
import { meanOf, PricedAverage } from "./priced-average.js";

const CASH = 0;
const FORWARD = 1;
const FIRST_OPTION = 2;

/** One average's slots. */
interface Slots {
  settlement: Settlement;
  /** Its first among the book's. */
  offset: number;
  hasForwards: boolean;
  /** By strike: the option's place in `options`. */
  call: Map<number, number>;
  put: Map<number, number>;
  /** In order of strike. */
  options: Rung[];
  interpolation?: Interpolation;
  /** By option: its present value on the book's own market, once that has been needed. */
  values: number[];
}

export interface Changed {
  /** By item. NaN for one that has none. */
  changes: Float64Array;
  /** Why an item that was handed over has no change. */
  refusalOf(item: number): PricingError | undefined;
  notices: Notice[];
}

export class Changes {
  private readonly byAverage = new Map<Settlement, Slots>();
  private slotCount = 0;
  /** The terms of all the items' sums, and where each item's end. */
  private readonly slots: number[] = [];
  private readonly weights: number[] = [];
  private readonly ends: number[] = [];

  /** `items` has each one's periods, or none if it was refused. `averages` are on the book's own market. */
  constructor(
    private readonly items: (Period[] | undefined)[],
    private readonly averages: Averages,
  ) {
    for (const periods of items) for (const period of periods ?? []) this.enter(period);
    for (const slots of this.byAverage.values()) {
      for (const type of ["call", "put"] as const)
        for (const strike of slots[type].keys()) slots.options.push({ type, strike });
      slots.options.sort((a, b) => a.strike - b.strike);
      for (const [place, { type, strike }] of slots.options.entries()) slots[type].set(strike, place);
      slots.values = slots.options.map(() => Number.NaN);
      slots.offset = this.slotCount;
      this.slotCount += FIRST_OPTION + slots.options.length;
    }
    for (const periods of items) {
      for (const period of periods ?? []) this.weigh(period);
      this.ends.push(this.slots.length);
    }
  }

  private enter({ settlement, positions }: Period): void {
    let slots = this.byAverage.get(settlement);
    if (!slots) {
      slots = { settlement, offset: 0, hasForwards: false, call: new Map(), put: new Map(), options: [], values: [] };
      this.byAverage.set(settlement, slots);
    }
    for (const { kind, strike } of positions)
      if (isOption(kind)) slots[kind].set(strike, 0);
      else if (kind === "forward") slots.hasForwards = true;
  }

  private weigh({ settlement, quantity, positions }: Period): void {
    const slots = this.byAverage.get(settlement) as Slots;
    const add = (slot: number, weight: number): void => {
      this.slots.push(slots.offset + slot);
      this.weights.push(quantity * weight);
    };
    for (const { kind, size, strike } of positions)
      if (isOption(kind)) add(FIRST_OPTION + (slots[kind].get(strike) as number), size);
      else if (kind === "forward") add(FORWARD, size);
    const fixed = fixedAmountOf(positions);
    if (fixed !== 0) add(CASH, fixed);
  }

  /** Fills the slots of one average. Those that fail stay NaN, and have their reason in `refusals`. */
  private fill(
    slots: Slots,
    market: Market,
    all: Float64Array,
    refusals: Map<number, PricingError>,
    notices: Notices,
  ): void {
    const { settlement, offset, options, values } = slots;
    const base = (): PricedAverage => this.averages.of(settlement);
    const moved = new PricedAverage(settlement.option, market, this.averages.pricing);
    const attempt = (from: number, count: number, work: () => void): void => {
      const refusal = orRefusal(work);
      if (refusal) for (let slot = from; slot < from + count; slot++) refusals.set(offset + slot, refusal);
    };
    const changes = all.subarray(offset + FIRST_OPTION, offset + FIRST_OPTION + options.length);
    const exactly = (place: number): void =>
      attempt(FIRST_OPTION + place, 1, () => {
        const { type, strike } = options[place];
        if (Number.isNaN(values[place]))
          values[place] = base().option(type, strike, true).value * base().forOptions.discount;
        const { value, warnings } = moved.option(type, strike, true);
        notices.add(warnings);
        changes[place] = value * moved.forOptions.discount - values[place];
      });
    if (options.length > 0)
      attempt(FIRST_OPTION, options.length, () => {
        slots.interpolation ??= new Interpolation(options, base);
        // An average that cannot be resolved is refused once, and not for each strike.
        notices.add(moved.forOptions.payoff.warnings);
        slots.interpolation.fill(moved, changes, exactly);
      });
    attempt(CASH, FIRST_OPTION, () => {
      const [before, after] = [base().forCash, moved.forCash];
      if (slots.hasForwards) notices.add(after.payoff.warnings);
      all[offset + CASH] = after.discount - before.discount;
      all[offset + FORWARD] = after.discount * meanOf(after) - before.discount * meanOf(before);
    });
  }

  /** `market` may be why there is none. */
  on(market: Market | PricingError): Changed {
    const { items, slots, weights, ends } = this;
    if (market instanceof PricingError)
      return { changes: new Float64Array(items.length).fill(Number.NaN), refusalOf: () => market, notices: [] };
    const all = new Float64Array(this.slotCount).fill(Number.NaN);
    const refusals = new Map<number, PricingError>();
    const notices = new Notices();
    for (const one of this.byAverage.values()) {
      heartbeat();
      withScratch(() => this.fill(one, market, all, refusals, notices));
    }
    const changes = new Float64Array(items.length);
    for (let item = 0, term = 0; item < items.length; item++) {
      let change = items[item] ? 0 : Number.NaN;
      for (; term < ends[item]; term++) change += weights[term] * all[slots[term]];
      changes[item] = change;
    }
    const refusalOf = (item: number): PricingError | undefined =>
      refusals.get(slots.slice(ends[item - 1] ?? 0, ends[item]).find((slot) => Number.isNaN(all[slot])) ?? -1);
    return { changes, refusalOf, notices: notices.folded() };
  }
}
