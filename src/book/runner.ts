// The one runner for books: an admitted book's items, valued on its own market or on others. Any thread may be asked for
// any of this, in any order, and gives the same bits.

import { heartbeat } from "../engines/heartbeat.js";
import type { Market } from "../market/market.js";
import { inFull } from "../pricer/engine.js";
import { priceOnAverage, priceTrade } from "../pricer/price.js";
import type { Item } from "../products/positions.js";
import type { Notice } from "../schema/notice.js";
import type { Option } from "../schema/option.js";
import { orRefusal, PricingError } from "../schema/problem.js";
import type { PriceSettings } from "../schema/requests.js";
import type { PriceResponse } from "../schema/responses.js";
import type { Scenario } from "../schema/scenario.js";
import type { Book } from "./admission.js";
import { Averages } from "./averages.js";
import { type Changed, Changes, type CloseStep } from "./changes.js";
import type { Pricing } from "./priced-average.js";
import { QuickUnits } from "./quick.js";
import { solvedStrike, withStrike } from "./solve.js";
import { type Units, type Value, valuePeriods } from "./values.js";

/** What a thread lends to the part of a book that it runs. */
export interface Turn {
  onPrice?: Pricing["onPrice"];
  /** Shared by the threads, so that each strike is solved once. By item: 0 until it is known, and NaN if there is none. */
  solved?: Float64Array;
}

export interface ItemValue {
  sum: Value;
  item: Item;
  /** The strike that it sought. */
  strike: number | undefined;
}

/** A run of items ends at this many nanoseconds of estimated work, or this many items. */
const RUN = { work: 25e6, items: 200 };

/** Where each run starts, and where the last ends. */
export function runsOf({ entries }: Book): number[] {
  const ends = [0];
  let work = 0;
  for (const [place, entry] of entries.entries()) {
    if (!(entry instanceof PricingError)) work += entry.work;
    if (work < RUN.work && place + 1 - ends[ends.length - 1] < RUN.items && place + 1 < entries.length) continue;
    ends.push(place + 1);
    work = 0;
  }
  return ends;
}

export class Runner {
  /** On the book's own market. */
  readonly averages: Averages;
  private solved: Float64Array;
  private latest: { scenario: Scenario; averages: Averages } | undefined;
  private quick: QuickUnits | undefined;
  private changes: Changes | undefined;

  constructor(
    readonly book: Book,
    private readonly pricing: Pricing,
  ) {
    this.averages = new Averages(book.market, pricing);
    this.solved = new Float64Array(book.entries.length);
  }

  take({ onPrice, solved = this.solved }: Turn): void {
    this.pricing.onPrice = onPrice;
    this.solved = solved;
  }

  /** It throws the refusal of an entry that was not admitted. */
  private itemAt(place: number): Item {
    const entry = this.book.entries[place];
    if (entry instanceof PricingError) throw entry;
    heartbeat();
    return entry.item;
  }

  private solve(place: number, item: Item, warnings: Notice[]): number {
    const strike = orRefusal(() => solvedStrike(item, this.averages, warnings));
    this.solved[place] = strike instanceof PricingError ? Number.NaN : strike;
    if (strike instanceof PricingError) throw strike;
    return strike;
  }

  private units(): Units {
    if (!this.pricing.quick) return this.averages;
    if (this.quick) return this.quick;
    this.quick = new QuickUnits(this.averages);
    for (const entry of this.book.entries)
      if (!(entry instanceof PricingError) && entry.item.sought === undefined) this.quick.enter(entry.item.periods);
    return this.quick;
  }

  /** An item's value and risk, on the book's own market. */
  value(place: number): ItemValue {
    const sent = this.itemAt(place);
    const warnings = [...sent.warnings];
    const strike = sent.sought === undefined ? undefined : this.solve(place, sent, warnings);
    const item = strike === undefined ? sent : withStrike(sent, strike);
    // A solved deal is worth 0 by its options' own prices.
    const units = strike === undefined ? this.units() : this.averages;
    return { item, strike, sum: valuePeriods(item.periods, warnings, units) };
  }

  /** All that `/v1/price` says of an item that is one option. Only the latest scenario's averages are kept. */
  price(place: number, option: Option, settings: PriceSettings, scenario: Scenario | undefined): PriceResponse {
    const [{ settlement }] = this.itemAt(place).periods;
    const { book, pricing } = this;
    if (scenario && scenario !== this.latest?.scenario) {
      this.averages.forget();
      this.latest = { scenario, averages: new Averages(book.market.under(scenario), pricing) };
    }
    const averages = scenario && this.latest ? this.latest.averages : this.averages;
    // An average that serves one option is quicker in scratch memory.
    const response = book.workload.isShared(settlement)
      ? priceOnAverage(option, averages.of(settlement).forOptions, settings, inFull(pricing.limits))
      : priceTrade(option, averages.market, settings, inFull(pricing.limits));
    pricing.onPrice?.(response.method, settings.method);
    return response;
  }

  /** An item with its sought strike in place, unless it has none or was refused. */
  private struckAt(place: number): Item | undefined {
    const struck = orRefusal(() => {
      const item = this.itemAt(place);
      if (item.sought === undefined) return item;
      const strike = this.solved[place] === 0 ? this.solve(place, item, []) : this.solved[place];
      return Number.isNaN(strike) ? undefined : withStrike(item, strike);
    });
    return struck instanceof PricingError ? undefined : struck;
  }

  /** Each item's change in value from the book's own market to another. */
  changesOn(market: Market | PricingError, step?: CloseStep): Changed {
    if (!this.changes) {
      const items = this.book.entries.map((_, place) => this.struckAt(place)?.periods);
      // The options' own values and risks are of no more use.
      this.averages.forget();
      this.changes = new Changes(items, this.averages);
    }
    return this.changes.on(market, step);
  }
}
