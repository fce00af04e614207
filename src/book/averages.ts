// A book's averages on one market, and what has been priced on them, kept within a bound on memory.

import type { Market } from "../market/market.js";
import { outsideScratch, withScratch } from "../math/vector.js";
import { movedTo, type Observations, observationsOf } from "../model/observations.js";
import type { Average } from "../model/resolve.js";
import type { Settlement } from "../products/settlement.js";
import { unlessRefused } from "../schema/problem.js";
import { PricedAverage, type Pricing, type Resolve, type Unit } from "./priced-average.js";

/** Past this, all is forgotten and worked out again, to the same bits. */
export const MOST_KEPT_BYTES = 32 * 2 ** 20;
/** Rough sizes: a resolved average and each entry of its tables; a unit, and the risk of each column in it. */
const BYTES = { average: 4000, entry: 80, unit: 250, column: 400 };

/** The most that is kept for one average with so many options. */
export function bytesKept(entries: number, options: number, columns: number, withRisk: boolean): number {
  return (
    BYTES.average + BYTES.entry * entries + (options + 1) * (2 * BYTES.unit + (withRisk ? BYTES.column * columns : 0))
  );
}

/**
 * V8 watches the first objects that each line makes. If they live long, as a kept average's do, that line allocates in the
 * old generation for good, and a scenario's averages, which die at once, then take a quarter longer. So this many of a
 * process's first averages of each kind are also resolved once for nothing.
 */
const rehearsals = { plain: 400, smiled: 400 };

function rehearse({ option }: Settlement, { market, smiled }: Average, resolve: Resolve): void {
  if (rehearsals[smiled ? "smiled" : "plain"]-- <= 0) return;
  const volatility = Object.fromEntries(option.legs.map(({ asset }) => [asset, Number.EPSILON]));
  unlessRefused(() => withScratch(() => resolve(observationsOf(option, market.under({ id: 0, volatility })))));
}

type Kind = "call" | "put" | "forward";

interface Kept extends Partial<Record<Kind, Map<number, Unit>>> {
  average: PricedAverage;
  observations: Observations | undefined;
}

export class Averages {
  private readonly kept = new Map<Settlement, Kept>();
  private bytes = 0;

  constructor(
    readonly market: Market,
    readonly pricing: Pricing,
  ) {}

  private keep<T extends Pick<Observations, "terms">>(make: () => T): T {
    const made = outsideScratch(make);
    this.bytes += BYTES.average + BYTES.entry * made.terms.times.length * made.terms.width;
    return made;
  }

  private keptFor(settlement: Settlement): Kept {
    if (this.bytes > MOST_KEPT_BYTES) this.forget();
    let kept = this.kept.get(settlement);
    if (!kept) {
      const { option } = settlement;
      const average = new PricedAverage(option, this.market, this.pricing, (resolve) => {
        const resolved = this.keep(() => resolve(observationsOf(option, this.market)));
        rehearse(settlement, resolved, resolve);
        return resolved;
      });
      kept = { average, observations: undefined, call: undefined, put: undefined, forward: undefined };
      this.kept.set(settlement, kept);
    }
    return kept;
  }

  forget(): void {
    this.kept.clear();
    this.bytes = 0;
  }

  of(settlement: Settlement): PricedAverage {
    return this.keptFor(settlement).average;
  }

  private observationsOn(market: Market, settlement: Settlement): Observations {
    if (market.movedFrom !== this.market) return observationsOf(settlement.option, market);
    const kept = this.keptFor(settlement);
    kept.observations ??= this.keep(() => observationsOf(settlement.option, this.market));
    return movedTo(market, kept.observations);
  }

  /** On another market. It is resolved in its caller's scratch memory, which is quicker, and must not outlive that. */
  on(market: Market, settlement: Settlement): PricedAverage {
    return new PricedAverage(settlement.option, market, this.pricing, (resolve) =>
      resolve(this.observationsOn(market, settlement)),
    );
  }

  /** A forward's is for a strike of 0, whatever `strike` is. */
  unit(settlement: Settlement, kind: Kind, strike: number): Unit {
    const kept = this.keptFor(settlement);
    kept[kind] ??= new Map();
    const key = kind === "forward" ? 0 : strike;
    let unit = kept[kind].get(key);
    if (!unit) {
      unit = kind === "forward" ? kept.average.forward() : kept.average.option(kind, strike, false);
      kept[kind].set(key, unit);
      const { risk, warnings } = unit;
      this.bytes += BYTES.unit * (1 + warnings.length);
      if (risk) this.bytes += BYTES.column * risk.levels.size + 8 * (risk.gamma.length + risk.correlation.length);
    }
    return unit;
  }
}
