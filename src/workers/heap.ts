// How much heap a worker needs, and how much memory the settings then allow.
import { totalmem } from "node:os";
import type { Limits } from "../pricer/cost.js";
import { SWELLING } from "../schema/json.js";
import { overLimit } from "../schema/problem.js";
import type { Bounds, Plan } from "./tasks.js";

const MIB = 2 ** 20;
/** The code, the small requests that stay open, and room to collect in. */
const RESTING_MB = 64;
/** For each byte of a body: what it may swell to, its text at two bytes a character, and its strings. */
const PER_BYTE = SWELLING + 5;

/** A thread that runs out of heap in one large allocation aborts the whole process, so it needs room for any body. */
export function leastHeapMb(maxBodyBytes: number): number {
  return RESTING_MB + Math.ceil((PER_BYTE * maxBodyBytes) / MIB);
}

export function largestBodyBytes(heapMb: number): number {
  return Math.floor(((heapMb - RESTING_MB) * MIB) / PER_BYTE);
}

/** What one request's values may take of a heap. */
export function roomBytes(heapMb: number): number {
  return SWELLING * largestBodyBytes(heapMb);
}

/** An answer's objects take about this many times its bytes, and a book's are all on one heap when its totals are made. */
const OBJECTS_PER_BYTE = 1.5;

/** What a request takes of a heap beside its body. Only a book of deals keeps its answer there. */
export function heapBytes({ heldBytes }: Plan, answerBytes: number): number {
  return heldBytes === undefined ? 0 : Math.ceil(heldBytes + OBJECTS_PER_BYTE * answerBytes);
}

/** Refuses an answer that is too large: as estimated, as its parts' results, or as it is written. */
export function holdAnswer(bytes: number, plan: Plan, { limits, roomBytes }: Bounds): void {
  const [most, heap, mend] = [limits.maxResponseBytes, heapBytes(plan, bytes), "split the request"];
  if (bytes > most) throw overLimit("", `The answer has reached ${bytes} bytes`, most, mend, "MAX_RESPONSE_BYTES");
  if (heap > roomBytes)
    throw overLimit(
      "",
      `The deals and their answer would take ${heap} bytes of heap`,
      roomBytes,
      mend,
      "WORKER_HEAP_MB",
    );
}

/** Node's own options, which override the limit of every thread. A percentage comes before a size, and the last counts. */
export function heapOption(options: string): { name: string; mb: number } | undefined {
  const memoryMb = Math.min(totalmem(), process.constrainedMemory() || Infinity) / MIB;
  for (const [name, unit] of [
    ["--max-old-space-size-percentage", memoryMb / 100],
    ["--max-old-space-size", 1],
  ] as const) {
    const given = [...options.replaceAll("_", "-").matchAll(new RegExp(`${name}[= ]([\\d.]+)`, "g"))].at(-1)?.[1];
    if (Number(given)) return { name, mb: Math.floor(Number(given) * unit) };
  }
  return undefined;
}

/** Beside its heap, a thread has a young generation, scratch memory and code. */
const THREAD_MB = 64;
/** Typed arrays, which no heap limit counts: a price's tables, for each observation and asset. */
const TABLE_BYTES = 80;
/** The main thread, the room kept for quotes, and buffers that are freed but not yet collected. */
const PROCESS_MB = 400;

/** The settings that decide how much memory is used. */
export type Sizes = Record<"WORKERS" | "WORKER_HEAP_MB" | "MAX_QUEUE_BYTES" | "MAX_BODY_BYTES", number> & {
  limits: Limits;
};

export function memoryBoundMb({ WORKERS, WORKER_HEAP_MB, MAX_QUEUE_BYTES, MAX_BODY_BYTES, limits }: Sizes): number {
  // A request that is alone may pass the limit. A thread has a copy of its body, and its results until they are joined.
  const oneRequest = MAX_BODY_BYTES + limits.maxResponseBytes;
  const buffers = Math.max(TABLE_BYTES * limits.maxObservations * limits.maxAssets, oneRequest);
  const thread = WORKER_HEAP_MB + THREAD_MB + Math.ceil(buffers / MIB);
  return (WORKERS + 1) * thread + Math.ceil(Math.max(MAX_QUEUE_BYTES, oneRequest) / MIB) + PROCESS_MB;
}
