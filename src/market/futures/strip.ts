// An asset's futures contracts or an index's months, and which of them is the prompt one when.
import { countUpTo } from "../../math/vector.js";
import { orRefusal, PricingError, refusal, show } from "../../schema/problem.js";
import { contractMove } from "../scenarios.js";
import { DAYS_A_YEAR, formatMonth, monthOf, parseMonth, SAME_TIME } from "../time/dates.js";
import { type Span, windowOf } from "../time/windows.js";
import type { SmileAsset } from "../volatility/surface.js";
import { Future } from "./future.js";
import type { PlainContract } from "./index-months.js";
import { PRODUCTS, type Product } from "./products.js";

/** The nearby contract of a date. */
export interface Nearby<A extends SmileAsset> {
  /** Its month, by the rule or from the list. Absent if there is no rule and the list has run out. */
  delivery: number | undefined;
  /** Absent if it is not listed. */
  future: Future<A> | undefined;
  /** The last time for which the answer is the same. */
  until: number;
}

/** A past date's prompt contract. */
export interface Prompt<A extends SmileAsset> extends Nearby<A> {
  /** The last trade of the contract before. After a roll and up to then, a front-month series may hold either. */
  lastBefore: number;
}

/** Which months there are and when each ends, listed or not: by a product, or by an index's windows. */
type MonthRule = Pick<Product, "lists" | "lastTrade">;

/** A wait for the prompt contract past these suggests that a month is missing from the list. */
const LONGEST_WAIT_DAYS = 100;
const LONE_WAIT_DAYS = 45;
const MOST_SPACINGS = 1.5;
/** No contract is the prompt one for less than this. */
const SHORTEST_TERM = 21 / DAYS_A_YEAR;

export class Strip<A extends SmileAsset = SmileAsset> {
  /** In the order of their months, which is that of their last trades. */
  readonly futures: Future<A>[];
  readonly product: Product | undefined;
  /** With none, the list is taken as complete. */
  readonly rule: MonthRule | undefined;
  /** This strip on the market that its prices were sent with. */
  private readonly sent: Strip<A>;
  private readonly deliveries: number[];
  /** Rolls by last trade, each counted back when first needed. */
  private rolls: Map<number, number> | undefined;
  private builtRanks: Map<number, number> | undefined;
  private builtLongestWait: number | undefined;

  /** On a market made from others, `prices` and `volatilities` are the strips that it takes those from. */
  constructor(
    private readonly asset: A,
    contracts: PlainContract[] = [],
    prices?: Strip<A>,
    volatilities = prices,
  ) {
    const { quotes, settles, calendar, move } = asset;
    this.sent = prices?.sent ?? this;
    this.product = quotes.product && PRODUCTS[quotes.product];
    this.rule = settles
      ? { lists: () => true, lastTrade: (month) => windowOf(settles, month, calendar).last }
      : this.product;
    const ranks = move.contracts && this.sent.ranks;
    this.futures = contracts.map((one, position) => {
      const before = prices?.byMonth(one.month);
      const rank = before && ranks?.get(before.delivery);
      const own = rank === undefined ? move : contractMove(move, rank);
      // A smile was cleaned on the market that it came from.
      const other = volatilities === prices ? undefined : volatilities?.byMonth(one.month);
      const smiled = one.smile && one.smile === other?.quotes.smile ? other : before;
      const inherited = before && smiled && { fixings: before.fixings, origin: smiled.origin };
      return new Future(asset, one, position, this.product, own, inherited);
    });
    this.futures.sort((a, b) => a.delivery - b.delivery);
    this.deliveries = prices?.deliveries ?? this.futures.map(({ delivery }) => delivery);
    if (!prices) this.checkOrder();
  }

  private checkOrder(): void {
    for (let k = 1; k < this.futures.length; k++) {
      const [before, future] = [this.futures[k - 1], this.futures[k]];
      if (before.delivery === future.delivery)
        throw refusal("invalid-request", `${future.locate()}/month`, `${future.month} is listed twice: keep one.`);
      if (future.lastTrade < before.lastTrade - SAME_TIME) {
        const detail = `${future.month} last trades on ${future.date}, before ${before.month} does, on ${before.date}: check their months and dates.`;
        const given = future.quotes.lastTrade === undefined ? before : future;
        throw refusal("invalid-request", `${given.locate()}/lastTrade`, detail);
      }
    }
  }

  /** By month: how many unexpired contracts stand before each. An expired one has no rank, and its quotes are never read. */
  private get ranks(): Map<number, number> {
    if (this.builtRanks) return this.builtRanks;
    const { futures, deliveries, rule } = this;
    const live = futures.findLastIndex(({ lastTrade }) => lastTrade < 0) + 1;
    const ranks = new Map<number, number>();
    let month = rule ? Math.max(this.monthReaching(rule, 0, live, false), (deliveries[live - 1] ?? 0) + 1) : 0;
    for (let k = live, rank = 0; k < futures.length; k++) {
      for (; rule && month < deliveries[k]; month++) if (rule.lists(month)) rank++;
      ranks.set(deliveries[k], rule ? rank : k - live);
    }
    this.builtRanks = ranks;
    return ranks;
  }

  find(delivery: number): Future<A> | undefined {
    const at = countUpTo(this.deliveries, delivery) - 1;
    return at >= 0 && this.deliveries[at] === delivery ? this.futures[at] : undefined;
  }

