/** Lets a number of holders through at a time, in the order that they came. */
export class Semaphore<Holder> {
  private readonly holders = new Set<Holder>();
  private readonly waiting = new Map<Holder, () => void>();

  constructor(private readonly count: number) {}

  get queued(): number {
    return this.waiting.size;
  }

  /** Never resolves for a holder that leaves first. */
  take(holder: Holder): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.set(holder, resolve);
      this.advance();
    });
  }

  leave(holder: Holder): void {
    this.waiting.delete(holder);
    if (this.holders.delete(holder)) this.advance();
  }

  private advance(): void {
    for (const [holder, resolve] of this.waiting) {
      if (this.holders.size === this.count) break;
      this.waiting.delete(holder);
      this.holders.add(holder);
      resolve();
    }
  }
}
