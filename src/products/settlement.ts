// What each period of a deal averages, and when it pays. Deals on the same terms share their periods' settlements.
import type { Asset } from "../market/asset.js";
import type { Market } from "../market/market.js";
import type { Calendar } from "../market/time/calendar.js";
import { DAYS_A_YEAR, formatDay, formatMonth, monthOf, SAME_TIME } from "../market/time/dates.js";
import { lifeOf } from "../model/payoff.js";
import type { PeriodDeal } from "../schema/deal.js";
import type { Leg, Option } from "../schema/option.js";
import { orRefusal, PricingError } from "../schema/problem.js";
import { ByAverage } from "./by-average.js";
import { businessDays, hasFixedToday, lastDayLeg, latestSettlement, type PricingDays } from "./pricing-days.js";
import type { Span } from "./tenor.js";

/** One average and its payment. */
export interface Settlement {
  /** A call on it, struck at 0. */
  option: Option;
  /** The first leg's. An option that was sent as one counts none. */
  pricingDays: number;
  /** Whether one of its pricing days is before today, or has its fixing. */
  hasBegun: boolean;
  /** The first month of its period. An option that was sent as one has none. */
  month?: string;
  /** The day of its payment, if that is past. Its option then pays today, so that it is worth its amount. */
  paidOn?: string;
}

/** With no calendar to count on, a lag is taken to be at most twice as many days, and this many more. */
const LONGEST_CLOSURE = 7;
/** No span is as many days long, so this makes one number of its two ends. */
const SPAN_KEY = 2 ** 17;

export function legsOf({ asset, legs }: PeriodDeal): Leg[] {
  return legs ?? [{ asset: asset as string, weight: 1 }];
}

function paidAlready(settlement: Settlement, paidOn: number, today: number): Settlement {
  const { option } = settlement;
  const averaging = option.averaging ?? { dates: [option.expiry] };
  const dueToday = { ...option, averaging, expiry: formatDay(today), payment: undefined };
  return { ...settlement, option: dueToday, paidOn: formatDay(paidOn) };
}

function settlementOfOption(sent: Option): Settlement {
  return { option: { ...sent, type: "call", strike: 0, quantity: undefined }, pricingDays: 0, hasBegun: false };
}

/** The periods of all deals that differ only in term, quantities and payoffs. */
export class PricingTerms {
  private readonly known = new Map<number, Settlement | undefined>();
  private readonly legs: Leg[];

  constructor(
    private readonly deal: PeriodDeal,
    private readonly market: Market,
    private readonly since: number,
    private readonly onNew: () => void,
  ) {
    this.legs = legsOf(deal);
  }

  /** Undefined for a period that was paid before `since`. */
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
    if (settlement.code === "invalid-schedule" || this.latestPayment(span) >= this.since) throw settlement;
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
    if (payment < this.since) return undefined;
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
    const settlement = { option, pricingDays: priced[0].days.count, hasBegun, month: formatMonth(monthOf(span.first)) };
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
    const { asset, legs, pricing, calendar, paymentLag, paymentCalendar } = deal;
    const key = JSON.stringify([asset, legs, pricing, calendar, paymentLag, paymentCalendar]);
    if (!this.terms.has(key)) this.terms.set(key, new PricingTerms(deal, this.market, this.since, () => this.count++));
    return this.terms.get(key) as PricingTerms;
  }

  /** Whether or not the option has been paid. */
  ofOption(sent: Option): Settlement {
    return this.options.get(sent, settlementOfOption);
  }

  /** Undefined for an option that was paid before `since`. */
  ofOptionDeal(sent: Option): Settlement | undefined {
    const { clock } = this.market;
    const life = orRefusal(() => lifeOf(sent, clock));
    if (!(life instanceof PricingError)) return this.ofOption(sent);
    if (life.code !== "expired") throw life;
    const time = clock.time(sent.payment ?? sent.expiry, () => "/option");
    const day = clock.today + Math.floor((time + SAME_TIME) * DAYS_A_YEAR);
    return day >= this.since ? paidAlready(settlementOfOption(sent), day, clock.today) : undefined;
  }
}
