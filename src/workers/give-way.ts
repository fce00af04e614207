// A worker's side of the scheduler. A price that gives way is started again later, and so comes out the same.
import { onHeartbeat } from "../engines/heartbeat.js";
import type { Size } from "../service/budget.js";
import { LONG_MS, type Task } from "./tasks.js";

class GaveWay extends Error {}

let current = { mayRunLong: true, wasLong: false };

/** Runs one task, and tells whether the task that follows it should be scheduled as a long one. */
export function takeTurn<T>(
  { ticket, mayRunLong }: Task,
  mustGiveWay: Int32Array,
  work: () => T,
): { value: T; wasLong: boolean } {
  const until = performance.now() + LONG_MS;
  current = { mayRunLong, wasLong: false };
  onHeartbeat(() => {
    if (Atomics.load(mustGiveWay, 0) === ticket && performance.now() > until) throw new GaveWay();
  });
  const value = work();
  return { value, wasLong: current.wasLong || performance.now() > until };
}

/** Gives way before starting on a price that is known to be long, so that none of its work is wasted. */
export function expectWork({ work }: Size): void {
  if (work > 1e6 * LONG_MS && !current.mayRunLong) throw new GaveWay();
}

/** The result of `work`, or undefined if it gave way. */
export function unlessGivingWay<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GaveWay)) throw error;
    current.wasLong = true;
    return undefined;
  }
}
