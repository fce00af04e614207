// A book's averages on the market as sent, and what has been priced on them, kept within a bound on memory.

import type { Market } from "../../market/market.js";
import type { Settlement } from "../../products/settlement.js";
import type { DealPayoff } from "../../schema/deal.js";
import { AveragePricer, type Pricing, type Worth } from "./average-pricer.js";

/** Past this, all is forgotten and worked out again, to the same bits. */
export const MOST_KEPT_BYTES = 32 * 2 ** 20;
/** Rough sizes: a resolved average and each entry of its tables; a worth, and the risk of each column in it. */
const BYTES = { average: 4000, entry: 80, worth: 250, column: 400 };

/** The most that is kept for one average with so many options. */
export function bytesKept(entries: number, options: number, columns: number, withRisk: boolean): number {
  return (
    BYTES.average + BYTES.entry * entries + (options + 1) * (2 * BYTES.worth + (withRisk ? BYTES.column * columns : 0))
  );
}

interface Kept extends Record<DealPayoff["type"], Map<number, Worth>> {
  pricer: AveragePricer;
}

export class Averages {
  private readonly kept = new Map<Settlement, Kept>();
  private bytes = 0;

  /** `entries` gives the size of an average's tables. */
  constructor(
    private readonly market: Market,
    readonly pricing: Pricing,
    private readonly entries: (settlement: Settlement) => number,
  ) {}

  private keptFor(settlement: Settlement): Kept {
    if (this.bytes > MOST_KEPT_BYTES) this.forget();
    let kept = this.kept.get(settlement);
    if (!kept) {
      const pricer = new AveragePricer(settlement.option, this.market, this.pricing);
      kept = { pricer, call: new Map(), put: new Map(), swap: new Map() };
      this.kept.set(settlement, kept);
      this.bytes += BYTES.average + BYTES.entry * this.entries(settlement);
    }
    return kept;
  }

  forget(): void {
    this.kept.clear();
    this.bytes = 0;
  }

  pricerOf(settlement: Settlement): AveragePricer {
    return this.keptFor(settlement).pricer;
  }

  /** A swap's is for a strike of 0, whatever `strike` is. */
  worthOf(settlement: Settlement, type: DealPayoff["type"], strike: number): Worth {
    const kept = this.keptFor(settlement);
    const key = type === "swap" ? 0 : strike;
    let worth = kept[type].get(key);
    if (!worth) {
      worth = type === "swap" ? kept.pricer.swap() : kept.pricer.option(type, strike, false);
      kept[type].set(key, worth);
      const { risk, warnings } = worth;
      this.bytes += BYTES.worth * (1 + warnings.length);
      if (risk) this.bytes += BYTES.column * risk.levels.size + 8 * (risk.gamma.length + risk.correlation.length);
    }
    return worth;
  }
}
