import { overLimit } from "../schema/problem.js";
import { Totals } from "../service/totals.js";
import type { Claim } from "./memory.js";
import { type Answer, addCounts, type BookSlice, emptyCounts, type PlannedBook } from "./tasks.js";

/** Joins slices, which come in any order, into a book's answer. Finished text is kept off the heap. */
export class BookWriter {
  private readonly totals: Totals;
  private readonly counts = emptyCounts();
  private readonly waiting = new Map<number, { result: string; price: number }>();
  private readonly pieces: Buffer[] = [];
  private text: string;
  private characters = 0;
  private writtenBytes = 0;
  private reserved = 0;
  private market = 0;
  private position = 0;

  constructor(
    private readonly book: PlannedBook,
    private readonly maxBytes: number,
    private readonly claim: Claim,
  ) {
    this.reserve(book.responseBytes);
    this.totals = new Totals(book.withGreeks);
    this.text = book.plan.kind === "batch" ? '{"results":[' : '{"base":{"results":[';
  }

  add({ indices, results, prices, counts }: BookSlice): void {
    for (let k = 0; k < indices.length; k++) {
      this.waiting.set(indices[k], { result: results[k], price: prices[k] });
      this.characters += results[k].length;
    }
    // The estimate that admitted the book could not know of refusals and warnings.
    if (this.characters > this.maxBytes)
      throw overLimit("", `The answer has reached ${this.characters} bytes`, this.maxBytes, "split the request");
    this.reserve(this.characters);
    addCounts(this.counts, counts);
  }

  private reserve(total: number): void {
    if (total <= this.reserved) return;
    this.claim.grow(total - this.reserved, "pool");
    this.reserved = total;
  }

  /** Writes results that are next in order, for a few milliseconds at most. Returns true if there may be more. */
  write(): boolean {
    const { trades, markets } = this.book.plan;
    const until = performance.now() + 5;
    let more = false;
    for (let written = 1; this.market < markets && !more; written++) {
      if (this.position === trades) this.closeMarket();
      else if (!this.writeResult(this.market * trades + this.position)) break;
      more = written % 16 === 0 && performance.now() > until;
    }
    const piece = Buffer.from(this.text);
    this.writtenBytes += piece.length;
    this.reserve(this.writtenBytes);
    if (piece.length > 0) this.pieces.push(piece);
    this.text = "";
    return more;
  }

  private writeResult(index: number): boolean {
    const next = this.waiting.get(index);
    if (!next) return false;
    this.waiting.delete(index);
    if (Number.isNaN(next.price)) this.totals.add(undefined, undefined);
    else this.totals.add(next.price, this.book.withGreeks ? JSON.parse(next.result).greeks : undefined);
    this.text += this.position++ === 0 ? next.result : `,${next.result}`;
    return true;
  }

  private closeMarket(): void {
    const { plan, scenarioIds } = this.book;
    const { total, change } = this.totals.close();
    const isBase = this.market === 0;
    this.text += `],"total":${JSON.stringify(total)}${isBase ? "" : `,"change":${change}`}}`;
    if (plan.kind === "scenarios") {
      if (isBase) this.text += ',"scenarios":[';
      const id = scenarioIds[this.market];
      this.text += id === undefined ? "]}" : `${isBase ? "" : ","}{"id":${JSON.stringify(id)},"results":[`;
    }
    this.market++;
    this.position = 0;
  }

  answer(): Answer {
    const { trades, markets } = this.book.plan;
    return { json: this.pieces, counts: this.counts, size: { trades, scenarios: markets - 1 } };
  }
}
