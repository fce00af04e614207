// Which task gets a thread next. There is one thread more than there are workers, and it is kept for brief tasks.
import { LONG_MS } from "./tasks.js";

/** A bulky task parses a large body, which it cannot interrupt. A long one has a price that takes over `LONG_MS`. */
export type TaskKind = "brief" | "bulky" | "long";

export interface Turn {
  /** Above 0, and unlike that of any other turn under way. */
  ticket: number;
  kind: TaskKind;
  startedAt: number;
  /** Resolves when the task has a thread, or has left. */
  waitOver: Promise<void>;
  endWait(): void;
}

export class Scheduler {
  readonly threads: number;
  /** Shared with the threads: the ticket of the task that must give way if it turns out to be long, or 0. */
  readonly mustGiveWay = new Int32Array(new SharedArrayBuffer(4));
  // Each set is in order of joining. Bulky and long tasks are held until they may join the back of `ready`.
  private readonly held = new Set<Turn>();
  private readonly ready = new Set<Turn>();
  private readonly running = new Set<Turn>();
  private lastTicket = 0;

  constructor(private readonly workers: number) {
    this.threads = workers + 1;
  }

  get waiting(): number {
    return this.held.size + this.ready.size;
  }

  /** The turn lasts until `leave`. */
  join(kind: TaskKind): Turn {
    this.lastTicket = (this.lastTicket % 2 ** 30) + 1;
    let endWait = (): void => undefined;
    const waitOver = new Promise<void>((resolve) => {
      endWait = resolve;
    });
    const turn: Turn = { ticket: this.lastTicket, kind, startedAt: Infinity, waitOver, endWait };
    (kind === "brief" ? this.ready : this.held).add(turn);
    this.advance();
    return turn;
  }

  leave(turn: Turn): void {
    for (const stage of [this.held, this.ready, this.running]) stage.delete(turn);
    turn.endWait();
    this.advance();
  }

  private advance(): void {
    const now = performance.now();
    if (this.held.size > 0) this.release(now);
    for (const turn of this.ready) {
      if (this.running.size === this.threads) break;
      this.ready.delete(turn);
      this.running.add(turn);
      turn.startedAt = now;
      turn.endWait();
    }
    // The latest to start has least to lose. Once it has run long, so have all the others.
    const isCrowded = this.running.size === this.threads && this.waiting > 0;
    const latest = isCrowded ? [...this.running].findLast(({ kind }) => kind !== "long") : undefined;
    Atomics.store(this.mustGiveWay, 0, latest?.ticket ?? 0);
  }

  private release(now: number): void {
    const heavy = [...this.ready, ...this.running].filter(
      ({ kind, startedAt }) => kind !== "brief" || now - startedAt > LONG_MS,
    );
    for (const turn of this.held) {
      // One body at a time may be parsed on the spare thread, or a large book would wait for other callers' hard trades.
      const mayBorrow = turn.kind === "bulky" && !heavy.some(({ kind }) => kind === "bulky");
      if (heavy.length >= this.workers && !mayBorrow) continue;
      this.held.delete(turn);
      this.ready.add(turn);
      heavy.push(turn);
    }
  }
}
