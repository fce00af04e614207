/** Up to this many are found sooner in a list than a `Map` can be made. */
const FEW = 8;

/** What a market has built so far. Most have only a few assets, and live for one price. */
export class ByName<T extends { name: string }> {
  private readonly few: T[] = [];
  private many: Map<string, T> | undefined;

  get(name: string): T | undefined {
    const { few } = this;
    for (let k = 0; k < few.length; k++) if (few[k].name === name) return few[k];
    return this.many?.get(name);
  }

  add(item: T): void {
    if (this.few.length < FEW) this.few.push(item);
    else {
      this.many ??= new Map();
      this.many.set(item.name, item);
    }
  }
}
