// How many scenarios to send a service in one piece, and how many pieces at once, as learnt from its answers.

/** Pieces start at this many scenarios, and grow until one takes this long: well within the default deadline. */
const FIRST_PIECE = 32;
const PIECE_MS = 12_000;
const MOST_GROWTH = 4;

export class Pace {
  private wanted = FIRST_PIECE;
  private most: number;

  /** `valuesMs` is what the book took with no scenarios. Every piece may take that again, whatever its size. */
  constructor(
    scenarios: number,
    public atOnce: number,
    private readonly valuesMs: number,
  ) {
    this.most = Math.ceil(scenarios / atOnce);
  }

  get size(): number {
    return Math.min(this.wanted, this.most);
  }

  /** A slow piece leaves the size as it is: smaller ones would be more work in all. */
  answered(size: number, milliseconds: number): void {
    const growth = Math.max(PIECE_MS, 2 * this.valuesMs) / milliseconds;
    this.wanted = Math.max(size, Math.floor(size * Math.min(growth, MOST_GROWTH)));
  }

  /** Returns false if nothing is left to try. */
  refused(size: number): boolean {
    this.most = Math.min(this.most, Math.ceil(size / 2));
    return size > 1;
  }

  /** The same, for a piece that ran out of time as one of `atOnce`. If their values alone may explain that, fewer are sent. */
  timedOut(size: number, milliseconds: number, atOnce: number): boolean {
    const wasCrowded = atOnce > 1 && (size === 1 || atOnce * this.valuesMs > milliseconds / 2);
    if (!wasCrowded) return this.refused(size);
    this.atOnce = Math.min(this.atOnce, Math.floor(atOnce / 2));
    return true;
  }
}
