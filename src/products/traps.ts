// Deals that are valid, but more often a mistake than meant. Each warning says how to mend it, or to show that it is meant.
import type { Asset } from "../market/asset.js";
import { pricesIn } from "../market/quote-rules.js";
import { WEEKDAYS } from "../market/time/calendar.js";
import { formatDay, monthOf, monthStart, parseDay, parseMonth } from "../market/time/dates.js";
import type { PeriodDeal } from "../schema/deal.js";
import type { Notice } from "../schema/notice.js";
import { show } from "../schema/problem.js";
import type { PricedLeg } from "./pricing.js";
import { cutShort, endsOnFirst, type Tenor } from "./tenor.js";

/** A strike this many times from the price is probably in other units. */
const FARTHEST_STRIKE = 20;
/** Fewer pillars in months running may be chance. */
const FEWEST_MONTHLY_PILLARS = 3;

type DatedPeriod = { settlement: { month?: string } };

function unusual(subject: string, words: string): Notice {
  return { code: "unusual-input", subject, words };
}

/** Finds something of an asset's quotes once, however many legs and deals ask. */
function oncePerAsset<T>(find: (asset: Asset) => T): (asset: Asset) => T {
  const found = new WeakMap<Asset, T>();
  return (asset) => {
    if (!found.has(asset)) found.set(asset, find(asset));
    return found.get(asset) as T;
  };
}

/** As they were sent: a balance that is worked out magnifies a stale price. */
const pricesOf = oncePerAsset(({ quotes }) => {
  const prices = pricesIn({ ...quotes, contracts: quotes.listed ?? quotes.contracts });
  return {
    isQuoted: prices.length > 0,
    largest: prices.reduce((largest, price) => Math.max(largest, Math.abs(price)), 0),
    arePositive: prices.every((price) => price > 0),
  };
});

/** What a deal's strikes and premiums are expected to be. */
interface Scale {
  largestLeg: number;
  most: number;
  /** For a strike above 0. */
  least: number;
}

function scaleOf(legs: PricedLeg[]): Scale | undefined {
  const factors = legs.map(({ leg, asset }) => {
    const { currency } = asset();
    return currency && leg.conversion === "daily" ? [pricesOf(asset()), pricesOf(currency)] : [pricesOf(asset())];
  });
  if (!factors.flat().every(({ isQuoted }) => isQuoted)) return undefined;
  const sizes = legs.map(({ leg }, k) =>
    factors[k].reduce((size, { largest }) => size * largest, Math.abs(leg.weight)),
  );
  const largestLeg = sizes.reduce((largest, size) => Math.max(largest, size));
  // A differential may stand near 0, far from where it was struck.
  const isDifferential = ({ isIndex, asset }: PricedLeg): boolean => isIndex && !pricesOf(asset()).arePositive;
  if (largestLeg === 0 || legs.every(isDifferential)) return undefined;
  const [{ isIndex, pricing, asset }] = legs;
  const isOutright = legs.length === 1 && !isIndex && pricing !== "roll" && asset().shift === 0 && !asset().isNormal;
  // A wide basket is many times its largest leg.
  const most = Math.max(FARTHEST_STRIKE * largestLeg, 2 * sizes.reduce((total, size) => total + size));
  return { largestLeg, most, least: isOutright ? largestLeg / FARTHEST_STRIKE : 0 };
}

function withoutPricing({ asset }: PricedLeg): Notice | undefined {
  const { name, quotes, strip } = asset();
  const usual = strip?.product?.swapsPrice;
  const words = `${show(name)} has no pricing, so each month averages the prompt contract, which is mostly the next month's. A swap on ${quotes.product} usually settles on its own month's: set pricing to "${usual}", or to "average" if that is meant.`;
  return usual && unusual(`pricing of ${name}`, words);
}

function withoutCalendar({ asset, calendar, pricing }: PricedLeg): Notice | undefined {
  if (calendar() !== WEEKDAYS || pricing === "last-trade" || pricing === "option-expiry") return undefined;
  const { name } = asset();
  const words = `${show(name)} has no calendar, so it prices on every weekday, holidays included: give the asset a calendar, such as "NYMEX", or a product.`;
  return unusual(`calendar of ${name}`, words);
}

const monthsAsPillars = oncePerAsset(({ quotes: { forward }, locate }): Notice | undefined => {
  if (!Array.isArray(forward)) return undefined;
  const days = forward.map(({ date }) => (typeof date === "string" ? parseDay(date) : Number.NaN));
  const isFirst = (day: number): boolean => monthStart(monthOf(day)) === day;
  if (!days.every(isFirst) && !days.every((day) => isFirst(day + 1))) return undefined;
  const months = days.map(monthOf).sort((a, b) => a - b);
  const run = FEWEST_MONTHLY_PILLARS - 1;
  if (!months.some((month, k) => months[k + run] === month + run)) return undefined;
  const pointer = `${locate()}/forward`;
  const words = ` has one pillar a month, and is read as one price that drifts from each to the next. If each is a month's own quote, send them as contracts, with settles: "average" or the index's other rule.`;
  return { ...unusual(pointer, words), pointer };
});

