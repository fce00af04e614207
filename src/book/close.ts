// Why a book's value moved since an earlier market. Each step towards today's is one more market for a runner, on the book as
// it stood then.

import { type Step, type Steps, stepsBetween } from "../market/close.js";
import type { Market } from "../market/market.js";
import { parseDay } from "../market/time/dates.js";
import { expandDeal } from "../products/expand.js";
import type { Item, Period } from "../products/positions.js";
import { legsOf, type Settlement, Settlements } from "../products/settlement.js";
import type { Deal } from "../schema/deal.js";
import type { Profit } from "../schema/deal-responses.js";
import type { OpenMarket } from "../schema/market.js";
import type { Notice } from "../schema/notice.js";
import type { Option } from "../schema/option.js";
import { type Fault, finite, orRefusal, PricingError } from "../schema/problem.js";
import { admitItems, type Book } from "./admission.js";
import { Averages } from "./averages.js";
import type { Changed } from "./changes.js";
import type { Pricing } from "./priced-average.js";
import { Runner, type Turn } from "./runner.js";
import { type Value, valuePeriods } from "./values.js";
import { Workload } from "./workload.js";

/** An average is changed by about this many steps: time, its price, its volatility, and correlation. */
const STEPS_AN_AVERAGE = 4;

export function noProfit(assets: string[]): Profit {
  const zeros = (): Record<string, number> => Object.fromEntries(assets.map((name) => [name, 0]));
  return { opening: 0, profit: 0, new: 0, time: 0, price: zeros(), volatility: zeros(), correlation: 0, rate: 0 };
}

/** What has been paid counts at its amount, with no discount for the hours to today's close. */
export function valuePaid(paid: Period[], averages: Averages): Value {
  const sum = valuePeriods(paid, [], averages);
  return { ...sum, value: sum.cashFlows.reduce((total, cashFlow) => total + cashFlow, 0) };
}

function intoPrevious(pointer: string): string {
  return pointer.replace(/^\/market(?=\/|$)/, "/previous");
}

/** A fault in a deal's own field does not show which market it is on, so one that does goes before it. */
function faultsOnPrevious({ code, errors }: PricingError): Fault[] {
  const faults = errors.map(({ pointer, detail }) => ({ pointer: intoPrevious(pointer), detail }));
  if (faults[0].pointer !== errors[0].pointer) return faults;
  const pointer = code === "unknown-asset" ? "/previous/assets" : "/previous";
  const detail = `On the previous market: ${faults[0].detail} If the deal was traded since, give its tradeDate.`;
  return [{ pointer, detail }, ...faults];
}

/** Runs work on the previous market, whose refusals must point into it. */
function onPrevious<T>(work: () => T): T {
  const result = orRefusal(work);
  if (!(result instanceof PricingError)) return result;
  throw new PricingError(result.code, faultsOnPrevious(result), result.range, result.setting);
}

/** What the previous market has to say that today's has not. */
function noticesOfPrevious(notices: Notice[], todays: Notice[]): Notice[] {
  return notices
    .filter(({ code, subject }) => !todays.some((told) => told.code === code && told.subject === subject))
    .map((notice) => ({
      ...notice,
      ...(notice.pointer && { pointer: intoPrevious(notice.pointer) }),
      others: `${notice.others ?? ""} This is on the previous market.`,
    }));
}

/** A time in years and a `pastAverage` are as of one day, so on an earlier market they describe another option. */
function warnOfOneDay({ expiry, payment, averaging, legs }: Option, notices: Notice[]): void {
  const warn = (subject: string, mend: string): void => {
    const words = `The option has ${subject}, which is as of one day but is read on both markets, so its opening value and its profit are off: ${mend}.`;
    notices.push({ code: "unusual-input", subject, words });
  };
  const observed = [averaging, ...legs.map((leg) => leg.averaging)].flatMap((one): unknown[] => {
    const dates = one?.dates ?? [];
    return Array.isArray(dates) ? dates : "from" in dates ? [dates.from, dates.to] : [];
  });
  if ([expiry, payment, ...observed].some((date) => typeof date === "number"))
    warn("a time in years", "send calendar dates");
  if (legs.some(({ pastAverage }) => pastAverage !== undefined)) warn("a pastAverage", "send the asset's fixings");
}

/** Whether a step may change what reads these assets. One asset alone has no correlation. */
function reaches({ part, asset, isStill }: Step, assets: string[]): boolean {
  return !isStill && (asset === undefined ? part === "time" || assets.length > 1 : assets.includes(asset));
}

/** What a period observes, and when it pays. */
function scheduleOf({ option, paidOn, pricingDays }: Settlement): string {
  return JSON.stringify([option.legs, option.swap, paidOn ?? option.payment, pricingDays]);
}

export class Close {
  /** What it adds to the book's work, in rough nanoseconds, and to the memory that a thread holds. */
  readonly work: number;
  readonly heldBytes: number;
  private readonly steps: Steps;
  /** The deals as they stood, on the previous market. */
  private readonly stood: Runner;
  private readonly pricing: Pricing;
  /** Each is found once for the whole book. */
  private readonly changes = new Map<Step, Changed>();
  private readonly afresh = new Map<Step, { settlements: Settlements; averages: Averages }>();
  private readonly schedules = new Map<Settlement, string>();

