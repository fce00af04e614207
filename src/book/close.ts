// Why a book's value moved since an earlier market. Each step towards today's is one more market for a runner, on the book as
// it stood then.

import { type Step, type Steps, stepsBetween } from "../market/close.js";
import type { Market } from "../market/market.js";
import { parseDay } from "../market/time/dates.js";
import { expandDeal } from "../products/expand.js";
import type { Item, Period } from "../products/positions.js";
import { legsOf, type Settlements } from "../products/settlement.js";
import type { Deal } from "../schema/deal.js";
import type { Profit } from "../schema/deal-responses.js";
import type { OpenMarket } from "../schema/market.js";
import type { Notice } from "../schema/notice.js";
import { finite, orRefusal, PricingError } from "../schema/problem.js";
import { admitItems, type Book } from "./admission.js";
import type { Averages } from "./averages.js";
import type { Changed } from "./changes.js";
import type { Pricing } from "./priced-average.js";
import { Runner, type Turn } from "./runner.js";
import { type Value, valuePeriods } from "./values.js";
import { Workload } from "./workload.js";

const NOTHING: Item = { periods: [], paid: [], warnings: [] };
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

/** Runs work on the previous market, whose refusals must point into it. */
function onPrevious<T>(work: () => T): T {
  const result = orRefusal(work);
  if (!(result instanceof PricingError)) return result;
  const faults = result.errors.map(({ pointer, detail }) => ({ pointer: intoPrevious(pointer), detail }));
  throw new PricingError(result.code, faults, result.range, result.setting);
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

/** A book on the previous market, and its changes from there to each step, which are found once for all its items. */
class Opening {
  readonly runner: Runner;
  private readonly changed = new Map<Step, Changed>();

  constructor(book: Book, pricing: Pricing) {
    this.runner = new Runner(book, pricing);
  }

  changeTo(step: Step, place: number): number {
    if (!this.changed.has(step)) this.changed.set(step, this.runner.changesOn(step.market, { only: step.asset }));
    const { changes, refusalOf } = this.changed.get(step) as Changed;
    const refusal = Number.isFinite(changes[place]) ? undefined : refusalOf(place);
    if (refusal) throw refusal;
    return changes[place];
  }
}

export class Close {
  /** What it adds to the book's work, in rough nanoseconds, and to the memory that a thread holds. */
  readonly work: number;
  readonly heldBytes: number;
  private readonly steps: Steps;
  /** The deals as they stood, and then those swaptions that have been decided since, as they stand now. */
  private readonly stood: Opening;
  private readonly decided: Opening;

  constructor(
    previous: OpenMarket,
    private readonly book: Book<Deal>,
    pricing: Pricing,
  ) {
    this.steps = onPrevious(() => stepsBetween(previous, book.market));
    const { opening } = this.steps;
    const { method, limits } = pricing;
    const deals = book.entries.map((one) => (one instanceof PricingError ? one : one.entry));
    const workload = new Workload(opening, { market: previous, method }, limits);
    const openingOf = (expand: (deal: Deal, settlements: Settlements) => Item): Opening =>
      new Opening(admitItems("deals", deals, expand, workload), { ...pricing, greeks: [] });
    this.stood = openingOf(expandDeal);
    this.decided = openingOf((deal, settlements) =>
      this.isDecided(deal) ? expandDeal(deal, settlements, book.market.clock.today) : NOTHING,
    );
    const plan = { valued: 1, changed: STEPS_AN_AVERAGE, isQuick: pricing.quick };
    this.work = workload.workOf(plan);
    this.heldBytes = workload.heldBytes(plan) + 8 * deals.length * this.steps.steps.length;
  }

  take({ onPrice }: Turn): void {
    for (const { runner } of [this.stood, this.decided]) runner.take({ onPrice });
  }

  private isNew({ tradeDate }: Deal): boolean {
    return tradeDate !== undefined && parseDay(tradeDate) > this.steps.opening.clock.today;
  }

  /** Whether it is a swaption that was an option then, and whose date has passed since. */
  private isDecided(deal: Deal): boolean {
    if ("option" in deal || !deal.exercise || this.isNew(deal)) return false;
    const day = parseDay(deal.exercise.date);
    return day >= this.steps.opening.clock.today && day < this.book.market.clock.today;
  }

  /** The steps that may change a deal, in order. One asset alone has no correlation. */
  private stepsOf(assets: string[], isDecided: boolean): Step[] {
    const read = this.steps.steps.filter(({ part, asset }) =>
      asset === undefined ? part === "time" || assets.length > 1 : assets.includes(asset),
    );
    // What was chosen shows in the first price, even if that price has not moved.
    return read.filter((step, k) => !step.isStill || (isDecided && k === 1));
  }

  /** `closing` is the deal's value today, with what it has paid since. The previous market's warnings go to `notices`. */
  profitOf(deal: Deal, place: number, closing: number, notices: Notice[]): Profit {
    const assets = assetsOf(deal, this.book.market);
    const pnl = noProfit(assets);
    if (this.isNew(deal)) return { ...pnl, profit: closing, new: closing };

    const stood = onPrevious(() => this.stood.runner.value(place).sum);
    notices.push(...noticesOfPrevious(stood.notices.folded(), notices));
    pnl.opening = finite(stood.value, "The opening value");
    pnl.profit = finite(closing - stood.value, "The profit");
    const isDecided = this.isDecided(deal);
    const [later, start] = isDecided
      ? [this.decided, onPrevious(() => this.decided.runner.value(place).sum.value)]
      : [this.stood, stood.value];
    const valueAfter = (step: Step): number =>
      step.part === "time"
        ? stood.value + onPrevious(() => this.stood.changeTo(step, place))
        : start + later.changeTo(step, place);

    const steps = this.stepsOf(assets, isDecided);
    let value = stood.value;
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
