// The bytes that requests hold, from before a body is read until its answer has left.
import { type PricingError, refusal } from "../schema/problem.js";

/** A body or an answer up to this size is a quote's. */
export const SMALL_BYTES = 65_536;
/** Room beyond the limit for quotes that never reach the pool, so that books cannot crowd them out. */
const QUOTE_ROOM = 32 * 2 ** 20;
/** Large bodies may fill this share of the limit. The rest is left for their answers, and for small books. */
const UPLOAD_SHARE = 0.75;

export type Purpose = "quote" | "upload" | "pool";

export function overloaded(): PricingError {
  return refusal("overloaded", "", "The queue is full: try again shortly.");
}

export class MemoryBudget {
  used = 0;
  readonly ceilings: Record<Purpose, number>;

  constructor(
    limit: number,
    readonly onFreed: (bytes: number) => void,
  ) {
    this.ceilings = { quote: limit + QUOTE_ROOM, upload: UPLOAD_SHARE * limit, pool: limit };
  }
}

/** One request's part of the budget. */
export class Claim {
  private held = 0;
  private isReleased = false;

  constructor(private readonly budget: MemoryBudget) {}

  tryToGrow(bytes: number, purpose: Purpose): boolean {
    const { budget } = this;
    // A request that has the service to itself is held by its own limits only.
    const isFull = budget.used > this.held && budget.used + bytes > budget.ceilings[purpose];
    if (isFull || this.isReleased) return false;
    budget.used += bytes;
    this.held += bytes;
    return true;
  }

  /** Takes more, or refuses the request as overloaded. */
  grow(bytes: number, purpose: Purpose): void {
    if (!this.tryToGrow(bytes, purpose)) throw overloaded();
  }

  shrink(bytes: number): void {
    const freed = Math.min(bytes, this.held);
    this.held -= freed;
    this.budget.used -= freed;
    this.budget.onFreed(freed);
  }

  release(): void {
    this.isReleased = true;
    this.shrink(this.held);
  }
}