  constructor(
    previous: OpenMarket,
    private readonly book: Book<Deal>,
    pricing: Pricing,
  ) {
    this.steps = onPrevious(() => stepsBetween(previous, book.market));
    this.pricing = { ...pricing, greeks: [] };
    const { method, limits } = pricing;
    const deals = book.entries.map((one) => (one instanceof PricingError ? one : one.entry));
    const workload = new Workload(this.steps.opening, { market: previous, method }, limits);
    this.stood = new Runner(admitItems("deals", deals, expandDeal, workload), this.pricing);
    const plan = { valued: 1, changed: STEPS_AN_AVERAGE, isQuick: pricing.quick };
    this.work = workload.workOf(plan);
    this.heldBytes = workload.heldBytes(plan) + 8 * deals.length * this.steps.steps.length;
  }

  take({ onPrice }: Turn): void {
    this.stood.take({ onPrice });
  }

  private isNew({ tradeDate }: Deal): boolean {
    return tradeDate !== undefined && parseDay(tradeDate) > this.steps.opening.clock.today;
  }

  private scheduleAt({ settlement }: Period): string {
    if (!this.schedules.has(settlement)) this.schedules.set(settlement, scheduleOf(settlement));
    return this.schedules.get(settlement) as string;
  }

  /** Whether a deal has other periods now: a swaption has been decided, or a window, a last trade or a holiday has moved. */
  private hasNewPeriods(before: Item, now: Item): boolean {
    const periods = [...now.paid, ...now.periods];
    return (
      periods.length !== before.periods.length ||
      periods.some((period, k) => this.scheduleAt(period) !== this.scheduleAt(before.periods[k]))
    );
  }

  /** Of a deal as it stood, from the previous market. */
  private changeTo(step: Step, place: number): number {
    if (!this.changes.has(step))
      this.changes.set(step, this.stood.changesOn(step.market, { reaches: (assets) => reaches(step, assets) }));
    const { changes, refusalOf } = this.changes.get(step) as Changed;
    const refusal = Number.isFinite(changes[place]) ? undefined : refusalOf(place);
    if (refusal) throw refusal;
    return changes[place];
  }

  /** With the periods that the step's own market gives it, those paid since the previous date among them. */
  private valueAfresh(deal: Deal, step: Step): number {
    const { settlements, averages } = this.afresh.get(step) ?? {
      settlements: new Settlements(step.market, this.steps.opening.clock.today),
      averages: new Averages(step.market, this.pricing),
    };
    this.afresh.set(step, { settlements, averages });
    const { periods, paid } = expandDeal(deal, settlements);
    return valuePeriods(periods, [], averages).value + valuePaid(paid, averages).value;
  }

  /** `closing` is the deal's value today, with what it has paid since. The previous market's warnings go to `notices`. */
  profitOf(deal: Deal, place: number, item: Item, closing: number, notices: Notice[]): Profit {
    const assets = assetsOf(deal, this.book.market);
    const pnl = noProfit(assets);
    if (this.isNew(deal)) return { ...pnl, profit: closing, new: closing };

    const stood = onPrevious(() => this.stood.value(place));
    notices.push(...noticesOfPrevious(stood.sum.notices.folded(), notices));
    if ("option" in deal && this.steps.opening.clock.today < this.book.market.clock.today)
      warnOfOneDay(deal.option, notices);
    pnl.opening = finite(stood.sum.value, "The opening value");
    pnl.profit = finite(closing - pnl.opening, "The profit");
    const isAfresh = !("option" in deal) && this.hasNewPeriods(stood.item, item);
    const valueAfter = (step: Step): number => {
      if (step.part === "time") return pnl.opening + onPrevious(() => this.changeTo(step, place));
      return isAfresh ? this.valueAfresh(deal, step) : pnl.opening + this.changeTo(step, place);
    };

    const steps = this.steps.steps.filter((step) => reaches(step, assets));
    let value = pnl.opening;
    for (const step of steps) {
      // The last step that changes anything ends on today's market, so no error of interpolation is left over.
      const next = step === steps.at(-1) && this.steps.isRestStill ? closing : valueAfter(step);
      const change = finite(next - value, "A part of the profit");
      if (step.part === "time" || step.part === "correlation") pnl[step.part] = change;
      else pnl[step.part][step.asset as string] = change;
      value = next;
    }
    pnl.rate = finite(closing - value, "A part of the profit");
    return pnl;
  }
}

/** The names of the assets that a deal reads, their currencies among them, in order. One that is paid off needs no quotes. */
function assetsOf(deal: Deal, market: Market): string[] {
  const names = ("option" in deal ? deal.option.legs : legsOf(deal)).flatMap(({ asset: name }) => {
    const asset = orRefusal(() => market.asset(name, () => ""));
    return asset instanceof PricingError || !asset.currency ? [name] : [name, asset.currency.name];
  });
  return [...new Set(names)].sort();
}
