// A map whose key is an option's average: all of the option but its strike, type and quantity.
import type { Option } from "../schema/option.js";

/** Averages that share a hash are searched one by one. Only a request made to collide has this many, and it loses the sharing. */
const MOST_ALIKE = 8;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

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

function mixed(hash: number, bits: number): number {
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + bits) | 0;
}

/** Parts that are written alike, with their fields in one order, have one hash. */
function hashOf(part: unknown, start: number): number {
  let hash = start;
  if (typeof part === "string") for (let i = 0; i < part.length; i++) hash = mixed(hash, part.charCodeAt(i));
  else if (typeof part === "number") {
    double[0] = part;
    hash = mixed(mixed(hash, halves[0]), halves[1]);
  } else if (Array.isArray(part)) for (const entry of part) hash = hashOf(entry, hash);
  else if (typeof part === "object")
    for (const field in part) if (!isOwn(field)) hash = hashOf((part as Record<string, unknown>)[field], hash);
  return hash;
}

export class ByAverage<T> {
  private readonly byHash = new Map<number, { option: Option; value: T }[]>();

  /** What was made for the first option on this average. */
  get(option: Option, make: (option: Option) => T): T {
    // A small integer is the quickest key.
    const hash = hashOf(option, 0) >> 1;
    const alike = this.byHash.get(hash) ?? [];
    for (const entry of alike) if (isSame(entry.option, option)) return entry.value;
    const value = make(option);
    if (alike.length < MOST_ALIKE) this.byHash.set(hash, [...alike, { option, value }]);
    return value;
  }
}
