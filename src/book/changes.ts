// A book on other markets. An item's change is a weighted sum of a few changes that the whole book shares: for each average,
// those of its discount factor, of its forward, and of each call and put on it. Those are its *slots*.

import { heartbeat } from "../engines/heartbeat.js";
import type { Market } from "../market/market.js";
import { withScratch } from "../math/vector.js";
import { fixedAmountOf, isOption, type Period } from "../products/positions.js";
import type { Settlement } from "../products/settlement.js";
import { type Notice, Notices } from "../schema/notice.js";
import { orRefusal, PricingError, unlessRefused } from "../schema/problem.js";
import type { Averages } from "./averages.js";
import { Interpolation } from "./interpolation.js";
import { meanOf, type PricedAverage } from "./priced-average.js";

const CASH = 0;
const FORWARD = 1;
const FIRST_OPTION = 2;

/** What is found on one market. A slot that fails is NaN, and has its reason in `refusals`. */
interface Found {
  market: Market;
  isRequoted: boolean;
  changes: Float64Array;
  refusals: Map<number, PricingError>;
  notices: Notices;
}

/** One average's slots. */
class Slots {
  /** Its first among the book's. */
  offset = 0;
  hasForwards = false;
  /** By strike: the option's place in the lists below, once they are closed. */
  readonly places = { call: new Map<number, number>(), put: new Map<number, number>() };
  /** By option, in order of strike. */
  private strikes: number[] = [];
  private types: ("call" | "put")[] = [];
  private puts: number[] = [];
  /** Its present value on the book's own market, once that has been needed. */
  private readonly values = new Map<number, number>();
  private interpolation: Interpolation | undefined;

  constructor(
    private readonly settlement: Settlement,
    private readonly averages: Averages,
  ) {}

  /** Puts its options in order, and returns where the next average's slots start. */
  close(offset: number): number {
    const options = (["call", "put"] as const)
      .flatMap((type) => Array.from(this.places[type].keys(), (strike) => ({ type, strike })))
      .sort((a, b) => a.strike - b.strike);
    for (const [place, { type, strike }] of options.entries()) this.places[type].set(strike, place);
    this.strikes = options.map(({ strike }) => strike);
    this.types = options.map(({ type }) => type);
    this.puts = [...options.keys()].filter((place) => this.types[place] === "put");
    this.offset = offset;
    return offset + FIRST_OPTION + options.length;
  }

  /** Undefined if the average is refused. */
  get assets(): string[] | undefined {
    return unlessRefused(() => this.averages.of(this.settlement).forCash.payoff.assets.map(({ name }) => name));
  }

  private attempt(found: Found, from: number, count: number, work: () => void): boolean {
    const refusal = orRefusal(work);
    if (refusal) for (let slot = from; slot < from + count; slot++) found.refusals.set(this.offset + slot, refusal);
    return !refusal;
  }

  private priceOption(found: Found, place: number, moved: PricedAverage): void {
    const [type, strike] = [this.types[place], this.strikes[place]];
    const presentValue = (priced: PricedAverage, notices?: Notices): number => {
      const { value, warnings } = priced.option(type, strike, true);
      notices?.add(warnings);
      return value * priced.forOptions.discount;
    };
    this.attempt(found, FIRST_OPTION + place, 1, () => {
      const before = this.values.get(place) ?? presentValue(this.averages.of(this.settlement));
      this.values.set(place, before);
      found.changes[this.offset + FIRST_OPTION + place] = presentValue(moved, found.notices) - before;
    });
  }

