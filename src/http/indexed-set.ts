/**
 * An unordered set for items that come and go by the thousand. A long-lived Set's discarded tables keep their items
 * alive until a full collection, which cost quotes a sixth of their throughput. An item holds its own index, or -1.
 */
export class IndexedSet<Item extends { index: number }> {
  private readonly items: Item[] = [];

  get size(): number {
    return this.items.length;
  }

  /** A copy, so that items may leave while it is walked. */
  all(): Item[] {
    return [...this.items];
  }

  add(item: Item): void {
    item.index = this.items.push(item) - 1;
  }

  /** Returns false if it had already left. */
  delete(item: Item): boolean {
    if (item.index < 0) return false;
    const last = this.items.pop() as Item;
    if (last !== item) this.items[item.index] = last;
    last.index = item.index;
    item.index = -1;
    return true;
  }
}
