import { setMaxListeners } from "node:events";
import type { Piscina } from "piscina";
import { PricingError } from "../schema/problem.js";
import type { Scheduler, TaskKind, Turn } from "./scheduler.js";
import type { Task, TaskResult, Tasks } from "./tasks.js";

export type Threads = Piscina<Task, TaskResult<never>>;

/** Runs a task, and rejects once its job has ended. A lane has one task at a time. */
export type Lane = <Name extends keyof Tasks>(
  name: Name,
  input: Parameters<Tasks[Name]>[0],
) => Promise<ReturnType<Tasks[Name]>>;

/** A task of an ended job gets this long to return by itself. Stopping it costs a new, cold worker. */
const GRACE_MS = 100;
/** A body of this size takes about a slice to parse and check. */
export const BULKY_BYTES = 2 ** 19;

/** One request's tasks. */
export class Job {
  hasEnded = false;
  private readonly waiting = new Set<Turn>();
  private running = 0;
  private readonly stop = new AbortController();

  constructor(
    private readonly threads: Threads,
    private readonly scheduler: Scheduler,
  ) {
    setMaxListeners(0, this.stop.signal);
  }

  lane(): Lane {
    let isLong = false;
    return async (name, input) => {
      const isBulky = "body" in input && input.body.bytes.length > BULKY_BYTES;
      const result = await this.run(isLong ? "long" : isBulky ? "bulky" : "brief", { name, input });
      if (this.hasEnded) throw new Error("The job has ended");
      if ("problem" in result) throw new PricingError(result.problem.code, result.problem.errors, result.problem.range);
      isLong = result.wasLong;
      return result.value;
    };
  }

  end(): void {
    this.hasEnded = true;
    for (const turn of this.waiting) this.scheduler.leave(turn);
    if (this.running > 0) setTimeout(() => this.stop.abort(), GRACE_MS).unref();
  }

  private async run(kind: TaskKind, task: Pick<Task, "name" | "input">): Promise<TaskResult<never>> {
    if (this.hasEnded) throw new Error("The job has ended");
    const turn = this.scheduler.join(kind);
    this.waiting.add(turn);
    await turn.waitOver;
    this.waiting.delete(turn);
    this.running++;
    try {
      if (this.hasEnded) throw new Error("The job has ended");
      const { signal } = this.stop;
      return await this.threads.run({ ...task, ticket: turn.ticket, mayRunLong: kind === "long" }, { signal });
    } finally {
      this.running--;
      this.scheduler.leave(turn);
    }
  }
}