  fill(found: Found): void {
    const { settlement, averages, strikes, puts } = this;
    const { market, notices } = found;
    const changes = found.changes.subarray(this.offset, this.offset + FIRST_OPTION + strikes.length);
    const whole = averages.on(market, settlement);
    let moved = whole;
    // An average that cannot be resolved is refused once, and not for each strike.
    const hasOptions =
      strikes.length > 0 &&
      this.attempt(found, FIRST_OPTION, strikes.length, () => {
        this.interpolation ??= Interpolation.of(settlement, strikes, averages);
        moved =
          this.interpolation?.fillChanges(whole, found.isRequoted, changes.subarray(FIRST_OPTION), notices) ?? whole;
        notices.add(moved.forOptions.payoff.warnings);
      });
    this.attempt(found, CASH, FIRST_OPTION, () => {
      const [before, after] = [
        averages.of(this.interpolation?.standIns.settlement ?? settlement).forCash,
        moved.forCash,
      ];
      if (this.hasForwards) notices.add(after.payoff.warnings);
      changes[CASH] = after.discount - before.discount;
      changes[FORWARD] = after.discount * meanOf(after) - before.discount * meanOf(before);
    });
    if (!hasOptions) return;
    // What was interpolated is a call's change. A put's follows by parity.
    const [cash, forward] = [changes[CASH], changes[FORWARD]];
    for (let k = 0; k < puts.length; k++) changes[FIRST_OPTION + puts[k]] += cash * strikes[puts[k]] - forward;
    for (let place = 0; place < strikes.length; place++)
      if (Number.isNaN(changes[FIRST_OPTION + place])) this.priceOption(found, place, whole);
  }
}

/** A step of a close has other quotes, where a scenario moves the book's own. */
export interface CloseStep {
  /** Whether it can change an average on these assets. Items on others get no change. */
  reaches(assets: string[]): boolean;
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
  /** Each slot's change on the latest market. */
  private readonly all: Float64Array;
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
    let count = 0;
    for (const slots of this.byAverage.values()) count = slots.close(count);
    this.all = new Float64Array(count);
    for (const periods of items) {
      for (const period of periods ?? []) this.weigh(period);
      this.ends.push(this.slots.length);
    }
  }

  private enter({ settlement, positions }: Period): void {
    if (!this.byAverage.has(settlement)) this.byAverage.set(settlement, new Slots(settlement, this.averages));
    const slots = this.byAverage.get(settlement) as Slots;
    for (const { kind, strike } of positions)
      if (isOption(kind)) slots.places[kind].set(strike, 0);
      else if (kind === "forward") slots.hasForwards = true;
  }

  private weigh({ settlement, quantity, positions }: Period): void {
    const slots = this.byAverage.get(settlement) as Slots;
    const add = (slot: number, weight: number): void => {
      this.slots.push(slots.offset + slot);
      this.weights.push(quantity * weight);
    };
    for (const { kind, size, strike } of positions)
      if (isOption(kind)) add(FIRST_OPTION + (slots.places[kind].get(strike) as number), size);
      else if (kind === "forward") add(FORWARD, size);
    const fixed = fixedAmountOf(positions);
    if (fixed !== 0) add(CASH, fixed);
  }

  private sumsOf(all: Float64Array): Float64Array {
    const { items, slots, weights, ends } = this;
    const sums = new Float64Array(items.length);
    for (let item = 0, term = 0; item < items.length; item++) {
      let sum = items[item] === undefined ? Number.NaN : 0;
      for (const end = ends[item]; term < end; term++) sum += weights[term] * all[slots[term]];
      sums[item] = sum;
    }
    return sums;
  }

  /** `market` may be why there is none. */
  on(market: Market | PricingError, step?: CloseStep): Changed {
    const { items, slots, ends } = this;
    if (market instanceof PricingError)
      return { changes: new Float64Array(items.length).fill(Number.NaN), refusalOf: () => market, notices: [] };
    const all = this.all.fill(Number.NaN);
    const found: Found = {
      market,
      isRequoted: step !== undefined,
      changes: all,
      refusals: new Map(),
      notices: new Notices(),
    };
    for (const one of this.byAverage.values()) {
      heartbeat();
      const assets = step && one.assets;
      if (!assets || step.reaches(assets)) withScratch(() => one.fill(found));
    }
    const refusalOf = (item: number): PricingError | undefined =>
      found.refusals.get(slots.slice(ends[item - 1] ?? 0, ends[item]).find((slot) => found.refusals.has(slot)) ?? -1);
    return { changes: this.sumsOf(all), refusalOf, notices: found.notices.folded() };
  }
}
