// An index's quotes made plain, once, on the market as sent: each month has its window, a quarter or a year is split into
// months, and a month under way is quoted by its balance.
import type { ContractQuotes } from "../../schema/futures.js";
import type { AssetQuotes } from "../../schema/market.js";
import type { Notice } from "../../schema/notice.js";
import { type PricingError, refusal, show } from "../../schema/problem.js";
import type { Settles } from "../../schema/products.js";
import { buildFixings, fixingFor, missingFixings } from "../fixings.js";
import { hasVolatility } from "../quote-rules.js";
import type { QuotedAsset } from "../quoted-asset.js";
import { WEEKDAYS } from "../time/calendar.js";
import { formatDay, formatMonth, monthOf, monthStart, parseDay, parseMonths } from "../time/dates.js";
import { openPart, type Span, windowOf } from "../time/windows.js";

/** What a month of an index has besides a contract's quotes. */
export interface IndexMonth {
  /** The place in the list sent of its own entry, or of its quarter's or year's. */
  position: number;
  /** From its first business day to its last. */
  window: Span;
  /** The share of those days that had not fixed. */
  openShare: number;
  /** Why its balance is not known. */
  fault: PricingError | undefined;
  /** What to tell each trade that reads its price. */
  notices: Notice[];
}

/** One month. On an index, `price` is its balance. */
export interface PlainContract extends ContractQuotes {
  index?: IndexMonth;
}

export interface PlainQuotes extends AssetQuotes {
  contracts?: PlainContract[];
  /** An index's contracts, as they were sent. */
  listed?: ContractQuotes[];
  /** The quarters and years that were dropped. */
  dropped?: Notice[];
}

/** A balance is doubted if, after this many fixings, it is this many times their range from the last. */
const LEAST_FIXINGS = 5;
const MOST_RANGES = 3;
const ROUNDING = 1e-9;

type Index = Pick<QuotedAsset, "name" | "market" | "calendar" | "fixings" | "locate"> & { settles: Settles };

/** A first-of-month index is published for its month, and is often dated the 1st. */
export function daysEarly(settles: Settles | undefined, day: number | undefined, window: () => Span): number {
  return settles === "first-of-month" && day === window().first ? day - monthStart(monthOf(day)) : 0;
}

/** What a window's fixings come to, up to today. */
interface Progress {
  /** The share of its days that have not fixed, and what the others add to its average. */
  openShare: number;
  fixedPart: number;
  fixed: number[];
  /** The days before today that lack a fixing, and those that have an earlier day's. */
  missing: number[];
  estimated: number[];
}

/** A month as it was listed, or as a longer quote gave it. */
class Month {
  readonly window: Span;

  constructor(
    private readonly index: Index,
    readonly delivery: number,
    public quotes: ContractQuotes,
    readonly position: number,
  ) {
    this.window = this.readWindow();
  }

  readonly locate = (): string => `${this.index.locate()}/contracts/${this.position}`;

  private readWindow(): Span {
    const { settles, calendar, market } = this.index;
    const { month, window } = this.quotes;
    market.clock.checked(monthStart(this.delivery), month, () => `${this.locate()}/month`);
    const dayOf = (field: "from" | "to", date: string): number =>
      market.clock.checked(parseDay(date), date, () => `${this.locate()}/window/${field}`);
    const span = window
      ? openPart({ first: dayOf("from", window.from), last: dayOf("to", window.to) }, calendar)
      : windowOf(settles, this.delivery, calendar);
    if (span && span.first <= span.last) return span;
    const detail = `The window of ${month} has no business day: check its from and to, and the asset's calendar.`;
    throw refusal("invalid-curve", `${this.locate()}/${window ? "window" : "month"}`, detail);
  }

  private progress(): Progress {
    const { index, window } = this;
    const { clock, quotes } = index.market;
    const progress: Progress = { openShare: 1, fixedPart: 0, fixed: [], missing: [], estimated: [] };
    if (window.first > clock.today) return progress;
    if (window.last < clock.today) return { ...progress, openShare: 0 };
    const series = [index, { fixings: buildFixings(this.quotes.fixings, clock, this.locate) }];
    const count = index.calendar.count(window.first, window.last);
    for (const day of index.calendar.list(window.first, clock.today)) {
      const isDue = day < clock.today;
      const found = fixingFor(
        { series, main: index, daysEarly: daysEarly(index.settles, day, () => window) },
        clock.withoutHours().timeOfDay(day),
        isDue && quotes.missingFixings === "previous",
      );
      if (found) progress.fixed.push(found.value);
      else if (isDue) progress.missing.push(day);
      if (found?.isEstimate) progress.estimated.push(day);
    }
    progress.openShare = (count - progress.fixed.length - progress.missing.length) / count;
    progress.fixedPart = progress.fixed.reduce((total, value) => total + value, 0) / count;
    return progress;
  }

  /** The whole window's average, if it is quoted. */
  get average(): number | undefined {
    const { price, balance } = this.quotes;
    if (balance === undefined) return price;
    const { fixedPart, openShare } = this.progress();
    return fixedPart + openShare * balance;
  }

