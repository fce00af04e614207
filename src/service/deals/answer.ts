// The parts of a book's valuation, joined into its answer.

import { Hedge } from "../../book/hedge.js";
import { bookOf } from "../../products/refusals.js";
import type {
  DealResult,
  DealsResponse,
  DealsScenario,
  DealsTotal,
  FailedDeal,
  HedgeRow,
  PricedDeal,
} from "../../schema/deal-responses.js";
import { finite } from "../../schema/problem.js";
import type { Warning } from "../../schema/responses.js";
import { addGreeks } from "../totals.js";
import type { AdmittedDeals } from "./admit.js";
import { greeksNamed } from "./workload.js";

/** A run of deals on the market as sent. */
export interface ValuesPart {
  results: DealResult[];
  /** By deal: its deltas, if the hedge was asked for. */
  deltas: HedgeRow[][];
}

/** All deals under one scenario. */
export interface ScenarioPart {
  /** Not finite for a deal that failed. */
  changes: Float64Array;
  /** The first refusals, by the deal's position. */
  errors: Map<number, FailedDeal>;
  warnings: Warning[];
}

export type DealsPart = ValuesPart | ScenarioPart;

/** How many refusals a scenario lists. */
export const MOST_ERRORS = 5;

/** The positions of the deals in one total. */
type Group = number[];

function booksOf(sent: unknown[]): Map<string, Group> {
  const books = new Map<string, Group>();
  for (const [position, deal] of sent.entries()) {
    const book = bookOf(deal);
    if (book === undefined) continue;
    if (!books.has(book)) books.set(book, []);
    books.get(book)?.push(position);
  }
  return books;
}

/** Sums each group, but for one that lacks a deal, unless the request lets totals be partial. */
class Groups {
  private readonly all: Group;
  private readonly books: Map<string, Group>;

  constructor(
    sent: unknown[],
    private readonly isPartial: boolean,
  ) {
    this.all = Array.from(sent.keys());
    this.books = booksOf(sent);
  }

  sum<T>(
    has: (position: number) => boolean,
    add: (group: Group) => T,
  ): { all: T | undefined; books: Record<string, T> } {
    const one = (group: Group): T | undefined => {
      const present = group.filter(has);
      return present.length === group.length || this.isPartial ? add(present) : undefined;
    };
    const books = Array.from(this.books, ([name, group]) => [name, one(group)] as const);
    return {
      all: one(this.all),
      books: Object.fromEntries(books.filter(([, sum]) => sum !== undefined)) as Record<string, T>,
    };
  }
}

function totalOf(group: Group, { results, deltas }: ValuesPart, { request, market }: AdmittedDeals): DealsTotal {
  const deals = group.map((position) => results[position] as PricedDeal);
  const sum = (field: "value" | "errorEstimate" | "smileError"): number =>
    finite(
      deals.reduce((total, deal) => total + (deal[field] ?? 0), 0),
      "A total",
    );
  const total: DealsTotal = { value: sum("value"), errorEstimate: sum("errorEstimate") };
  if (deals.some(({ smileError }) => smileError !== undefined)) total.smileError = sum("smileError");
  if (greeksNamed(request).length > 0) {
    total.greeks = {};
    for (const { greeks = {} } of deals) addGreeks(total.greeks, greeks);
  }
  if (request.hedge) {
    const hedge = new Hedge();
    for (const position of group) hedge.add(deltas[position]);
    total.hedge = hedge.rows(market);
  }
  return total;
}

function scenarioOf(
  part: ScenarioPart,
  results: DealResult[],
  groups: Groups,
  byDeal: boolean,
): Omit<DealsScenario, "id"> {
  const { changes, warnings } = part;
  const has = (position: number): boolean => !("error" in results[position]) && Number.isFinite(changes[position]);
  const { all, books } = groups.sum(has, (group) =>
    finite(
      group.reduce((total, position) => total + changes[position], 0),
      "A change",
    ),
  );
  const lacking: number[] = [];
  for (let position = 0; position < results.length; position++) if (!has(position)) lacking.push(position);
  const errors = lacking.slice(0, MOST_ERRORS).map((position) => {
    const result = results[position];
    return "error" in result ? result : (part.errors.get(position) as FailedDeal);
  });
  return {
    ...(all !== undefined && { change: all }),
    books,
    ...(byDeal && { changes: Array.from(changes, (change, position) => (has(position) ? change + 0 : null)) }),
    failed: lacking.length,
    ...(errors.length > 0 && { errors }),
    warnings,
  };
}

export function answerOf(admitted: AdmittedDeals, parts: DealsPart[]): DealsResponse {
  const { deals, scenarios, partial = false, byDeal = false } = admitted.request;
  const runs = parts.filter((part) => "results" in part);
  const results = runs.flatMap((run) => run.results);
  const values = { results, deltas: runs.flatMap((run) => run.deltas) };
  const groups = new Groups(deals, partial);
  const { all, books } = groups.sum(
    (position) => !("error" in results[position]),
    (group) => totalOf(group, values, admitted),
  );
  const failed = results.filter((result) => "error" in result).length;
  const moved = parts.filter((part) => "changes" in part);
  return {
    results,
    priced: results.length - failed,
    failed,
    ...(all && { total: all }),
    books,
    ...(scenarios && {
      scenarios: scenarios.map(({ id }, k) => ({ id, ...scenarioOf(moved[k], results, groups, byDeal) })),
    }),
  };
}
