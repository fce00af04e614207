/** An item knows its place in a roster, or has -1. */
export interface Placed {
  place: number;
}

/**
 * An unordered set for items that come and go by the thousand. A long-lived Set's discarded tables keep their items
 * alive until a full collection, which cost quotes a sixth of their throughput.
 */
export class Roster<Item extends Placed> {
  private readonly items: Item[] = [];

  get size(): number {
    return this.items.length;
  }

  /** A copy, so that items may leave while it is walked. */
  all(): Item[] {
    return [...this.items];
  }

  add(item: Item): void {
    item.place = this.items.push(item) - 1;
  }

  /** Returns false if it had already left. */
  delete(item: Item): boolean {
    if (item.place < 0) return false;
    const last = this.items.pop() as Item;
    if (last !== item) this.items[item.place] = last;
    last.place = item.place;
    item.place = -1;
    return true;
  }
}
