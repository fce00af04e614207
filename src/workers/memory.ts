// The bytes that requests hold, from the first of a body until the last of its answer has left.
import { type PricingError, refusal } from "../schema/problem.js";

/** A body or an answer up to this size is a quote's. */
export const SMALL_BYTES = 65_536;
/** Room beside the limit, for quotes alone, so that books cannot crowd them out. */
const QUOTE_ROOM = 32 * 2 ** 20;

export function overloaded(): PricingError {
  return refusal("overloaded", "", "The queue is full: try again shortly.");
}

interface Account {
  limit: number;
  used: number;
}

export class MemoryBudget {
  readonly quotes: Account = { limit: QUOTE_ROOM, used: 0 };
  readonly others: Account;

  constructor(limit: number) {
    this.others = { limit, used: 0 };
  }

  get used(): number {
    return this.quotes.used + this.others.used;
  }
}

/** One request's part of the budget. */
export class Claim {
  private held = 0;
  /** Undefined once released. */
  private account: Account | undefined;

  constructor(private readonly budget: MemoryBudget) {
    this.account = budget.quotes;
  }

  /** Holds `bytes` and zlib's `overhead` in place of what it held, if the budget is then at most `share` full. */
  tryToHold(bytes: number, overhead = 0, share = 1): boolean {
    if (!this.account) return false;
    const { quotes, others } = this.budget;
    const total = bytes + overhead;
    this.account.used -= this.held;
    const isQuote = bytes <= SMALL_BYTES && quotes.used + total <= quotes.limit;
    // A request that has the budget to itself is held by its own limits only.
    const fits = isQuote || total <= this.held || others.used === 0 || others.used + total <= share * others.limit;
    if (fits) {
      this.account = isQuote ? quotes : others;
      this.held = total;
    }
    this.account.used += this.held;
    return fits;
  }

  /** The same, or refuses the request as overloaded. */
  hold(bytes: number, overhead = 0, share = 1): void {
    if (!this.tryToHold(bytes, overhead, share)) throw overloaded();
  }

  release(): void {
    if (this.account) this.account.used -= this.held;
    this.account = undefined;
  }
}
