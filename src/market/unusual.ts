// Inputs that are valid, but far more often a mistake than meant.
import type { Notice } from "../schema/notice.js";
import { show } from "../schema/problem.js";
import type { Asset } from "./asset.js";
import type { Curve } from "./curve.js";
import type { Market } from "./market.js";
import type { Underlying } from "./underlying.js";

const LARGEST_USUAL_RATE = 0.25;
/** A fixing this many times from its asset's level is probably in other units. */
const FARTHEST_FIXING = 10;

function unusualIn({ values }: Curve): number | undefined {
  for (let k = 0; k < values.length; k++) if (Math.abs(values[k]) > LARGEST_USUAL_RATE) return values[k];
  return undefined;
}

function percent(value: number): string {
  return `${Number((100 * value).toPrecision(4))}% a year`;
}

export function warnOfRate({ rate, quotes }: Market, warnings: Notice[]): void {
  const value = unusualIn(rate);
  if (value === undefined) return;
  const pointer = quotes.discountFactors ? "/market/discountFactors" : "/market/rate";
  const words = quotes.discountFactors
    ? ` implies a rate of ${percent(value)}. If these are rates, send them as rate.`
    : ` has ${value}, which is ${percent(value)}. If it is a percentage, divide it by 100; if a discount factor, send it in discountFactors.`;
  warnings.push({ code: "unusual-input", subject: pointer, pointer, words });
}

export function warnOfYield({ forwards, locate }: Underlying, warnings: Notice[]): void {
  const value = forwards.spot && unusualIn(forwards.curve);
  if (value === undefined) return;
  const pointer = `${locate()}/dividendYield`;
  const words = ` has ${value}, which is ${percent(value)}. If it is a percentage, divide it by 100; if cash, send it in dividends.`;
  warnings.push({ code: "unusual-input", subject: pointer, pointer, words });
}

/** Today's price, or the nearest quote to it. It is read from the quotes, which a fully fixed asset need not have. */
export function quotedPrice({ quotes: { spot, forward }, strip }: Asset): number | undefined {
  if (strip)
    return strip.futures.find(({ lastTrade, quotes }) => lastTrade >= 0 && quotes.price !== undefined)?.quotes.price;
  if (!Array.isArray(forward)) return spot ?? forward;
  return forward.reduce((first, pillar) => (pillar.date < first.date ? pillar : first)).value;
}

/** What is odd about a past price of a lognormal asset with no shift, if anything is. */
export function oddityOfFixing(asset: Asset, value: number, price: number | undefined): string | undefined {
  if (asset.shift !== 0 || asset.isNormal || asset.settles) return undefined;
  if (value === 0) return "If that stands for a missing price, mend it or leave it out.";
  if (price === undefined || (value < price * FARTHEST_FIXING && value > price / FARTHEST_FIXING)) return undefined;
  return `${show(asset.name)} is quoted at ${price}: check the units and the sign.`;
}
