// The event loop's side of one thread. A thread that dies is replaced only once it has gone, and its memory with it.
import { Worker, type WorkerOptions } from "node:worker_threads";
import { type Job, LARGE_BYTES } from "./job.js";
import { buffersOf } from "./slices.js";
import type { Report } from "./tasks.js";

/** Small requests that a thread keeps open, and their bytes. Past either, the oldest is parsed again in its turn. */
const MOST_SMALL = 16;
const MOST_SMALL_BYTES = 2 * LARGE_BYTES;
/** An ended request's task stops at its next heartbeat. One that has none for this long costs a new, cold thread. */
const GRACE_MS = 1000;

export class Thread {
  /** The requests that it has parsed. Its heap has room for one large one. */
  readonly open = new Set<Job>();
  /** The request that it is running. */
  job: Job | undefined;
  private startedAt = 0;
  private worker: Worker | undefined;
  private watchdog: NodeJS.Timeout | undefined;

  /** `onReport` has no job for a thread that died with nothing to do. */
  constructor(
    private readonly entry: URL,
    private readonly options: WorkerOptions,
    private readonly onReport: (job: Job | undefined, report: Report, milliseconds: number) => void,
  ) {
    this.worker = this.start();
  }

  run(job: Job, patienceMs: number | undefined): void {
    const task = job.nextTask(this.open.has(job), patienceMs);
    if (task.body) this.makeRoom(job);
    this.open.add(job);
    this.job = job;
    this.startedAt = performance.now();
    this.worker ??= this.start();
    this.worker.postMessage(task, buffersOf(task.slices?.map(({ bytes }) => bytes) ?? []));
  }

  forget(job: Job): void {
    if (this.open.delete(job)) this.worker?.postMessage({ forget: job.id });
  }

  abandon(job: Job): void {
    this.forget(job);
    if (this.job === job) this.watchdog = setTimeout(() => this.stop(), GRACE_MS).unref();
  }

  /** Its exit is then all that it reports. */
  async stop(): Promise<void> {
    await this.worker?.removeAllListeners("message").terminate();
  }

  private makeRoom(job: Job): void {
    const alike = [...this.open].filter(({ isLarge }) => isLarge === job.isLarge);
    let bytes = alike.reduce((total, held) => total + held.weight, job.weight);
    for (const [k, oldest] of alike.entries()) {
      if (alike.length - k < MOST_SMALL && bytes <= MOST_SMALL_BYTES) break;
      this.forget(oldest);
      bytes -= oldest.weight;
    }
  }

  private start(): Worker {
    let failure = new Error("The thread ended");
    return new Worker(this.entry, this.options)
      .on("message", (report: Report) => this.finish(report))
      .on("error", (error) => {
        failure = error;
      })
      .on("exit", () => {
        // The next task starts another, so that a thread that cannot load is not started again without end.
        this.worker = undefined;
        this.open.clear();
        this.finish({ failure });
      });
  }

  private finish(report: Report): void {
    const { job } = this;
    this.job = undefined;
    clearTimeout(this.watchdog);
    if (job && "gaveWay" in report) this.forget(job);
    this.onReport(job, report, performance.now() - this.startedAt);
  }
}
