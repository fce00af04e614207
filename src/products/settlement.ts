// What each period of a deal averages, and when it pays. Deals on the same terms share their periods' settlements.
import type { Asset } from "../market/asset.js";
import type { Market } from "../market/market.js";
import type { Calendar } from "../market/time/calendar.js";
import { formatDay } from "../market/time/dates.js";
import { lifeOf } from "../model/payoff.js";
import type { PeriodDeal } from "../schema/deal.js";
import type { Leg, Option } from "../schema/option.js";
import { orRefusal, PricingError } from "../schema/problem.js";
import { businessDays, hasFixedToday, lastDayLeg, latestSettlement, type PricingDays } from "./pricing-days.js";
import type { Span } from "./tenor.js";

/** One average and its payment, still to come. */
export interface Settlement {
  /** A call on it, struck at 0. */
  option: Option;
  /** The first leg's. An option that was sent as one counts none. */
  pricingDays: number;
  /** Whether one of its pricing days is before today, or has its fixing. */
  hasBegun: boolean;
}

/** With no calendar to count on, a lag is taken to be at most twice as many days, and this many more. */
const LONGEST_CLOSURE = 7;
/** No span is as many days long, so this makes one number of its two ends. */
const SPAN_KEY = 2 ** 17;

export function legsOf({ asset, legs }: PeriodDeal): Leg[] {
  return legs ?? [{ asset: asset as string, weight: 1 }];
}

/** The periods of all deals that differ only in term, quantities and payoffs. */
export class PricingTerms {
  private readonly known = new Map<number, Settlement | undefined>();
  private readonly legs: Leg[];

  constructor(
    private readonly deal: PeriodDeal,
    private readonly market: Market,
    private readonly onNew: () => void,
  ) {
    this.legs = legsOf(deal);
  }

  /** Undefined for a period that has been paid. */
  settlementOf(span: Span): Settlement | undefined {
    const key = span.first * SPAN_KEY + (span.last - span.first);
    if (!this.known.has(key)) {
      this.onNew();
      this.known.set(key, this.unlessPaid(span));
    }
    return this.known.get(key);
  }

  private assetOf(index: number): Asset {
    return this.market.asset(this.legs[index].asset, () => (this.deal.legs ? `/legs/${index}/asset` : "/asset"));
  }

  private calendarOf(index: number): Calendar {
    const { calendar } = this.deal;
    return calendar ? this.market.calendars.get(calendar, () => "/calendar") : this.assetOf(index).calendar;
  }

  private paymentAfter(expiry: number): number {
    const { paymentCalendar: name, paymentLag = 0 } = this.deal;
    const calendar = name ? this.market.calendars.get(name, () => "/paymentCalendar") : this.calendarOf(0);
    return paymentLag === 0 ? calendar.advance(expiry - 1, 1) : calendar.advance(expiry, paymentLag);
  }

  /** The last day on which a period could be paid, by what the market still says of it. */
  private latestPayment(span: Span): number {
    const { pricing = "average", paymentLag = 0, calendar, paymentCalendar } = this.deal;
    const expiry = this.legs.reduce((latest, _, index) => {
      const asset = pricing === "average" ? undefined : orRefusal(() => this.assetOf(index));
      return Math.max(latest, asset && !(asset instanceof PricingError) ? latestSettlement(asset, span) : span.last);
    }, -Infinity);
    // One leg's last pricing day is open on its own calendar.
    if (paymentLag === 0 && pricing === "average" && this.legs.length === 1 && !paymentCalendar) return expiry;
    if (calendar || paymentCalendar) return this.paymentAfter(expiry);
    const payment = orRefusal(() => this.paymentAfter(expiry));
    return payment instanceof PricingError ? expiry + 2 * paymentLag + LONGEST_CLOSURE : payment;
  }

  /** A market may have dropped the quotes of a period that must have been paid, whatever its dates were. */
  private unlessPaid(span: Span): Settlement | undefined {
    const settlement = orRefusal(() => this.settle(span));
    if (!(settlement instanceof PricingError)) return settlement;
    if (settlement.code === "invalid-schedule" || this.latestPayment(span) >= this.market.clock.today) throw settlement;
    return undefined;
  }

  private settle(span: Span): Settlement | undefined {
    const { pricing = "average", calendar } = this.deal;
    const { today } = this.market.clock;
    const priced = this.legs.map((leg, index): { leg: Leg; days: PricingDays } =>
      pricing === "average"
        ? { leg, days: businessDays(span, this.calendarOf(index)) }
        : lastDayLeg(leg, this.assetOf(index), span, pricing),
    );
    const expiry = priced.reduce((latest, { days }) => Math.max(latest, days.last), -Infinity);
    const payment = this.paymentAfter(expiry);
    if (payment < today) return undefined;
    const option: Option = {
      type: "call",
      strike: 0,
      expiry: formatDay(expiry),
      payment: formatDay(payment),
      legs: pricing === "average" ? this.legs : priced.map(({ leg }) => leg),
    };
    if (pricing === "average")
      option.averaging = {
        dates: { from: formatDay(span.first), to: formatDay(span.last), frequency: "daily", calendar },
      };
    const hasBegun = priced.some(
      ({ days: { first } }, index) => first < today || (first === today && hasFixedToday(this.assetOf(index))),
    );
    return { option, pricingDays: priced[0].days.count, hasBegun };
  }
}

/** All the settlements of a book, each made once. */
export class Settlements {
  /** How many different periods have been worked out, paid ones included. */
  count = 0;
  private readonly terms = new Map<string, PricingTerms>();
  private readonly options = new Map<string, Settlement>();

  constructor(readonly market: Market) {}

  termsOf(deal: PeriodDeal): PricingTerms {
    const { asset, legs, pricing, calendar, paymentLag, paymentCalendar } = deal;
    const key = JSON.stringify([asset, legs, pricing, calendar, paymentLag, paymentCalendar]);
    if (!this.terms.has(key)) this.terms.set(key, new PricingTerms(deal, this.market, () => this.count++));
    return this.terms.get(key) as PricingTerms;
  }

  /** Undefined for an option that has been paid. */
  ofOption(sent: Option): Settlement | undefined {
    const life = orRefusal(() => lifeOf(sent, this.market.clock));
    if (life instanceof PricingError) {
      if (life.code === "expired") return undefined;
      throw life;
    }
    const option: Option = { ...sent, type: "call", strike: 0, quantity: undefined };
    const key = JSON.stringify(option);
    if (!this.options.has(key)) this.options.set(key, { option, pricingDays: 0, hasBegun: false });
    return this.options.get(key);
  }
}
