import { Piscina } from "piscina";
import { type PricingError, refusal } from "../schema/problem.js";
import type { Limits } from "../service/limits.js";
import { BULKY_BYTES, Job, type Threads } from "./job.js";
import { overloaded } from "./memory.js";
import { Scheduler } from "./scheduler.js";
import { Semaphore } from "./semaphore.js";
import type { WorkerData } from "./tasks.js";

export interface PoolSettings {
  workers: number;
  workerHeapMb: number;
  /** Requests that may wait while every worker has one. */
  maxQueue: number;
  /** The bodies and answers of all requests. */
  maxQueueBytes: number;
  deadlineMs: number;
}

/** Calls its listener if the caller goes away. */
export type OnHangUp = (listener: () => void) => void;

/** Node 20's default. Node 24's is four times that, which the memory bound has no room for. */
const YOUNG_MB = 48;

/**
 * Large requests under way at once, for each worker. Two keep it busy. If all shared the workers evenly, a burst of books
 * would all miss their deadline together, where in turn most would meet it.
 */
const LARGE_REQUESTS = 2;

export class Pool {
  private readonly threads: Threads;
  private readonly scheduler: Scheduler;
  private readonly large: Semaphore<Job>;
  /** For each job, what ends it with a refusal. */
  private readonly jobs = new Set<(error: PricingError) => void>();
  private refusalOfAll: PricingError | undefined;

  constructor(
    readonly settings: PoolSettings,
    readonly limits: Limits,
    onError: (error: Error) => void,
    entry: URL = new URL("./worker.js", import.meta.url),
  ) {
    this.scheduler = new Scheduler(settings.workers);
    this.large = new Semaphore(LARGE_REQUESTS * settings.workers);
    const { threads, mustGiveWay } = this.scheduler;
    this.threads = new Piscina({
      filename: entry.href,
      workerData: { limits, mustGiveWay } satisfies WorkerData,
      minThreads: threads,
      maxThreads: threads,
      resourceLimits: { maxOldGenerationSizeMb: settings.workerHeapMb, maxYoungGenerationSizeMb: YOUNG_MB },
      // Tasks wait in piscina's own queue while a thread is being replaced.
      stricterFIFO: true,
      // An idle thread must hear a call to collect its garbage, which it cannot while it blocks.
      atomics: "disabled",
      recordTiming: false,
    });
    this.threads.on("error", onError);
  }

  /** Requests on the pool, running or waiting. */
  get requests(): number {
    return this.jobs.size;
  }

  /** Tasks waiting for a worker. */
  get queueDepth(): number {
    return this.scheduler.waiting + this.large.queued;
  }

  /** Admits a request, and ends its work at the deadline, on a hang-up, or as soon as any part of it fails. */
  async submit<T>(bodyBytes: number, onHangUp: OnHangUp, work: (job: Job) => Promise<T>): Promise<T> {
    const { workers, maxQueue, deadlineMs } = this.settings;
    if (this.refusalOfAll) throw this.refusalOfAll;
    if (this.jobs.size >= workers + maxQueue) throw overloaded();
    const job = new Job(this.threads, this.scheduler);
    let refuse: (error: PricingError) => void = () => undefined;
    let deadline: NodeJS.Timeout | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        refuse = reject;
        this.jobs.add(refuse);
        const giveUp = (detail: string): void => reject(refusal("deadline-exceeded", "", detail));
        deadline = setTimeout(
          giveUp,
          deadlineMs,
          `There was no answer in ${deadlineMs} ms: split the request, or loosen its tolerance.`,
        );
        onHangUp(() => job.hasEnded || giveUp("The caller hung up."));
        const working = bodyBytes > BULKY_BYTES ? this.large.take(job).then(() => work(job)) : work(job);
        working.then(resolve, reject);
      });
    } finally {
      clearTimeout(deadline);
      this.jobs.delete(refuse);
      job.end();
      this.large.leave(job);
    }
  }

  /** Ends every request on the pool, and each later one, with a refusal. */
  refuseAll(error: PricingError): void {
    this.refusalOfAll = error;
    for (const refuse of this.jobs) refuse(error);
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }
}
