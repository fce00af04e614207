// A thread's entry point. It keeps each request open until it is told to forget it, and runs one task at a time.
import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { onHeartbeat } from "../engines/heartbeat.js";
import { PricingError } from "../schema/problem.js";
import { holdAnswer } from "./heap.js";
import { buffersOf, encode, pack, type Results, unpack } from "./slices.js";
import {
  ALLOWANCE,
  type Bounds,
  countPrice,
  emptyCounts,
  HAS_ENDED,
  hasPrices,
  LONG_MS,
  NEXT_PART,
  type Progress,
  type Report,
  type Task,
} from "./tasks.js";
import { openWork, type Turn, type Work } from "./work.js";

/** A task that has run this long hands back what it has done, so that other requests get their turn. */
const SLICE_MS = 25;
/** A quick price has fewer heartbeats. It may only seem slow, on a cold thread, so it is given `LONG_MS` at least. */
const QUICK_BEATS = 8;
/** Beside a thread of normal priority, this leaves a worker a quarter of a core. */
const WORKER_NICENESS = 5;

class GaveWay extends Error {}
class SliceEnded extends Error {}

const { bounds, isSpare }: { bounds: Bounds; isSpare: boolean } = workerData;
try {
  // Workers stand back, so that the spare thread and the event loop get whole cores. Only Linux keeps a priority by thread.
  if (!isSpare && process.platform === "linux") setPriority(Math.min(getPriority() + WORKER_NICENESS, 19));
} catch {
  // A sandbox may forbid it, and the threads then share the cores evenly.
}

const open = new Map<number, Work>();

/**
 * Starts the clock for one step: opening a request, a part, or a solve's trial. A step that gives way is started again
 * later, and so comes out the same. `isUnproven` tells whether the task's patience still applies.
 */
function watch({ signals, patienceMs }: Task, isUnproven = () => false): void {
  const start = performance.now();
  let beats = 0;
  onHeartbeat(() => {
    if (Atomics.load(signals, HAS_ENDED)) throw new GaveWay();
    if (patienceMs === undefined) return;
    const elapsed = performance.now() - start;
    if (elapsed > (Atomics.load(signals, ALLOWANCE) || Infinity)) throw new GaveWay();
    const allowed = ++beats > QUICK_BEATS ? patienceMs : Math.max(patienceMs, LONG_MS);
    if (elapsed > allowed && isUnproven()) throw new GaveWay();
  });
}

/** Takes parts until they or the slice run out. The one under way is `progress.unfinished`. */
function runParts(work: Work, task: Task, progress: Progress, results: Results): void {
  const until = performance.now() + SLICE_MS;
  const { trials, signals } = task;
  const known = trials.length;
  let made = 0;
  const isUnproven = (): boolean => results.length === 0 && !hasPrices(progress.counts);
  const turn: Turn = {
    solved: task.solved,
    onPrice: (used, method) => countPrice(progress.counts, used, method),
    // A solve asks for its trials in a fixed order, so it resumes by running again on those already made.
    runTrial(price) {
      if (made > known && performance.now() > until) throw new SliceEnded();
      watch(task, isUnproven);
      if (made >= known) trials.push(price());
      return trials[made++];
    },
  };
  do {
    const part = progress.unfinished ?? Atomics.add(signals, NEXT_PART, 1);
    if (part >= work.parts) return;
    progress.unfinished = part;
    watch(task, isUnproven);
    results.push([part, work.run(part, turn)]);
    progress.unfinished = undefined;
  } while (performance.now() < until);
}

async function runTask(task: Task): Promise<Progress> {
  const { id, kind, body, options, slices, trials } = task;
  const progress: Progress = { counts: emptyCounts(), trials, unfinished: task.resume };
  const results: Results = [];
  try {
    watch(task);
    if (body) open.set(id, await openWork(kind, body, options, bounds));
    const work = open.get(id) as Work;
    const { parts, size, responseBytes, heldBytes } = work;
    progress.plan = { parts, size, responseBytes, heldBytes };
    if (work.isLong && task.patienceMs !== undefined) throw new GaveWay();
    // What a book of deals holds is known only now, and the pool must find room for that before any part runs.
    if (kind === "deals" && !task.solved) return progress;
    if (!slices) runParts(work, task, progress, results);
    if (slices || results.length === parts) {
      onHeartbeat(undefined);
      const all = slices ? unpack(slices) : results.map(([, result]) => result).values();
      const content = encode(work.finish(all), (bytes) => holdAnswer(bytes, work, bounds));
      return { ...progress, answer: { content, size } };
    }
  } catch (error) {
    if (error instanceof GaveWay) progress.gaveWay = true;
    else if (!(error instanceof SliceEnded)) throw error;
  }
  return results.length > 0 ? { ...progress, slice: pack(results) } : progress;
}

async function reportOn(task: Task): Promise<[Report, ArrayBuffer[]]> {
  try {
    const progress = await runTask(task);
    return [progress, buffersOf(progress.answer?.content ?? (progress.slice ? [progress.slice.bytes] : []))];
  } catch (error) {
    return [error instanceof PricingError ? { problem: error.problem } : { failure: error as Error }, []];
  }
}

async function take(message: Task | { forget: number }): Promise<void> {
  if ("forget" in message) open.delete(message.forget);
  else parentPort?.postMessage(...(await reportOn(message)));
}

// Each message waits for the last, or a request that is forgotten while it is being opened would stay open.
let last = Promise.resolve();
parentPort?.on("message", (message) => {
  last = last.then(() => take(message));
});
