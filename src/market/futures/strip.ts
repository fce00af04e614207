// An asset's futures contracts, and which of them is the prompt one when.
import { countUpTo } from "../../math/vector.js";
import { refusal } from "../../schema/problem.js";
import { contractMove, type Move } from "../scenarios.js";
import { DAYS_A_YEAR, monthOf, SAME_TIME } from "../time/dates.js";
import type { SmileAsset } from "../volatility/surface.js";
import { Future } from "./future.js";
import { PRODUCTS, type Product } from "./products.js";

/** The nearby contract of a date. */
export interface Nearby<A extends SmileAsset> {
  /** Its month, by the product's rule or from the list. Absent if there is no product and the list has run out. */
  delivery: number | undefined;
  /** Absent if it is not listed. */
  future: Future<A> | undefined;
  /** The last time for which the answer is the same. */
  until: number;
}

/** A wait for the prompt contract past these suggests that a month is missing from the list. */
const LONGEST_WAIT_DAYS = 100;
const LONE_WAIT_DAYS = 45;
const MOST_SPACINGS = 1.5;

export class Strip<A extends SmileAsset = SmileAsset> {
  /** In the order of their months, which is that of their last trades. */
  readonly futures: Future<A>[];
  readonly product: Product | undefined;
  /** In the order sent. */
  private readonly listed: Future<A>[];
  private readonly deliveries: number[] = [];
  /** Rolls by last trade, each counted back when first needed. */
  private rolls: Map<number, number> | undefined;
  private builtLongestWait: number | undefined;

  /** `origin` is this strip on the market as sent, if that is another. */
  constructor(
    private readonly asset: A,
    origin?: Strip<A>,
  ) {
    const { contracts = [], product } = asset.quotes;
    this.product = product && PRODUCTS[product];
    const moves = asset.move.contracts && origin?.movesOf(asset.move);
    this.listed = contracts.map(
      (quotes, k) => new Future(asset, quotes, k, this.product, moves?.[k] ?? asset.move, origin?.listed[k]),
    );
    this.futures = this.listed.toSorted((a, b) => a.delivery - b.delivery);
    let before: Future | undefined;
    for (const future of this.futures) {
      if (before?.delivery === future.delivery)
        throw refusal("invalid-request", `${future.locate()}/month`, `${future.month} is listed twice: keep one.`);
      if (before && future.lastTrade < before.lastTrade - SAME_TIME) {
        const detail = `${future.month} last trades on ${future.date}, before ${before.month} does, on ${before.date}: check their months and dates.`;
        const given = future.quotes.lastTrade === undefined ? before : future;
        throw refusal("invalid-request", `${given.locate()}/lastTrade`, detail);
      }
      this.deliveries.push(future.delivery);
      before = future;
    }
  }

  /** Each contract's own move, in the order sent. An expired one has none, and its quotes are never read. */
  private movesOf(move: Move): (Move | undefined)[] {
    const { futures, product } = this;
    const expired = futures.findLastIndex(({ lastTrade }) => lastTrade < 0);
    const nearest = product
      ? Math.max(this.monthReaching(product, 0, expired + 1, false), (this.deliveries[expired] ?? 0) + 1)
      : expired + 1;
    return this.listed.map(({ delivery, lastTrade }) =>
      lastTrade < 0 ? undefined : contractMove(move, (product ? delivery : this.placeOf(delivery)) - nearest),
    );
  }

  /** The last time at which a contract is the prompt one. */
  private rollOf(lastTrade: number): number {
    const { quotes, market, locate } = this.asset;
    const rollDays = quotes.rollDays ?? this.product?.rollDays ?? 0;
    if (rollDays === 0) return lastTrade;
    this.rolls ??= new Map();
    const known = this.rolls.get(lastTrade);
    if (known !== undefined) return known;
    const day = market.clock.day(lastTrade);
    if (day === undefined) {
      const detail = `Business days cannot be counted back from ${lastTrade}: give each lastTrade as a calendar date.`;
      throw refusal("invalid-request", `${locate()}/rollDays`, detail);
    }
    const roll = market.clock.timeOfDay(this.asset.calendar.advance(day, -rollDays));
    this.rolls.set(lastTrade, roll);
    return roll;
  }

  private placeOf(delivery: number): number {
    const at = countUpTo(this.deliveries, delivery) - 1;
    return at >= 0 && this.deliveries[at] === delivery ? at : -1;
  }

  find(delivery: number): Future<A> | undefined {
    const at = this.placeOf(delivery);
    return at < 0 ? undefined : this.futures[at];
  }

  /** How many listed contracts have stopped being the prompt one before `time`. */
  rolledBy(time: number): number {
    let low = 0;
    for (let high = this.futures.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.rollOf(this.futures[middle].lastTrade) < time - SAME_TIME) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** `nearby` is 1 for the prompt contract. */
  nearbyAt(time: number, nearby: number): Nearby<A> {
    const { product, futures } = this;
    const next = this.rolledBy(time);
    if (!product) {
      const future = futures.at(next + nearby - 1);
      return {
        delivery: future?.delivery,
        future,
        until: next < futures.length ? this.rollOf(futures[next].lastTrade) : Infinity,
      };
    }
    const prompt = this.monthReaching(product, time, next, true);
    const delivery = prompt + nearby - 1;
    return { delivery, future: this.find(delivery), until: this.rollOf(this.lastTradeOf(product, prompt)) };
  }

  private lastTradeOf(product: Product, delivery: number): number {
    return this.find(delivery)?.lastTrade ?? this.asset.market.clock.timeOfDay(product.lastTrade(delivery));
  }

  /** The first month, listed or not, whose last trade or roll is not before `time`. `next` is the place of the first listed. */
  private monthReaching(product: Product, time: number, next: number, byRoll: boolean): number {
    const { clock } = this.asset.market;
    const today = clock.checked(clock.today, "of a contract", () => `${this.asset.locate()}/product`);
    // No rule lets a contract trade past its own month, but a lastTrade given outright may.
    let delivery = Math.min(monthOf(today + Math.floor(time * DAYS_A_YEAR) - 1), this.deliveries.at(next) ?? Infinity);
    for (; ; delivery++) {
      const lastTrade = this.lastTradeOf(product, delivery);
      if ((byRoll ? this.rollOf(lastTrade) : lastTrade) >= time - SAME_TIME) return delivery;
    }
  }

  /** The longest that a date should wait for its prompt contract to roll, in a list with no month missing. */
  get longestWait(): number {
    if (this.builtLongestWait === undefined) {
      const { futures } = this;
      const spacings = futures.slice(1).map(({ lastTrade }, k) => lastTrade - futures[k].lastTrade);
      spacings.sort((a, b) => a - b);
      const median = (spacings[(spacings.length - 1) >> 1] + spacings[spacings.length >> 1]) / 2;
      this.builtLongestWait =
        spacings.length === 0
          ? LONE_WAIT_DAYS / DAYS_A_YEAR
          : Math.min(LONGEST_WAIT_DAYS / DAYS_A_YEAR, MOST_SPACINGS * median);
    }
    return this.builtLongestWait;
  }
}
