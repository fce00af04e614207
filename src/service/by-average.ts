// Finds what a book has worked out before for an option's average: all of the option but its strike, type and quantity.
import type { Option } from "../schema/option.js";

/** Options of one expiry are searched one by one, so few are kept. */
const MOST_ALIKE = 8;
const MOST_KEPT = 1000;

function isOwn(field: string): boolean {
  return field === "strike" || field === "type" || field === "quantity";
}

/** Whether two clean parts of a request are written alike. Only an option has a field that `isOwn`. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!isSame(a[i], b[i])) return false;
    return true;
  }
  const [first, second] = [a, b] as Record<string, unknown>[];
  for (const field in first) if (!isOwn(field) && !isSame(first[field], second[field])) return false;
  for (const field in second) if (!(field in first || isOwn(field))) return false;
  return true;
}

export interface Entry<T> {
  readonly option: Option;
  /** Whether an option on this average came before. */
  isRepeat: boolean;
  value: T | undefined;
}

export class ByAverage<T> {
  private readonly byExpiry = new Map<Option["expiry"], Entry<T>[]>();
  private count = 0;

  entryOf(option: Option): Entry<T> {
    const alike = this.byExpiry.get(option.expiry) ?? [];
    for (const entry of alike) {
      if (!isSame(entry.option, option)) continue;
      entry.isRepeat = true;
      return entry;
    }
    if (++this.count > MOST_KEPT) this.clear();
    const entry = { option, isRepeat: false, value: undefined };
    if (alike.unshift(entry) > MOST_ALIKE) alike.pop();
    this.byExpiry.set(option.expiry, alike);
    return entry;
  }

  clear(): void {
    this.byExpiry.clear();
    this.count = 0;
  }
}