  plain(): PlainContract {
    const { position, window } = this;
    const progress = this.progress();
    const { openShare, fixedPart, missing } = progress;
    const { balance, ...quotes } = this.quotes;
    const index: IndexMonth = { position, window, openShare, fault: undefined, notices: [] };
    if (quotes.price === undefined || openShare === 1 || openShare === 0)
      return { ...quotes, price: quotes.price ?? balance, index };
    if (missing.length > 0) return { ...quotes, index: { ...index, fault: this.refuseMissing(missing) } };
    const price = (quotes.price - fixedPart) / openShare;
    return { ...quotes, price, index: { ...index, notices: this.doubtsOf(price, progress) } };
  }

  private refuseMissing(days: number[]): PricingError {
    const { name, locate, calendar } = this.index;
    const instead = `The price of ${this.quotes.month} is its whole window's average, and a balance in its place needs no fixings.`;
    const series = { name: show(name), pointer: locate() };
    return missingFixings(series, days.map(formatDay), calendar === WEEKDAYS, instead);
  }

  private doubtsOf(balance: number, { fixed, estimated }: Progress): Notice[] {
    const { quotes, index } = this;
    const pointer = `${this.locate()}/price`;
    const notices: Notice[] = [];
    if (estimated.length > 0) {
      const words = ` is the average of ${quotes.month}. To find its balance, the latest fixing before stands in for ${estimated.length} that the asset lacks, from ${formatDay(estimated[0])}.`;
      notices.push({ code: "fixing-estimated", subject: index.name, pointer, words });
    }
    const last = fixed[fixed.length - 1];
    const range = fixed.reduce((a, b) => Math.max(a, b)) - fixed.reduce((a, b) => Math.min(a, b));
    if (fixed.length >= LEAST_FIXINGS && Math.abs(balance - last) > MOST_RANGES * range + ROUNDING * Math.abs(last)) {
      const words = ` is ${quotes.price} for the whole of ${quotes.month}, which puts the days that are left at ${balance.toPrecision(4)}, far from the last fixing, ${last}. Check that it is today's. If it is for those days alone, send it as balance.`;
      notices.push({ code: "unusual-input", subject: pointer, pointer, words });
    }
    return notices;
  }
}

function daysIn(month: number): number {
  return monthStart(month + 1) - monthStart(month);
}

/** Adds a quarter's or a year's months to those with shorter quotes. Returns why it cannot, if it cannot. */
function split(index: Index, quotes: ContractQuotes, position: number, known: Map<number, Month>): string | undefined {
  const { first, count } = parseMonths(quotes.month);
  const monthAt = (delivery: number): Month =>
    known.get(delivery) ?? new Month(index, delivery, { month: formatMonth(delivery) }, position);
  const months = Array.from({ length: count }, (_, k) => monthAt(first + k));
  if (months[0].window.first < index.market.clock.today) return "its first month has begun to fix. Quote its months";
  const open = months.filter(({ average }) => average === undefined);
  if (open.length === 0) return "each of its months has a shorter quote";

  const total = (list: Month[], priceOf: (month: Month) => number): number =>
    list.reduce((sum, month) => sum + daysIn(month.delivery) * priceOf(month), 0);
  const { price: mean, volatility, normalVolatility, smile } = quotes;
  const price =
    mean === undefined || open.length === count
      ? mean
      : mean + total(months, ({ average = mean }) => mean - average) / total(open, () => 1);
  for (const month of open) {
    const own = month.quotes;
    month.quotes = hasVolatility(own) ? { ...own, price } : { ...own, price, volatility, normalVolatility, smile };
    known.set(month.delivery, month);
  }
  return undefined;
}

/** It refuses windows that overlap. */
function inOrder(known: Map<number, Month>): Month[] {
  const months = [...known.values()].sort((a, b) => a.delivery - b.delivery);
  for (let k = 1; k < months.length; k++) {
    const [before, month] = [months[k - 1], months[k]];
    if (month.window.first > before.window.last) continue;
    const detail = `The window of ${month.quotes.month} opens on ${formatDay(month.window.first)}, and that of ${before.quotes.month} runs to ${formatDay(before.window.last)}: windows must follow each other, so check both.`;
    throw refusal("invalid-curve", `${(month.quotes.window ? month : before).locate()}/window`, detail);
  }
  return months;
}

export function plainIndex(index: Index, quotes: AssetQuotes): PlainQuotes {
  const { contracts } = quotes;
  if (!contracts) return quotes;
  const known = new Map<number, Month>();
  const longer: { one: ContractQuotes; position: number; count: number }[] = [];
  const seen = new Set<string>();
  for (const [position, one] of contracts.entries()) {
    if (seen.has(one.month))
      throw refusal(
        "invalid-request",
        `${index.locate()}/contracts/${position}/month`,
        `${one.month} is listed twice: keep one.`,
      );
    seen.add(one.month);
    const { first, count } = parseMonths(one.month);
    if (count === 1) known.set(first, new Month(index, first, one, position));
    else longer.push({ one, position, count });
  }
  // Before any fixing is read, as that bounds the days to go through.
  inOrder(known);
  const dropped: Notice[] = [];
  for (const { one, position } of longer.sort((a, b) => a.count - b.count)) {
    const why = split(index, one, position, known);
    const pointer = `${index.locate()}/contracts/${position}`;
    if (why)
      dropped.push({
        code: "quotes-dropped",
        subject: index.name,
        pointer,
        words: ` is ${one.month}, and is not read: ${why}.`,
      });
  }
  return { ...quotes, contracts: inOrder(known).map((month) => month.plain()), listed: contracts, dropped };
}
