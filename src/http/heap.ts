// How much heap a worker needs, and how much memory the settings then allow.
import type { Limits } from "../service/limits.js";
import type { PoolSettings } from "../workers/pool.js";

const MIB = 2 ** 20;
const RESTING_MB = 64;
const SWELLING = 20;

/**
 * A worker that runs out of heap in one large allocation aborts the whole process, so it needs room for the densest
 * bodies. Those, such as a million objects that each have a name of their own, swell about twentyfold.
 */
export function leastHeapMb(maxBodyBytes: number): number {
  return RESTING_MB + Math.ceil((SWELLING * maxBodyBytes) / MIB);
}

export function largestBodyBytes(heapMb: number): number {
  return Math.floor(((heapMb - RESTING_MB) * MIB) / SWELLING);
}

/** Node's own option, which overrides the limit of every thread. The last one given counts. */
export function heapOptionMb(options: string): number | undefined {
  const given = [...options.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1];
  return Number(given) || undefined;
}

/** Beside its heap, a thread has a young generation, scratch memory and code. */
const THREAD_MB = 64;
/** The main thread, the room kept for quotes, and buffers that are freed but not yet collected. */
const PROCESS_MB = 400;

export function memoryBoundMb(pool: PoolSettings, maxBodyBytes: number, limits: Limits): number {
  const { workers, workerHeapMb, maxQueueBytes } = pool;
  // A request that is alone may pass the limit, with its body, a copy of that at two bytes a character, and its answer.
  const held = Math.ceil(Math.max(maxQueueBytes, 3 * maxBodyBytes + limits.maxResponseBytes) / MIB);
  return (workers + 1) * (workerHeapMb + THREAD_MB) + held + PROCESS_MB;
}
