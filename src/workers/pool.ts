import { setMaxListeners } from "node:events";
import { Piscina } from "piscina";
import { PricingError, refusal } from "../schema/problem.js";
import type { Limits } from "../service/limits.js";
import type { TaskResult, Tasks } from "./tasks.js";

export interface PoolSettings {
  workers: number;
  workerHeapMb: number;
  /** Requests that may wait while every worker has one. */
  maxQueue: number;
  /** The bodies and expected answers of all requests on the pool. */
  maxQueueBytes: number;
  deadlineMs: number;
}

/** One request's hold on the pool. */
export interface Job {
  /** Rejects once the job has ended. */
  run<Name extends keyof Tasks>(name: Name, input: Parameters<Tasks[Name]>[0]): Promise<ReturnType<Tasks[Name]>>;
  /** Claims memory for the answer, or refuses the request as overloaded. */
  reserve(bytes: number): void;
}

/** Calls its listener if the caller goes away. */
export type OnHangUp = (listener: () => void) => void;

/** A task of an ended job gets this long to return by itself. Stopping it costs a new, cold worker. */
const GRACE_MS = 100;

export class Pool {
  private readonly threads: Piscina;
  private jobs = 0;
  private bytes = 0;

  constructor(
    readonly settings: PoolSettings,
    readonly limits: Limits,
    onError: (error: Error) => void,
    entry: URL = new URL("./worker.js", import.meta.url),
  ) {
    this.threads = new Piscina({
      filename: entry.href,
      workerData: limits,
      minThreads: settings.workers,
      maxThreads: settings.workers,
      resourceLimits: { maxOldGenerationSizeMb: settings.workerHeapMb },
      recordTiming: false,
    });
    this.threads.on("error", onError);
  }

  /** Requests on the pool, running or waiting. */
  get requests(): number {
    return this.jobs;
  }

  /** Tasks waiting for a worker. */
  get queueDepth(): number {
    return this.threads.queueSize;
  }

  /** Admits a request, and ends its work at the deadline, on a hang-up, or as soon as any part of it fails. */
  async submit<T>(bodyBytes: number, onHangUp: OnHangUp, work: (job: Job) => Promise<T>): Promise<T> {
    const { workers, maxQueue, maxQueueBytes, deadlineMs } = this.settings;
    const overloaded = (): PricingError => refusal("overloaded", "", "The queue is full: try again shortly.");
    if (this.jobs >= workers + maxQueue) throw overloaded();
    let reserved = 0;
    let running = 0;
    let ended = false;
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const job: Job = {
      reserve: (bytes) => {
        // A request that has the pool to itself is held by its own limits only.
        if (this.bytes > reserved && this.bytes + bytes > maxQueueBytes) throw overloaded();
        this.bytes += bytes;
        reserved += bytes;
      },
      run: async (name, input) => {
        if (ended) throw new Error("The job has ended");
        running++;
        const result: TaskResult<never> = await this.threads
          .run({ name, input }, { signal: stop.signal })
          .finally(() => running--);
        if (ended) throw new Error("The job has ended");
        if ("value" in result) return result.value;
        throw new PricingError(result.problem.code, result.problem.errors, result.problem.range);
      },
    };

    job.reserve(bodyBytes);
    this.jobs++;
    let deadline: NodeJS.Timeout | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        const giveUp = (detail: string): void => reject(refusal("deadline-exceeded", "", detail));
        deadline = setTimeout(
          giveUp,
          deadlineMs,
          `There was no answer in ${deadlineMs} ms: split the request, or loosen its tolerance.`,
        );
        onHangUp(() => ended || giveUp("The caller hung up."));
        work(job).then(resolve, reject);
      });
    } finally {
      ended = true;
      clearTimeout(deadline);
      this.jobs--;
      this.bytes -= reserved;
      if (running > 0) setTimeout(() => stop.abort(), GRACE_MS).unref();
    }
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }
}
