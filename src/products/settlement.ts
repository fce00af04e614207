// What each period of a deal averages, and when it pays. Deals on the same terms share their periods' settlements.
import type { Asset } from "../market/asset.js";
import { findFixing } from "../market/fixings.js";
import { daysEarly } from "../market/futures/index-months.js";
import type { Market } from "../market/market.js";
import { DAYS_A_YEAR, formatDay, formatMonth, monthOf, SAME_TIME } from "../market/time/dates.js";
import type { Span } from "../market/time/windows.js";
import { lifeOf } from "../model/payoff.js";
import type { DealLeg, PeriodDeal } from "../schema/deal.js";
import type { DealOption } from "../schema/option.js";
import { orRefusal, PricingError, unlessRefused } from "../schema/problem.js";
import { ByAverage } from "./by-average.js";
import { observe, PRICING_RULES, type PricedLeg } from "./pricing.js";
import { checkLegs } from "./rules.js";
import { MarketTraps } from "./traps.js";

/** One average and its payment. */
export interface Settlement {
  /** A call on it, struck at 0. */
  option: DealOption;
  /** The first leg's. An option that was sent as one counts none. */
  pricingDays: number;
  /** Of any leg. An option that was sent as one has none. */
  firstDay?: number;
  /** Whether one of its pricing days is before today, or has its fixing. */
  hasBegun: boolean;
  /** The first month of its period. An option that was sent as one has none. */
  month?: string;
  /** The day of its payment, if that is past. Its option then pays today, so that it is worth its amount. */
  paidOn?: string;
}

/** With no calendar to count on, a lag is taken to be at most twice as many days, and this many more. */
const LONGEST_CLOSURE = 7;
/** No span is as many days long, so this makes one number of its two ends: a small one near today, which is the quickest key. */
const SPAN_KEY = 2 ** 17;

export function legsOf({ asset, legs }: PeriodDeal): DealLeg[] {
  return legs ?? [{ asset: asset as string, weight: 1 }];
}

function pricedLegs(deal: PeriodDeal, market: Market): PricedLeg[] {
  return legsOf(deal).map(({ pricing, ...leg }, k) => {
    const asset = (): Asset => market.asset(leg.asset, () => (deal.legs ? `/legs/${k}/asset` : "/asset"));
    const settles = unlessRefused(asset)?.settles;
    return {
      leg,
      deal,
      pricing: settles ?? pricing ?? deal.pricing ?? "average",
      isIndex: settles !== undefined,
      pointer: pricing ? `/legs/${k}/pricing` : "/pricing",
      asset,
      calendar: () => (deal.calendar ? market.calendars.get(deal.calendar, () => "/calendar") : asset().calendar),
    };
  });
}

/** A period has priced by its last day, and a month's contract by the last trade of any later one. */
function latestPricing({ pricing, asset }: PricedLeg, { first, last }: Span): number {
  const found = PRICING_RULES[pricing].isOwnContract && unlessRefused(asset);
  const later = found?.strip?.futures.find(({ delivery }) => delivery >= monthOf(first));
  return Math.min(last, (later && found?.market.clock.day(later.lastTrade)) ?? last);
}

/** For a leg whose pricing days start today. */
function hasFixedToday(asset: Asset, days: Span): boolean {
  const early = daysEarly(asset.settles, days.first, () => days);
  return [asset, ...(asset.strip?.futures ?? [])].some(({ fixings }) => findFixing(fixings, 0, early) >= 0);
}

function paidAlready(settlement: Settlement, paidOn: number, today: number): Settlement {
  const { option } = settlement;
  const averaging = option.averaging ?? { dates: [option.expiry] };
  const dueToday = { ...option, averaging, expiry: formatDay(today), payment: undefined };
  return { ...settlement, option: dueToday, paidOn: formatDay(paidOn) };
}

function settlementOfOption(sent: DealOption): Settlement {
  return { option: { ...sent, type: "call", strike: 0, quantity: undefined }, pricingDays: 0, hasBegun: false };
}

/** The periods of all deals that differ only in term, quantities and payoffs. */
export class PricingTerms {
  private readonly known = new Map<number, Settlement | undefined>();
  readonly legs: PricedLeg[];
  private foundTraps: MarketTraps | undefined;

  constructor(
    private readonly deal: PeriodDeal,
    private readonly market: Market,
    private readonly since: number,
    private readonly onNew: () => void,
  ) {
    this.legs = pricedLegs(deal, market);
    checkLegs(deal, this.legs);
  }

  /** For a deal with a period to value. */
  get traps(): MarketTraps {
    this.foundTraps ??= new MarketTraps(this.deal, this.legs);
    return this.foundTraps;
  }

