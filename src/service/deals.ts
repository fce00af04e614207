// `POST /v1/deals`: the request, admitted, and run in parts that can go in any order and to any thread. Those are runs of
// deals, and then one for each scenario.

import { admitBook, type Book } from "../book/admission.js";
import { Close } from "../book/close.js";
import { Runner, runsOf, type Turn } from "../book/runner.js";
import { Groups } from "../book/totals.js";
import type { Market } from "../market/market.js";
import { Clock, parseDay } from "../market/time/dates.js";
import type { Limits } from "../pricer/cost.js";
import { expandDeal } from "../products/expand.js";
import type { Item } from "../products/positions.js";
import { failedDeal, labelOf } from "../products/refusals.js";
import { legsOf, type Settlements } from "../products/settlement.js";
import { tenorOf } from "../products/tenor.js";
import { type Deal, dealSchema } from "../schema/deal.js";
import type { DealsResponse, FailedDeal } from "../schema/deal-responses.js";
import { briefly, type Notice, Notices } from "../schema/notice.js";
import { finite, orRefusal, overLimit, PricingError, refusal } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import { type OpenDeals, openDealsSchema } from "../schema/requests.js";
import type { Scenario } from "../schema/scenario.js";
import { answerOf, type DealsPart, MOST_ERRORS, type ScenarioPart, type ValuesPart } from "./deals-answer.js";
import { greeksNamed, type ValuedDeal, valuedDeal } from "./deals-result.js";

export type { DealsPart };

const readRequest = reader(openDealsSchema);
const readDeal = reader(dealSchema);

/** A deal's warnings; its profit; a period; a scenario; a number as text, and as it is held meanwhile. */
const BYTES = { deal: 500, profit: 300, period: 200, scenario: 500, text: 24, double: 8 };

/** Past this many deals, a book would be mostly its market's warnings if each deal repeated them all. */
const LARGE_BOOK = 100;

/** A deal in its clean form, with the larger of its periods × payoffs and its months × legs. */
function countDeal(sent: unknown, place: number, market: Market, most: number): { entry: Deal; count: number } {
  const hold = (field: string, count: number, over: string): number => {
    if (count > most) throw overLimit(`/${field}`, `The deal has ${count} ${field}${over}`, most, "split it");
    return count;
  };
  for (const field of ["payoffs", "legs"]) {
    const list = (sent as Record<string, unknown> | null)?.[field];
    if (Array.isArray(list)) hold(field, list.length, "");
  }
  const entry = readDeal(sent, () => `/deals/${place}`);
  if ("option" in entry) return { entry, count: 1 };
  const periods = tenorOf(entry, market.clock).count;
  const months = entry.period ? tenorOf({ ...entry, period: "month" }, market.clock).count : periods;
  const payoffs = hold("payoffs", periods * entry.payoffs.length, " over all its periods");
  return { entry, count: Math.max(payoffs, hold("legs", months * legsOf(entry).length, " over all its months")) };
}

/** The first day whose payments the request wants, if that is not today. */
function sinceOf({ market: { valuationDate }, previous, paidSince }: OpenDeals): number | undefined {
  const invalid = (pointer: string, detail: string): Error => refusal("invalid-request", pointer, detail);
  if (!previous && !paidSince) return undefined;
  const [since, pointer] = previous ? [previous.valuationDate, "/previous/valuationDate"] : [paidSince, "/paidSince"];
  if (since === undefined) throw invalid(pointer, "The previous market has no date: add its valuationDate.");
  if (valuationDate === undefined)
    throw invalid("/market/valuationDate", `What was paid since ${since} needs today's date: add valuationDate.`);
  if (since > valuationDate) {
    const mend = previous ? "send the earlier market as previous" : "send an earlier date";
    throw invalid(pointer, `${since} is after today's valuationDate, ${valuationDate}: ${mend}.`);
  }
  if (paidSince !== undefined && paidSince !== since)
    throw invalid(
      "/paidSince",
      `With previous, cash counts from its date, ${since}, and not ${paidSince}: remove paidSince.`,
    );
  return Clock.at(valuationDate).checked(parseDay(since), since, () => pointer);
}

/** A strike solved on each market would make two deals of one. */
function expandBooked(deal: Deal, settlements: Settlements): Item {
  const sought = "option" in deal ? -1 : deal.payoffs.findIndex(({ strike }) => strike === "solve");
  if (sought < 0) return expandDeal(deal, settlements);
  const detail = "With previous, a profit needs the strike that was booked: send that, or remove previous.";
  throw refusal("invalid-request", `/payoffs/${sought}/strike`, detail);
}

