import type { Writable } from "node:stream";
import { refusal } from "../schema/problem.js";
import { roomBytes, type Sizes } from "./heap.js";
import { type Call, Job } from "./job.js";
import { overloaded } from "./memory.js";
import { allowanceOnSpare, nextForSpare, nextForWorker, patienceOnSpare } from "./scheduler.js";
import { ALLOWANCE, type Answer, type Bounds, HAS_ENDED, type Report } from "./tasks.js";
import { Thread } from "./thread.js";

export interface PoolSettings extends Sizes {
  MAX_QUEUE: number;
  DEADLINE_MS: number;
}

/** Node 20's default. Node 24's is four times that, which the memory bound has no room for. */
const YOUNG_MB = 48;

export class Pool {
  /** The last is the spare. */
  private readonly threads: Thread[];
  /** In the order of their last turn. */
  private readonly jobs = new Set<Job>();
  private readonly bounds: Bounds;
  private refusalOfAll: Error | undefined;

  /** `onError` is told of a thread that dies with no request to fail. */
  constructor(
    readonly settings: PoolSettings,
    private readonly onError: (error: Error) => void,
    entry: URL = new URL("./worker.js", import.meta.url),
  ) {
    const resourceLimits = { maxOldGenerationSizeMb: settings.WORKER_HEAP_MB, maxYoungGenerationSizeMb: YOUNG_MB };
    this.bounds = { limits: settings.limits, roomBytes: roomBytes(settings.WORKER_HEAP_MB) };
    this.threads = Array.from({ length: settings.WORKERS + 1 }, (_, k) => {
      const workerData = { bounds: this.bounds, isSpare: k === settings.WORKERS };
      return new Thread(entry, { workerData, resourceLimits }, this.take.bind(this));
    });
  }

  /** Requests on the pool, running or waiting. */
  get requests(): number {
    return this.jobs.size;
  }

  /** Requests waiting for a thread. */
  get queueDepth(): number {
    return [...this.jobs].filter(({ running }) => running === 0).length;
  }

  /** Admits a request, and ends its work at the deadline, when `caller` closes, or as soon as any part of it fails. */
  submit(call: Call, caller: Writable): Promise<Answer> {
    const { WORKERS, MAX_QUEUE, DEADLINE_MS } = this.settings;
    return new Promise((resolve, reject) => {
      if (this.refusalOfAll) throw this.refusalOfAll;
      if (caller.destroyed || this.jobs.size >= WORKERS + MAX_QUEUE) throw overloaded();
      const giveUp = (): void => {
        const detail = `There was no answer in ${DEADLINE_MS} ms: split the request, or loosen its tolerance.`;
        this.end(job, refusal("deadline-exceeded", "", detail));
        this.assign();
      };
      const deadline = setTimeout(giveUp, DEADLINE_MS);
      caller.on("close", giveUp);
      const job = new Job(call, this.bounds, (outcome) => {
        clearTimeout(deadline);
        caller.off("close", giveUp);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      });
      this.jobs.add(job);
      this.assign();
    });
  }

  /** Ends every request on the pool, and each later one, with a refusal. */
  refuseAll(error: Error): void {
    this.refusalOfAll = error;
    for (const job of this.jobs) this.end(job, error);
  }

  async close(): Promise<void> {
    this.refuseAll(overloaded());
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }

  private end(job: Job, outcome: Answer | Error): void {
    this.jobs.delete(job);
    Atomics.store(job.signals, HAS_ENDED, 1);
    for (const thread of this.threads) thread.abandon(job);
    job.settle(outcome);
  }

  private take(job: Job | undefined, report: Report, milliseconds: number): void {
    if (!job && "failure" in report && !this.refusalOfAll) this.onError(report.failure);
    if (job && this.jobs.has(job))
      try {
        const wasLarge = job.isLarge;
        const answer = job.take(report, milliseconds);
        // A small body that turns out to hold much must wait for room, as a large one does.
        if (job.isLarge && !wasLarge) for (const thread of this.threads) thread.forget(job);
        if (answer) this.end(job, answer);
      } catch (error) {
        this.end(job, error as Error);
      }
    this.assign();
  }

  private assign(): void {
    const { threads, jobs } = this;
    const spare = threads[threads.length - 1];
    for (const thread of threads) {
      const isSpare = thread === spare;
      const job = !thread.job && (isSpare ? nextForSpare : nextForWorker)(thread, [...jobs], threads);
      if (!job) continue;
      thread.run(job, isSpare ? patienceOnSpare(job) : undefined);
      jobs.delete(job);
      jobs.add(job);
    }
    if (spare.job) Atomics.store(spare.job.signals, ALLOWANCE, allowanceOnSpare(spare.job, spare, [...jobs], threads));
  }
}
