// A book on this machine's cores. Every thread opens it, and takes the next part that no other has. The command's own
// thread is one of them, and joins the parts. The others have this file for their entry point.
import { totalmem } from "node:os";
import { setImmediate, setTimeout } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Limits } from "../pricer/cost.js";
import type { DealsResponse } from "../schema/deal-responses.js";
import { type DealsJob, type DealsPart, openDeals } from "../service/deals.js";
import type { OnProgress } from "./progress.js";

/** A thread takes about this long to start, so work that ends sooner has no use for one. */
const START_MS = 200;
/** From this many deals × markets, threads start at once, to open the book while the command does. */
const LARGE_BOOK = 2000;
/** Each thread has its own copy of the book, and may fill a heap of this size with it. */
const THREAD_BYTES = 2 ** 29;

interface Shared {
  request: unknown;
  limits: Limits;
  /** The next part that no thread has taken. */
  next: Int32Array;
  solved: Float64Array;
}

/** Of a request that has not been checked. */
function lengthOf(list: unknown): number {
  return Array.isArray(list) ? list.length : 0;
}

function* runParts(job: DealsJob, { next, solved }: Shared): Generator<[number, DealsPart]> {
  for (let part = Atomics.add(next, 0, 1); part < job.parts; part = Atomics.add(next, 0, 1))
    yield [part, job.run(part, { solved })];
}

export async function valueOnCores(
  request: Record<string, unknown>,
  limits: Limits,
  cores: number,
  onProgress: OnProgress,
): Promise<DealsResponse> {
  const [deals, scenarios] = [lengthOf(request.deals), lengthOf(request.scenarios)];
  const shared: Shared = {
    request,
    limits,
    next: new Int32Array(new SharedArrayBuffer(4)),
    solved: new Float64Array(new SharedArrayBuffer(8 * deals)),
  };
  const parts = new Map<number, DealsPart>();
  const done = { deals: 0, scenarios: 0 };
  const show = (): void =>
    done.deals < deals ? onProgress(done.deals, deals, "deals") : onProgress(done.scenarios, scenarios, "scenarios");
  const take = ([part, result]: [number, DealsPart]): void => {
    parts.set(part, result);
    if ("results" in result) done.deals += result.results.length;
    if ("changes" in result) done.scenarios++;
    if (done.deals + done.scenarios < deals + scenarios) show();
  };

  const threads: Worker[] = [];
  let running = 0;
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const startThreads = (wanted: number): void => {
    while (threads.length < Math.min(wanted, cores - 1, Math.floor(memory / THREAD_BYTES) - 1)) {
      const thread = new Worker(new URL(import.meta.url), { workerData: { shared } });
      // The part that a failed thread had is run again below, where its refusal or its fault can be thrown.
      thread
        .on("message", take)
        .on("error", () => undefined)
        .on("exit", () => running--);
      threads.push(thread);
      running++;
    }
  };

  try {
    if (deals * (1 + scenarios) >= LARGE_BOOK) startThreads(deals + scenarios);
    const job = openDeals(request, limits);
    const start = performance.now();
    show();
    for (const result of runParts(job, shared)) {
      take(result);
      if (performance.now() - start > START_MS) startThreads(job.parts - parts.size - 1);
      await setImmediate();
    }
    while (parts.size < job.parts && running > 0) await setTimeout(1);
    return job.finish(Array.from({ length: job.parts }, (_, part) => parts.get(part) ?? job.run(part, shared)));
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}

if (workerData?.shared) {
  const shared: Shared = workerData.shared;
  for (const result of runParts(openDeals(shared.request, shared.limits), shared)) parentPort?.postMessage(result);
}
