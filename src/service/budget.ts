// Measures a request, and holds it to the limits, before any schedule is expanded.
import { expansionCost } from "../engines/expansion/cost.js";
import { leastIntegrationCost } from "../engines/integration/plan.js";
import type { AssetQuotes, OpenMarket } from "../schema/market.js";
import type { Option } from "../schema/option.js";
import { type PricingError, refusal } from "../schema/problem.js";
import type { PriceSettings } from "../schema/requests.js";
import { countObservations } from "../trade/schedule.js";
import { wantsAnyGreek, wantsGreek } from "./greeks.js";
import { type Limits, NANOSECONDS } from "./limits.js";

export interface Size {
  observations: number;
  assets: number;
  /** Rough nanoseconds. For `auto` it counts the expansion alone. */
  work: number;
  responseBytes: number;
}

export function overLimit(pointer: string, what: string, limit: number, mend: string): PricingError {
  return refusal("limit-exceeded", pointer, `${what}, over the limit of ${limit}: ${mend}.`);
}

/** First-order Greeks cost about this many prices, and so does each of gamma's two bumps an asset. */
const ADJOINT_PRICES = 4;

function pillarCount(curve: unknown): number {
  return Array.isArray(curve) ? curve.length : 0;
}

export function measureTrade(option: Option, market: OpenMarket, settings: PriceSettings, limits: Limits): Size {
  const names = new Set<string>();
  let observations = 0;
  for (const leg of option.legs) {
    names.add(leg.asset);
    observations += countObservations(leg);
  }
  const assets = names.size;
  if (assets > limits.maxAssets)
    throw overLimit("/option/legs", `The trade has ${assets} assets`, limits.maxAssets, "use fewer");
  if (observations > limits.maxObservations)
    throw overLimit(
      "/option/legs",
      `The trade has ${observations} observations`,
      limits.maxObservations,
      "use fewer dates",
    );

  let pillars = 0;
  let entryBytes = 0;
  for (const name of names) {
    const quotes = market.assets[name] as AssetQuotes | null | undefined;
    pillars += pillarCount(quotes?.volatility) + pillarCount(quotes?.forward);
    entryBytes = Math.max(entryBytes, name.length + 26);
  }
  const { greeks, explain, method } = settings;
  const integrates = method?.name === "integration";
  const onePrice =
    (integrates ? leastIntegrationCost : expansionCost)(observations + 1, assets) + 20 * pillars * assets;
  let prices = 1;
  let responseBytes = 340 + (explain ? observations * (entryBytes + 100) : 0);
  if (wantsAnyGreek(greeks)) {
    const gamma = wantsGreek(greeks, "gamma");
    prices += integrates ? 2 : ADJOINT_PRICES * (gamma ? 1 + 2 * assets : 1);
    const matrices = Number(gamma) + Number(wantsGreek(greeks, "correlation"));
    responseBytes +=
      150 + entryBytes * assets * (2 + matrices * assets) + (wantsGreek(greeks, "buckets") ? 55 * pillars : 0);
  }
  return { observations, assets, work: onePrice * prices + 10 * responseBytes, responseBytes };
}

export function tooMuchWork(pointer: string, work: number, limits: Limits): PricingError {
  const what = `The request would take about ${Math.ceil(work / NANOSECONDS)} seconds of work`;
  return overLimit(pointer, what, limits.maxWorkSeconds, "split it, or ask for fewer dates, Greeks or points");
}

export function holdToBudget({ work, responseBytes }: Pick<Size, "work" | "responseBytes">, limits: Limits): void {
  if (work > limits.maxWorkSeconds * NANOSECONDS) throw tooMuchWork("", work, limits);
  if (responseBytes > limits.maxResponseBytes)
    throw overLimit(
      "",
      `The answer would be about ${responseBytes} bytes`,
      limits.maxResponseBytes,
      "split the request, or ask for fewer Greeks or no explanation",
    );
}