  byMonth(month: string): Future<A> | undefined {
    return this.find(parseMonth(month));
  }

  /** Of an index: a month's business days, by its own `window` or by the rule. */
  windowOf(month: number): Span {
    const { settles = "average", calendar } = this.asset;
    return this.find(month)?.quotes.index?.window ?? windowOf(settles, month, calendar);
  }

  /** Of an index: whether a month is not listed, and the nearest one that is, on either side, has its own `window`. */
  mayHaveOwnWindow(month: number): boolean {
    const next = countUpTo(this.deliveries, month);
    return !this.find(month) && [next - 1, next].some((place) => this.futures[place]?.quotes.window);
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

  /** The month that is `count` contracts later, or earlier. It passes over those that a product does not list. */
  monthAfter(month: number, count: number): number {
    let found = month;
    for (let left = Math.abs(count); left > 0; left--) {
      do found += Math.sign(count);
      while (this.product && !this.product.lists(found));
    }
    return found;
  }

  /** `nearby` is 1 for the prompt contract. */
  nearbyAt(time: number, nearby: number): Nearby<A> {
    const { rule, futures } = this;
    const next = this.rolledBy(time);
    if (!rule) {
      const future = futures.at(next + nearby - 1);
      return {
        delivery: future?.delivery,
        future,
        until: next < futures.length ? this.rollOf(futures[next].lastTrade) : Infinity,
      };
    }
    const prompt = this.monthReaching(rule, time, next, true);
    const delivery = this.monthAfter(prompt, nearby - 1);
    const roll = this.rollOf(this.lastTradeOf(rule, prompt));
    // A listed month's own window cuts short that of an unlisted one.
    const opening = prompt === this.deliveries[next] ? Infinity : this.openingOf(next) - 1 / DAYS_A_YEAR;
    return { delivery, future: this.find(delivery), until: Math.min(roll, opening) };
  }

  /** When the window of the listed month at that place opens. Never, unless it is an index's. */
  private openingOf(place: number): number {
    const window = this.futures.at(place)?.quotes.index?.window;
    return window ? this.asset.market.clock.timeOfDay(window.first) : Infinity;
  }

  private lastTradeOf(rule: MonthRule, delivery: number): number {
    return this.find(delivery)?.lastTrade ?? this.asset.market.clock.timeOfDay(rule.lastTrade(delivery));
  }

  /** The first month, listed or not, whose last trade or roll is not before `time`. `next` is the place of the first listed. */
  private monthReaching(rule: MonthRule, time: number, next: number, byRoll: boolean): number {
    const { deliveries, asset } = this;
    const { clock } = asset.market;
    const field = this.product ? "product" : "settles";
    const today = clock.checked(clock.today, "of a contract", () => `${asset.locate()}/${field}`);
    if (this.openingOf(next) <= time + SAME_TIME) return deliveries[next];
    // No rule lets a contract trade past its own month, but a lastTrade given outright may.
    let delivery = Math.min(monthOf(today + Math.floor(time * DAYS_A_YEAR) - 1), deliveries.at(next) ?? Infinity);
    if (asset.settles && next > 0) delivery = Math.max(delivery, deliveries[next - 1] + 1);
    for (; ; delivery++) {
      if (!rule.lists(delivery)) continue;
      const lastTrade = this.lastTradeOf(rule, delivery);
      if ((byRoll ? this.rollOf(lastTrade) : lastTrade) >= time - SAME_TIME) return delivery;
    }
  }

  /** Undefined where it is not known: with no rule, a list need not reach back to a past date. */
  promptAt(time: number): Prompt<A> | undefined {
    const { rule, futures } = this;
    // A trade that is fully fixed needs no dates of its contracts, valid or not.
    const prompt = orRefusal(() => this.nearbyAt(time, 1));
    if (prompt instanceof PricingError || prompt.delivery === undefined) return undefined;
    const lastBefore = rule
      ? this.lastTradeOf(rule, this.monthAfter(prompt.delivery, -1))
      : futures[this.rolledBy(time) - 1]?.lastTrade;
    if (lastBefore === undefined && prompt.until - time > SHORTEST_TERM) return undefined;
    return { ...prompt, lastBefore: this.asset.settles ? -Infinity : (lastBefore ?? -Infinity) };
  }

  /** The calendar days on which a contract is the prompt one. */
  promptSpan(month: number): Span {
    const { rule, asset } = this;
    const rollDay = (delivery: number): number => {
      const future = this.find(delivery);
      const lastTrade = rule ? this.lastTradeOf(rule, delivery) : future?.lastTrade;
      if (lastTrade === undefined) {
        const detail = `${show(asset.name)} has no contract ${formatMonth(delivery)}, whose lastTrade bounds the days on which ${formatMonth(month)} is prompt: add that month to its contracts, or give the asset a product.`;
        throw refusal("missing-contract", `${asset.locate()}/contracts`, detail);
      }
      const day = asset.market.clock.day(this.rollOf(lastTrade));
      if (day !== undefined) return day;
      const detail = `A deal counts its pricing days from this day: give it as "YYYY-MM-DD".`;
      throw refusal("invalid-request", `${future?.locate()}/lastTrade`, detail);
    };
    const last = rollDay(month);
    return { first: rollDay(this.monthAfter(month, -1)) + 1, last };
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
