// One request on the pool: what is left to do of it, and what has come back.

import type { Trial } from "../pricer/implied/implied.js";
import { type Body, SWELLING } from "../schema/json.js";
import { refusalFrom } from "../schema/problem.js";
import { isWorkbook } from "../sheets/text.js";
import { heapBytes, holdAnswer } from "./heap.js";
import type { Claim } from "./memory.js";
import {
  type Answer,
  addCounts,
  type Bounds,
  emptyCounts,
  hasPrices,
  type Kind,
  LONG_MS,
  NEXT_PART,
  type Options,
  type Plan,
  type Report,
  type Slice,
  type Task,
} from "./tasks.js";

/** A request whose body has been read. Its claim holds the body, and is to hold the answer. */
export interface Call {
  kind: Kind;
  body: Body;
  options?: Options;
  claim: Claim;
}

/** A body of this size takes about a slice to parse and check. */
export const LARGE_BYTES = 2 ** 19;

const IN_ONE_PART: Kind[] = ["price", "implied", "sheet"];

let lastId = 0;

export class Job {
  /** A later request's is higher. */
  readonly id = ++lastId;
  readonly signals = new Int32Array(new SharedArrayBuffer(12));
  /** The size of its body, or of one that would take as much heap as it does. */
  weight: number;
  /** Its tasks under way. */
  running = 0;
  servedMs = 0;
  /** How many of its tasks have given way since the last brief one that had results. */
  gaveWay = 0;
  private parts: number;
  private partsDone = 0;
  private readonly unfinished: number[] = [];
  private slices: Slice[] | undefined = [];
  private slicedBytes = 0;
  private solved: Float64Array | undefined;
  private trials: Trial[] = [];
  private readonly counts = emptyCounts();

  constructor(
    private readonly call: Call,
    private readonly bounds: Bounds,
    readonly settle: (outcome: Answer | Error) => void,
  ) {
    // However small a workbook is, it may inflate to fill a heap.
    this.weight = call.kind === "sheet" && isWorkbook(call.body.bytes) ? Infinity : call.body.bytes.length;
    // Until a book has been opened, any thread may expect a part of it, so that all open it at once.
    this.parts = IN_ONE_PART.includes(call.kind) ? 1 : Infinity;
  }

  get isLarge(): boolean {
    return this.weight > LARGE_BYTES;
  }

  /** Whether it has shown that it is more than one hard price. */
  get isProven(): boolean {
    return this.partsDone > 0 || hasPrices(this.counts);
  }

  /** Whether one more thread would find something to do. */
  get hasWork(): boolean {
    if (this.partsDone === this.parts) return this.slices !== undefined;
    if (this.running >= this.parts - this.partsDone) return false;
    return this.unfinished.length > 0 || Atomics.load(this.signals, NEXT_PART) < this.parts;
  }

  nextTask(isOpen: boolean, patienceMs: number | undefined): Task {
    const { id, signals, trials, call } = this;
    const slices = this.partsDone === this.parts ? this.slices : undefined;
    // They move to the thread, so the task that has them cannot give way.
    if (slices) this.slices = undefined;
    this.running++;
    return {
      id,
      kind: call.kind,
      body: isOpen ? undefined : call.body,
      options: call.options ?? {},
      signals,
      patienceMs: slices ? undefined : patienceMs,
      resume: this.unfinished.pop(),
      solved: this.solved,
      trials,
      slices,
    };
  }

  /** Takes in what a task did. Returns the answer if that was the last, and throws a refusal. */
  take(report: Report, milliseconds: number): Answer | undefined {
    if ("failure" in report) throw report.failure;
    if ("problem" in report) throw refusalFrom(report.problem);
    const { plan, slice, unfinished, answer } = report;
    this.running--;
    this.servedMs += milliseconds;
    if (report.gaveWay) this.gaveWay++;
    else if (slice && milliseconds < LONG_MS) this.gaveWay = 0;
    this.trials = report.trials;
    addCounts(this.counts, report.counts);
    if (answer) return { ...answer, counts: this.counts };
    if (unfinished !== undefined) this.unfinished.push(unfinished);
    if (slice) {
      this.slices?.push(slice);
      this.partsDone += slice.parts;
      this.slicedBytes += slice.bytes.length;
    }
    if (plan) this.follow(plan);
    return undefined;
  }

  /** Takes the memory that the request needs: by its plan, or by its results once they are larger. */
  private follow(plan: Plan): void {
    const answerBytes = Math.max(plan.responseBytes, this.slicedBytes);
    holdAnswer(answerBytes, plan, this.bounds);
    this.call.claim.hold(this.call.body.bytes.length + answerBytes);
    this.weight = Math.max(this.weight, heapBytes(plan, answerBytes) / SWELLING);
    this.parts = plan.parts;
    if (this.call.kind === "deals")
      this.solved ??= new Float64Array(new SharedArrayBuffer(8 * (plan.size.trades ?? 0)));
  }
}
