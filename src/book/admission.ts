// Holds a book to the limits: by counting first, and then by the work that it comes to. Each entry may fail alone.

import { heartbeat } from "../engines/heartbeat.js";
import { Market } from "../market/market.js";
import { checkScenarios } from "../market/scenarios.js";
import type { Limits } from "../pricer/cost.js";
import type { Item } from "../products/positions.js";
import { Settlements } from "../products/settlement.js";
import type { Method } from "../schema/method.js";
import { orRefusal, overLimit, PricingError } from "../schema/problem.js";
import { type BookTerms, Workload } from "./workload.js";

/** For each of `maxTrades`: how many payoffs a book may have over all its periods, and how many different averages. */
const PAYOFFS_AN_ENTRY = 50;
const AVERAGES_AN_ENTRY = 5;

/** A request's list of trades or deals, and how to make an item of each. */
export interface Entries<Entry> {
  field: "trades" | "deals";
  sent: unknown[];
  /** An entry in its clean form, and about how many positions it comes to. It expands nothing. */
  read(sent: unknown, place: number, market: Market): { entry: Entry; count: number };
  expand(entry: Entry, settlements: Settlements): Item;
  /** The first day whose payments are wanted. By default it is today. */
  since?: number;
}

/** An entry may have a method of its own. */
interface Named {
  id: unknown;
  method?: Method;
}

export interface Admitted<Entry> {
  entry: Entry;
  item: Item;
  /** Rough nanoseconds, on the market as sent. */
  work: number;
}

export interface Book<Entry = unknown> {
  market: Market;
  /** In the order sent. */
  entries: (Admitted<Entry> | PricingError)[];
  /** The route holds it to the limits, with the markets and the answer that it wants. */
  workload: Workload;
}

function tooMany(field: string, what: string, most: number): PricingError {
  return overLimit(`/${field}`, `The book has ${what}`, most, "split it", "MAX_TRADES");
}

/** Expands entries that have been counted, on the workload's market. What was paid before the day `since` is left out. */
export function admitItems<Entry extends Named>(
  field: Entries<Entry>["field"],
  counted: (Entry | PricingError)[],
  expand: Entries<Entry>["expand"],
  workload: Workload,
  since?: number,
): Book<Entry> {
  const { market, limits } = workload;
  const settlements = new Settlements(market, since);
  const admit = (entry: Entry): Admitted<Entry> => {
    const item = expand(entry, settlements);
    return { entry, item, work: workload.add(item, entry.method) };
  };
  const entries = counted.map((entry) => {
    heartbeat();
    const admitted = entry instanceof PricingError ? entry : orRefusal(() => admit(entry));
    if (admitted instanceof PricingError) workload.addRefusal();
    const [count, most] = [settlements.count, AVERAGES_AN_ENTRY * limits.maxTrades];
    if (count > most) throw tooMany(field, `at least ${count} different averages`, most);
    return admitted;
  });
  return { market, entries, workload };
}

export function admitBook<Entry extends Named>(
  { field, sent, read, expand, since }: Entries<Entry>,
  terms: BookTerms,
  limits: Limits,
): Book<Entry> {
  if (sent.length > limits.maxTrades) throw tooMany(field, `${sent.length} ${field}`, limits.maxTrades);
  // A fault in the rate curve is every entry's, so it refuses the book.
  const market = new Market(terms.market);
  checkScenarios(terms.scenarios ?? [], market);
  let payoffs = 0;
  const counted = Array.from(sent, (one, place) =>
    orRefusal(() => {
      const { entry, count } = read(one, place, market);
      payoffs += count;
      return entry;
    }),
  );
  const most = PAYOFFS_AN_ENTRY * limits.maxTrades;
  if (payoffs > most) throw tooMany(field, `${payoffs} payoffs over all its periods`, most);
  return admitItems(field, counted, expand, new Workload(market, terms, limits), since);
}
