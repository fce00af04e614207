// Sums over a book's results, and over the groups that its labels make.
import { groupBy } from "../math/groups.js";
import { finite } from "../schema/problem.js";
import type { Bucket } from "../schema/responses.js";

type Tree = { [key: string]: Tree | number | Bucket[] | undefined };

/**
 * Adds figures of any shape into a total: values, Greeks, parts of a profit. An asset's buckets are the pillars of one curve
 * or the contracts of one strip, so they line up by their place.
 */
export function addInto<T extends object>(total: T, part: T): void {
  const [sums, figures] = [total as Tree, part as Tree];
  for (const key in figures) {
    const figure = figures[key];
    if (figure === undefined) continue;
    const held = Object.hasOwn(sums, key) ? sums[key] : undefined;
    if (typeof figure === "number") sums[key] = finite(((held as number | undefined) ?? 0) + figure, "A total");
    else if (!Array.isArray(figure)) {
      sums[key] = held ?? {};
      addInto(sums[key] as Tree, figure);
    } else if (!held) sums[key] = figure.map((bucket) => ({ ...bucket }));
    else
      for (let k = 0; k < figure.length; k++) {
        const bucket = (held as Bucket[])[k];
        bucket.value = finite(bucket.value + figure[k].value, "A total");
      }
  }
}

/** The places of the items in one total. */
export type Group = number[];

/** A total of each kind. */
export interface Totals<T> {
  all: T | undefined;
  books: Record<string, T>;
  /** Only if a deal names one. */
  counterparties?: Record<string, T>;
}

function groupsOf(labels: (string | undefined)[]): Map<string, Group> {
  const labelled = [...labels.keys()].filter((place) => labels[place] !== undefined);
  return groupBy(labelled, (place) => labels[place] as string);
}

/** All of a book's items, and those of each book and counterparty. */
export class Groups {
  private readonly all: Group;
  private readonly books: Map<string, Group>;
  private readonly counterparties: Map<string, Group>;

  /** The lists have each item's label, if it has one. */
  constructor(
    books: (string | undefined)[],
    counterparties: (string | undefined)[],
    private readonly isPartial: boolean,
  ) {
    this.all = Array.from(books.keys());
    this.books = groupsOf(books);
    this.counterparties = groupsOf(counterparties);
  }

  get labels(): string[] {
    return [...this.books.keys(), ...this.counterparties.keys()];
  }

  /** A total that lacks an item would mislead, so it is left out, unless totals may be partial. */
  totals<T>(lacking: Set<number>, sum: (group: Group) => T): Totals<T> {
    const totalOf = (group: Group): T | undefined => {
      const present = lacking.size === 0 ? group : group.filter((place) => !lacking.has(place));
      return present.length === group.length || this.isPartial ? sum(present) : undefined;
    };
    const byLabel = (groups: Map<string, Group>): Record<string, T> => {
      const totals = Array.from(groups, ([label, group]) => [label, totalOf(group)] as const);
      return Object.fromEntries(totals.filter(([, total]) => total !== undefined)) as Record<string, T>;
    };
    return {
      all: totalOf(this.all),
      books: byLabel(this.books),
      ...(this.counterparties.size > 0 && { counterparties: byLabel(this.counterparties) }),
    };
  }
}
