import { finite } from "../schema/problem.js";
import type { Bucket, Greeks, Total } from "../schema/responses.js";

type Tree = { [key: string]: Tree | number | Bucket[] };

/** Adds Greeks of any shape. An asset's buckets are the pillars of one curve or the contracts of one strip, so they line up by position. */
function addInto(total: Tree, part: Tree): void {
  for (const key of Object.keys(part)) {
    const value = part[key];
    const held = Object.hasOwn(total, key) ? total[key] : undefined;
    if (typeof value === "number") total[key] = finite(((held as number | undefined) ?? 0) + value, "A total");
    else if (Array.isArray(value))
      total[key] = value.map((bucket, k) => ({
        ...bucket,
        value: finite(((held as Bucket[] | undefined)?.[k].value ?? 0) + bucket.value, "A total"),
      }));
    else {
      total[key] = held ?? {};
      addInto(total[key] as Tree, value);
    }
  }
}

export function addGreeks(total: Greeks, part: Greeks): void {
  addInto(total as Tree, part as Tree);
}

/** Sums a book's results, which must come in order: market by market, trade by trade. */
export class Totals {
  private readonly basePrices: (number | undefined)[] = [];
  private isBase = true;
  private price = 0;
  private change = 0;
  private greeks: Greeks = {};
  private priced = 0;
  private failed = 0;

  constructor(private readonly withGreeks: boolean) {}

  /** `price` is undefined for a trade that failed. */
  add(price: number | undefined, greeks: Greeks | undefined): void {
    const base = this.isBase ? undefined : this.basePrices[this.priced + this.failed];
    if (this.isBase) this.basePrices.push(price);
    if (price === undefined) {
      this.failed++;
      return;
    }
    this.priced++;
    this.price += price;
    if (base !== undefined) this.change += price - base;
    if (greeks) addGreeks(this.greeks, greeks);
  }

  /** Ends one market, and starts the next. */
  close(): { total: Total; change: number } {
    const { priced, failed, greeks } = this;
    const total = { price: finite(this.price, "A total"), ...(this.withGreeks && { greeks }), priced, failed };
    const change = finite(this.change, "A change");
    this.isBase = false;
    this.price = this.change = this.priced = this.failed = 0;
    this.greeks = {};
    return { total, change };
  }
}
