// The work that a book comes to, and the memory that it takes.

import type { Market } from "../market/market.js";
import { holdToBudget, type Limits, marketWork, measureTrade, type SharedWork } from "../pricer/cost.js";
import { wantsAnyGreek } from "../pricer/risk.js";
import { type Item, isOption } from "../products/positions.js";
import type { Settlement } from "../products/settlement.js";
import type { OpenMarket } from "../schema/market.js";
import type { Method } from "../schema/method.js";
import type { PriceSettings } from "../schema/requests.js";
import type { Scenario } from "../schema/scenario.js";
import { bytesKept, MOST_KEPT_BYTES } from "./averages.js";
import { mayInterpolate } from "./interpolation.js";

/** The prices that a solve takes in each period, and that an average with many strikes takes at its nodes. */
const SOLVE_PRICES = 12;
const NODE_PRICES = 16;
/** Rough nanoseconds: to add one position into a sum, to write a byte, and to set up a market or word a refusal. */
const COST = { position: 20, byte: 10, market: 20_000, refusal: 20_000 };
const REFUSAL_BYTES = 500;
/** Held while a book is priced: for a position, and for an average. Changes take as much again, and so does `quick`. */
const HELD = { position: 100, average: 1000 };

/** All of a request but its trades or deals. */
export interface BookTerms extends PriceSettings {
  market: OpenMarket;
  scenarios?: Scenario[];
}

interface Measured {
  /** Nanoseconds for one price, bare and with Greeks. */
  bare: number;
  work: number;
  /** The same at a node, where futures take two dates for each contract. */
  node: number;
  /** One result on it. */
  resultBytes: number;
  entries: number;
  columns: number;
  /** How many calls and puts are on it. */
  options: number;
}

/** What a route wants of a book. */
export interface Plan {
  /** On how many markets each entry gets a result, and on how many more only a change in value. */
  valued: number;
  changed: number;
  isQuick?: boolean;
}

export class Workload {
  /** The entries' results on one market. */
  resultBytes = 0;
  private readonly measured = new Map<Settlement, Measured>();
  private readonly shared: SharedWork = new Map();
  private work = 0;
  private positions = 0;

  constructor(
    readonly market: Market,
    private readonly terms: BookTerms,
    readonly limits: Limits,
  ) {}

  private measure({ option }: Settlement, method: Method | undefined): Measured {
    const { terms, market, limits, shared } = this;
    const { greeks, explain } = terms;
    const full = measureTrade(option, market, { method, greeks, explain }, limits, shared);
    const bare = wantsAnyGreek(greeks) ? measureTrade(option, market, { method }, limits, shared) : full;
    const price = bare.work - COST.byte * bare.responseBytes;
    const onFutures = full.legs.every(({ asset }) => asset.strip);
    return {
      bare: price,
      node: onFutures ? price * Math.min((2 * full.assets) / full.observations, 1) : price,
      work: full.work - COST.byte * full.responseBytes,
      resultBytes: full.responseBytes,
      entries: full.observations * full.assets,
      columns: full.assets,
      options: 0,
    };
  }

  private measureOnce(settlement: Settlement): Measured {
    let size = this.measured.get(settlement);
    if (!size) {
      size = this.measure(settlement, this.terms.method);
      this.measured.set(settlement, size);
    }
    return size;
  }

  /** Whether more than one call or put is on an average. */
  isShared(settlement: Settlement): boolean {
    return (this.measured.get(settlement)?.options ?? 0) > 1;
  }

  /** Returns the item's own work. One that is over a limit by itself is refused, and adds nothing. */
  add({ periods, paid, sought }: Item, ownMethod: Method | undefined): number {
    const all = paid.length === 0 ? periods : [...periods, ...paid];
    if (all.length === 0) return 0;
    // Every period has the same kinds of position.
    const { positions } = all[0];
    let options = 0;
    for (const { kind } of positions) if (isOption(kind)) options++;
    const trials = sought !== undefined && isOption(positions[sought].kind) ? SOLVE_PRICES : 0;
    let work = COST.position * positions.length * all.length;
    let responseBytes = 0;
    for (const { settlement } of all) {
      const size = ownMethod ? this.measure(settlement, ownMethod) : this.measureOnce(settlement);
      work += options * size.work + trials * size.bare;
      responseBytes ||= size.resultBytes;
    }
    holdToBudget({ work: work + COST.byte * responseBytes, responseBytes }, this.limits);
    for (const { settlement } of all) this.measureOnce(settlement).options += options;
    this.work += work;
    this.positions += positions.length * all.length;
    this.resultBytes += responseBytes;
    return work;
  }

  addRefusal(): void {
    this.work += COST.refusal;
    this.resultBytes += REFUSAL_BYTES;
  }

  /** In rough nanoseconds. */
  workOf({ valued, changed, isQuick }: Plan): number {
    const { scenarios = [], method } = this.terms;
    let valueWork = this.work;
    let changeWork = COST.market + COST.position * this.positions;
    for (const { bare, work, options, node } of this.measured.values()) {
      const nodes = mayInterpolate(options, method) ? Math.min(options, NODE_PRICES) : undefined;
      // A forward takes a price of its own.
      if (options === 0) valueWork += work;
      if (isQuick && nodes) valueWork -= (options - nodes) * work;
      changeWork += nodes ? node * (1 + nodes) : bare * (1 + options);
    }
    return valued * valueWork + changed * changeWork + marketWork(this.market, scenarios, this.shared);
  }

  /** About the most memory that one thread needs, beside the request and the answer. */
  heldBytes({ changed, isQuick }: Plan): number {
    let kept = 0;
    for (const { options, entries, columns } of this.measured.values())
      kept += bytesKept(entries, options, columns, wantsAnyGreek(this.terms.greeks));
    const book = HELD.position * this.positions + HELD.average * this.measured.size;
    return Math.min(kept, MOST_KEPT_BYTES) + book * (1 + Number(changed > 0) + Number(isQuick === true));
  }

  /** Holds the whole to the limits, with any `more` work that the route has. */
  hold(plan: Plan, responseBytes: number, more = 0): void {
    holdToBudget({ work: this.workOf(plan) + more + COST.byte * responseBytes, responseBytes }, this.limits);
  }
}