  /** Undefined for a period that was paid before `since`. */
  settlementOf(span: Span): Settlement | undefined {
    const key = (span.first - this.market.clock.today) * SPAN_KEY + (span.last - span.first);
    let settlement = this.known.get(key);
    if (!settlement && !this.known.has(key)) {
      this.onNew();
      settlement = this.unlessPaid(span);
      this.known.set(key, settlement);
    }
    return settlement;
  }

  private paymentAfter(expiry: number): number {
    const { paymentCalendar: name, paymentLag = 0 } = this.deal;
    const calendar = name ? this.market.calendars.get(name, () => "/paymentCalendar") : this.legs[0].calendar();
    return paymentLag === 0 ? calendar.advance(expiry - 1, 1) : calendar.advance(expiry, paymentLag);
  }

  /** The last day on which a period could be paid, by what the market still says of it. */
  private latestPayment(span: Span): number {
    const { legs } = this;
    const { paymentLag = 0, calendar, paymentCalendar } = this.deal;
    const expiry = legs.reduce((latest, leg) => Math.max(latest, latestPricing(leg, span)), -Infinity);
    // One leg's last pricing day is open on its own calendar.
    if (paymentLag === 0 && legs.length === 1 && !PRICING_RULES[legs[0].pricing].isOwnContract && !paymentCalendar)
      return expiry;
    if (calendar || paymentCalendar) return this.paymentAfter(expiry);
    return unlessRefused(() => this.paymentAfter(expiry)) ?? expiry + 2 * paymentLag + LONGEST_CLOSURE;
  }

  /** A market may have dropped the quotes of a period that must have been paid, whatever its dates were. */
  private unlessPaid(span: Span): Settlement | undefined {
    const settlement = orRefusal(() => this.settle(span));
    if (!(settlement instanceof PricingError)) return settlement;
    if (settlement.code === "invalid-schedule" || this.latestPayment(span) >= this.since) throw settlement;
    return undefined;
  }

  private settle(span: Span): Settlement | undefined {
    const { margined, decimals } = this.deal;
    const { today } = this.market.clock;
    const observed = this.legs.map((leg) => observe(leg, span));
    const expiry = observed.reduce((latest, { last }) => Math.max(latest, last), -Infinity);
    const payment = this.paymentAfter(expiry);
    if (payment < this.since) return undefined;
    const option: DealOption = {
      type: "call",
      strike: 0,
      expiry: formatDay(expiry),
      payment: formatDay(payment),
      // The deal's own legs keep their places, so that a refusal's pointer leads to the right one.
      legs: [...observed.map(({ legs }) => legs[0]), ...observed.flatMap(({ legs }) => legs.slice(1))],
      margined: margined || undefined,
      decimals,
    };
    const settlement = {
      option,
      pricingDays: observed[0].days,
      firstDay: observed.reduce((earliest, { first }) => Math.min(earliest, first), Infinity),
      hasBegun: observed.some(
        (days, k) => days.first < today || (days.first === today && hasFixedToday(this.legs[k].asset(), days)),
      ),
      month: formatMonth(monthOf(span.first)),
    };
    return payment < today ? paidAlready(settlement, payment, today) : settlement;
  }
}

/** All the settlements of a book, each made once. */
export class Settlements {
  /** How many different periods have been worked out, paid ones included. */
  count = 0;
  private readonly terms = new Map<string, PricingTerms>();
  private readonly options = new ByAverage<Settlement>();

  /** What was paid before the day `since` is left out. */
  constructor(
    readonly market: Market,
    private readonly since: number = market.clock.today,
  ) {}

  termsOf(deal: PeriodDeal): PricingTerms {
    const { asset, legs, pricing, rollWeight, calendar, paymentLag, paymentCalendar, margined, decimals } = deal;
    const key = JSON.stringify([
      asset,
      legs,
      pricing,
      rollWeight,
      calendar,
      paymentLag,
      paymentCalendar,
      margined,
      decimals,
    ]);
    if (!this.terms.has(key)) this.terms.set(key, new PricingTerms(deal, this.market, this.since, () => this.count++));
    return this.terms.get(key) as PricingTerms;
  }

  /** Whether or not the option has been paid. */
  ofOption(sent: DealOption): Settlement {
    return this.options.get(sent, settlementOfOption);
  }

  /** Undefined for an option that was paid before `since`. */
  ofOptionDeal(sent: DealOption): Settlement | undefined {
    const { clock } = this.market;
    const life = orRefusal(() => lifeOf(sent, clock));
    if (!(life instanceof PricingError)) return this.ofOption(sent);
    if (life.code !== "expired") throw life;
    const time = clock.time(sent.payment ?? sent.expiry, () => "/option");
    const day = clock.today + Math.floor((time + SAME_TIME) * DAYS_A_YEAR);
    return day >= this.since ? paidAlready(settlementOfOption(sent), day, clock.today) : undefined;
  }
}
