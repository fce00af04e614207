// What passes between the event loop and a thread.

import type { Limits } from "../pricer/cost.js";
import type { Trial } from "../pricer/implied/implied.js";
import type { Body } from "../schema/json.js";
import { ENGINE_NAMES, type Method, type UsedMethod } from "../schema/method.js";
import type { Problem } from "../schema/problem.js";
import type { SheetOptions, TableName } from "../schema/sheet.js";
import type { BookKind } from "../service/batch.js";

export type Kind = "price" | "implied" | BookKind | "deals" | "sheet";

/** What a request says in its query and headers. */
export interface Options {
  /** How to read a table. */
  reading?: SheetOptions;
  /** What to write of a book of deals, if not JSON: a workbook, or one table as CSV. */
  output?: "workbook" | TableName;
}

/** A price or a part that has run this long is a long one. It is well over what a cold thread on a busy machine takes for a quote. */
export const LONG_MS = 250;

/** Prices by engine. A fallback is an `auto` price that was integrated. */
export type Counts = Record<(typeof ENGINE_NAMES)[number] | "fallbacks", number>;

/** A finished response, and what may be logged of it. */
export interface Answer {
  content: string | Uint8Array[];
  counts: Counts;
  size: { trades?: number; scenarios?: number; assets?: number; observations?: number };
}

/** The results of the parts that one task ran. They are packed, so that the event loop's heap never holds them. */
export interface Slice {
  firstPart: number;
  parts: number;
  bytes: Uint8Array;
}

/** A place in a request's `signals`: the next part that no thread has taken. */
export const NEXT_PART = 0;
/** The same: 1 once nobody wants the answer. */
export const HAS_ENDED = 1;
/** The same: how long a part may keep the spare thread, in milliseconds, while others wait for it. Otherwise 0. */
export const ALLOWANCE = 2;

/** What a thread holds each request to. */
export interface Bounds {
  limits: Limits;
  roomBytes: number;
}

/** One turn of a request on a thread. */
export interface Task {
  id: number;
  kind: Kind;
  /** Left out for a thread that has the request open. */
  body: Body | undefined;
  options: Options;
  /** Shared by all threads. */
  signals: Int32Array;
  /** On the spare thread: how long the first price may take before it gives way. A worker's task never gives way. */
  patienceMs: number | undefined;
  /** A part that an earlier task left unfinished. */
  resume: number | undefined;
  /** For a book of deals, once its plan is known: a place for each deal's solved strike, shared by all threads. */
  solved: Float64Array | undefined;
  /** The prices that a solve has found so far. */
  trials: Trial[];
  /** Every part's result, if all that is left is to write the answer. */
  slices: Slice[] | undefined;
}

/** What is known of a request once it has been opened. */
export interface Plan {
  parts: number;
  size: Answer["size"];
  /** An estimate, which cannot know of refusals and warnings. */
  responseBytes: number;
  /** For a book of deals: what it keeps on a heap beside its body and its answer. */
  heldBytes?: number;
}

export interface Progress {
  plan?: Plan;
  counts: Counts;
  trials: Trial[];
  slice?: Slice;
  unfinished?: number;
  gaveWay?: boolean;
  answer?: { content: Uint8Array[]; size: Answer["size"] };
}

/** A thrown error loses its class between threads, so a refusal travels as data. */
export type Report = Progress | { problem: Problem } | { failure: Error };

const COUNTED = [...ENGINE_NAMES, "fallbacks"] as const;
const NONE = Object.fromEntries(COUNTED.map((name) => [name, 0])) as Counts;

export function emptyCounts(): Counts {
  return { ...NONE };
}

export function hasPrices(counts: Counts): boolean {
  return COUNTED.some((name) => counts[name] > 0);
}

export function addCounts(total: Counts, part: Counts): void {
  for (const name of COUNTED) total[name] += part[name];
}

export function countPrice(counts: Counts, used: UsedMethod, requested: Method | undefined): void {
  counts[used.name]++;
  if (used.name === "integration" && (requested?.name ?? "auto") === "auto") counts.fallbacks++;
}
