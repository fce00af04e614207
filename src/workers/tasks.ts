// What passes between the event loop and a worker.
import type { Body } from "../schema/json.js";
import type { Problem } from "../schema/problem.js";
import type { PriceRequest } from "../schema/requests.js";
import type { PriceResponse } from "../schema/responses.js";
import type { BookKind } from "../service/book.js";
import type { Trial } from "../service/implied.js";
import type { Limits } from "../service/limits.js";
import type { AdmittedPrice } from "../service/price.js";

/** A task that has run this long hands back what it has done, so that other requests get their turn. */
export const SLICE_MS = 25;
/** A task that has run this long is in a long price. It is well over what a cold thread on a busy machine takes for a quote. */
export const LONG_MS = 250;

/** Prices by engine. A fallback is an `auto` price that was integrated. */
export interface Counts {
  expansion: number;
  integration: number;
  fallbacks: number;
}

/** A finished response, and what may be logged of it. */
export interface Answer {
  /** A book's comes in pieces. */
  json: string | Buffer[];
  counts: Counts;
  size: { trades: number; scenarios?: number; assets?: number; observations?: number };
}

/** A book that has passed its limits, in memory that all workers share. */
export interface BookPlan {
  id: string;
  kind: BookKind;
  text: Uint8Array;
  encoding: "latin1" | "utf16le";
  /** Where each trade's text starts and ends. */
  separators: Int32Array;
  /** What admitting the book found of each trade. */
  verdicts: Uint8Array;
  /** The next result to be worked on. Results count trade by trade within market by market. */
  cursor: Int32Array;
  trades: number;
  markets: number;
}

export interface PlannedBook {
  plan: BookPlan;
  scenarioIds: (string | number)[];
  withGreeks: boolean;
  responseBytes: number;
  /** The size of `text`, if that is not the body itself. */
  copiedBytes: number;
}

export interface BookSlice {
  indices: number[];
  results: string[];
  /** NaN for a trade that failed. */
  prices: number[];
  counts: Counts;
  /** The result that gave way, with which the lane's next slice must start. */
  unfinished?: number;
}

export interface Tasks {
  /** Returns undefined if it gave way. */
  price(input: { body: Body }): Answer | undefined;
  planBook(input: { body: Body; kind: BookKind }): PlannedBook;
  priceSlice(input: { plan: BookPlan; first: number | undefined }): BookSlice;
  /** Returns the trials made so far if it has not finished. */
  implied(input: { body: Body; trials: Trial[] }): Answer | Trial[];
}

export interface Task {
  name: keyof Tasks;
  input: Parameters<Tasks[keyof Tasks]>[0];
  ticket: number;
  mayRunLong: boolean;
}

export interface WorkerData {
  limits: Limits;
  mustGiveWay: Int32Array;
}

/** A thrown error loses its class between threads, so a refusal travels as data. */
export type TaskResult<T> = { value: T; wasLong: boolean } | { problem: Problem };

export function emptyCounts(): Counts {
  return { expansion: 0, integration: 0, fallbacks: 0 };
}

export function addCounts(total: Counts, part: Counts): void {
  total.expansion += part.expansion;
  total.integration += part.integration;
  total.fallbacks += part.fallbacks;
}

export function countPrice(counts: Counts, used: PriceResponse["method"], asked: PriceRequest["method"]): void {
  counts[used.name]++;
  if (used.name === "integration" && asked?.name !== "integration") counts.fallbacks++;
}

export function priceAnswer(
  { request, size: { assets, observations } }: AdmittedPrice,
  response: PriceResponse,
): Answer {
  const counts = emptyCounts();
  countPrice(counts, response.method, request.method);
  return { json: JSON.stringify(response), counts, size: { trades: 1, assets, observations } };
}
