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
  /** The route closes it, with the markets and the answer that it wants. */
  workload: Workload;
}

export function admitBook<Entry extends { id: unknown; method?: Method }>(
  { field, sent, read, expand }: Entries<Entry>,
  terms: BookTerms,
  limits: Limits,
): Book<Entry> {
  const hold = (count: number, most: number, what: string): void => {
    if (count > most) throw overLimit(`/${field}`, `The book has ${what}`, most, "split it", "MAX_TRADES");
  };
  hold(sent.length, limits.maxTrades, `${sent.length} ${field}`);
  // A fault in the rate curve is every entry's, so it refuses the book.
  const market = new Market(terms.market);
  checkScenarios(terms.scenarios ?? [], market);

  const counted = Array.from(sent, (one, place) => orRefusal(() => read(one, place, market)));
  const payoffs = counted.reduce((total, one) => total + (one instanceof PricingError ? 0 : one.count), 0);
  hold(payoffs, PAYOFFS_AN_ENTRY * limits.maxTrades, `${payoffs} payoffs over all its periods`);

  const settlements = new Settlements(market);
  const workload = new Workload(market, terms, limits);
  const admit = (entry: Entry): Admitted<Entry> => {
    const item = expand(entry, settlements);
    return { entry, item, work: workload.add(item, entry.method) };
  };
  const entries = counted.map((one) => {
    heartbeat();
    const admitted = one instanceof PricingError ? one : orRefusal(() => admit(one.entry));
    if (admitted instanceof PricingError) workload.addRefusal();
    hold(settlements.count, AVERAGES_AN_ENTRY * limits.maxTrades, `at least ${settlements.count} different averages`);
    return admitted;
  });
  return { market, entries, workload };
}