function withoutOptionExpiry({ asset, pricing }: PricedLeg, periods: DatedPeriod[]): Notice | undefined {
  if (pricing !== "option-expiry") return undefined;
  const { name, strip } = asset();
  if (!strip || strip.product) return undefined;
  const month = periods
    .map(({ settlement }) => settlement.month as string)
    .find((month) => strip.find(parseMonth(month))?.quotes.optionExpiry === undefined);
  if (!month) return undefined;
  const words = `Nothing says when the options on ${month} of ${show(name)} expire, so its last trade stands in: give each contract its optionExpiry, or the asset a product.`;
  return unusual(`optionExpiry of ${name}`, words);
}

/** A month that is still to fix is refused if it is not listed. One that has fixed is read by the rule. */
function withoutWindow({ asset, isIndex }: PricedLeg, periods: DatedPeriod[]): Notice | undefined {
  if (!isIndex) return undefined;
  const { name, strip, settles } = asset();
  const month = periods[0].settlement.month as string;
  if (!strip?.mayHaveOwnWindow(parseMonth(month))) return undefined;
  const words = `${show(name)} lists a month with its own window, but not ${month}, which is therefore taken to settle by "${settles}": keep it in contracts, with any window, until it is paid.`;
  return unusual(`window of ${name}`, words);
}

/** The traps that need the market. What deals on the same legs share is found once. */
export class MarketTraps {
  private readonly ofLegs: Notice[];
  private readonly scale: Scale | undefined;

  constructor(
    { pricing, legs: sent }: PeriodDeal,
    private readonly legs: PricedLeg[],
  ) {
    const found = legs.flatMap((leg, k) => [
      (sent?.[k].pricing ?? pricing) ? undefined : withoutPricing(leg),
      withoutCalendar(leg),
      monthsAsPillars(leg.asset()),
    ]);
    this.ofLegs = found.filter((notice) => notice !== undefined);
    this.scale = scaleOf(legs);
  }

  warn(deal: PeriodDeal, periods: DatedPeriod[], warnings: Notice[]): void {
    for (const notice of this.ofLegs) warnings.push(notice);
    for (const leg of this.legs) {
      const notice = withoutOptionExpiry(leg, periods) ?? withoutWindow(leg, periods);
      if (notice) warnings.push(notice);
    }
    if (this.scale) warnOfUnits(deal, this.scale, warnings);
  }
}

/** The first of one number, or of one for each period, that is out of place. */
function findOdd(values: number | number[], isOdd: (value: number) => boolean): number | undefined {
  if (typeof values !== "number") return values.find(isOdd);
  return isOdd(values) ? values : undefined;
}

function warnOfUnits(
  { payoffs, premium = 0 }: PeriodDeal,
  { largestLeg, most, least }: Scale,
  warnings: Notice[],
): void {
  const level = (): string => `the deal's largest leg is quoted at up to ${Number(largestLeg.toPrecision(6))}`;
  for (const { strike } of payoffs) {
    if (strike === "solve") continue;
    const odd = findOdd(strike, (value) => Math.abs(value) > most || (value > 0 && value < least));
    if (odd === undefined) continue;
    const words = `A strike is ${odd}, but ${level()}. Send it in the units of the prices: cents for dollars is a common slip.`;
    warnings.push(unusual("strike", words));
    break;
  }
  const odd = findOdd(premium, (value) => Math.abs(value) > most);
  if (odd === undefined) return;
  const words = `The premium is ${odd} for each unit, but ${level()}. If that is a total, divide it by the deal's whole volume.`;
  warnings.push(unusual("premium", words));
}

/** The traps that need no market. */
export function dealTraps(deal: PeriodDeal, tenor: Tenor): Notice[] {
  const { to, premium = 0, payoffs, quantity, per = "period" } = deal;
  const warnings: Notice[] = [];
  if (endsOnFirst(deal)) {
    const words = `The term ends on ${to}, one day into that month. For the whole month, send to as "${to.slice(0, 7)}".`;
    warnings.push(unusual("to", words));
  }
  if (findOdd(premium, (amount) => amount > 0) && payoffs.every(({ side }) => side === "sell")) {
    const words =
      "The deal only sells, yet its premium is positive, so the book's owner pays it. One that is received is negative.";
    warnings.push(unusual("premium", words));
  }
  const short = per === "period" && typeof quantity === "number" && tenor.count > 1 && cutShort(tenor);
  if (short) {
    const words = `The period from ${formatDay(short.first)} to ${formatDay(short.last)} is cut short, yet each of the ${tenor.count} has the whole quantity. Send a quantity for each period, or one per "calendar-day".`;
    warnings.push(unusual("quantity", words));
  }
  return warnings;
}