/** About how long the answer will be. */
function bytesOf(
  { deals, scenarios = [], periods, byDeal, previous }: OpenDeals,
  { entries, workload }: Book,
  labels: string[],
): number {
  let dealBytes = workload.resultBytes + (BYTES.deal + (previous ? BYTES.profit : 0)) * deals.length;
  for (const entry of periods ? entries : [])
    if (!(entry instanceof PricingError))
      dealBytes += BYTES.period * ((entry.item.underlying ?? entry.item.periods).length + entry.item.paid.length);
  let scenarioBytes = BYTES.scenario + deals.length * (BYTES.double + (byDeal ? BYTES.text : 0));
  for (const label of labels) scenarioBytes += label.length + BYTES.text;
  // Each total is about the size of a deal.
  return Math.ceil(
    100 + dealBytes * (1 + (1 + labels.length) / (deals.length || 1)) + scenarios.length * scenarioBytes,
  );
}

export class DealsJob {
  readonly parts: number;
  readonly responseBytes: number;
  /** About the most that it holds on one thread, beside the request and the answer. */
  readonly heldBytes: number;
  readonly size: { trades: number; scenarios: number };
  private readonly book: Book<Deal>;
  private readonly groups: Groups;
  private readonly runner: Runner;
  private readonly close: Close | undefined;
  private readonly runs: number[];

  constructor(
    private readonly request: OpenDeals,
    limits: Limits,
  ) {
    const { deals, market, method, scenarios = [], hedge, quick, previous } = request;
    const greeks = hedge ? [...greeksNamed(request), "delta" as const] : greeksNamed(request);
    this.book = admitBook<Deal>(
      {
        field: "deals",
        sent: deals,
        read: (sent, place, market) => countDeal(sent, place, market, limits.maxObservations),
        expand: previous ? expandBooked : expandDeal,
        since: sinceOf(request),
      },
      { market, method, greeks, scenarios },
      limits,
    );
    const labels = (field: "book" | "counterparty"): (string | undefined)[] =>
      Array.from(deals, (deal) => labelOf(deal, field));
    this.groups = new Groups(labels("book"), labels("counterparty"), request.partial ?? false);
    this.responseBytes = bytesOf(request, this.book, this.groups.labels);
    const pricing = { method, greeks, limits, quick };
    this.runner = new Runner(this.book, pricing);
    this.close = previous && new Close(previous, this.book, pricing);
    const plan = { valued: 1, changed: scenarios.length, isQuick: quick };
    this.book.workload.hold(plan, this.responseBytes, this.close?.work);
    this.heldBytes = this.book.workload.heldBytes(plan) + (this.close?.heldBytes ?? 0);
    this.runs = runsOf(this.book);
    this.size = { trades: deals.length, scenarios: scenarios.length };
    this.parts = this.runs.length - 1 + scenarios.length;
  }

  run(part: number, turn: Turn = {}): DealsPart {
    const { runs, request } = this;
    this.runner.take(turn);
    this.close?.take(turn);
    if (part < runs.length - 1) return this.values(runs[part], runs[part + 1]);
    return this.scenario(request.scenarios?.[part - (runs.length - 1)] as Scenario);
  }

  /** Takes every part, in order. */
  finish(parts: DealsPart[]): DealsResponse {
    return answerOf(this.request, this.book.market, this.groups, parts);
  }

  private failed(place: number, error: PricingError): FailedDeal {
    return failedDeal(this.request.deals[place], place, error);
  }

  private few(notices: Notice[]): Notice[] | undefined {
    return this.size.trades > LARGE_BOOK ? briefly(notices) : undefined;
  }

  private values(from: number, to: number): ValuesPart {
    const results: (ValuedDeal | FailedDeal)[] = [];
    const inFull = new Notices();
    for (let place = from; place < to; place++) {
      const admitted = this.book.entries[place];
      const result =
        admitted instanceof PricingError
          ? admitted
          : orRefusal(() => valuedDeal(admitted.entry, place, this.runner, this.request, this.close));
      if (result instanceof PricingError) {
        results.push(this.failed(place, result));
        continue;
      }
      const few = this.few(result.notices);
      if (few) inFull.add(result.notices);
      results.push(few ? { ...result, notices: few } : result);
    }
    return { results, inFull: inFull.all };
  }

  private scenario(scenario: Scenario): ScenarioPart {
    const { changes, refusalOf, notices } = this.runner.changesOn(orRefusal(() => this.book.market.under(scenario)));
    const errors = new Map<number, FailedDeal>();
    for (let place = 0; place < changes.length && errors.size < MOST_ERRORS; place++) {
      if (Number.isFinite(changes[place])) continue;
      const error = refusalOf(place) ?? orRefusal(() => finite(changes[place], "The change"));
      errors.set(place, this.failed(place, error as PricingError));
    }
    return { changes, errors, notices: this.few(notices) ?? notices };
  }
}

/** Validates a request and holds it to the limits. */
export function openDeals(input: unknown, limits: Limits): DealsJob {
  return new DealsJob(readRequest(input), limits);
}

/** Prices a whole request on this thread. */
export function valueDeals(input: unknown, limits: Limits): DealsResponse {
  const job = openDeals(input, limits);
  return job.finish(Array.from({ length: job.parts }, (_, part) => job.run(part)));
}
