// Sums over a book's results, and over the groups that its labels make.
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

/** `labels` has each item's, if it has one. */
export function groupsOf(labels: (string | undefined)[]): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const [place, label] of labels.entries()) {
    if (label === undefined) continue;
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)?.push(place);
  }
  return groups;
}

/** A total that lacks an item would mislead, so it is left out unless the request lets totals be partial. */
export class Totals<T> {
  constructor(
    private readonly has: (place: number) => boolean,
    private readonly isPartial: boolean,
    private readonly sum: (group: Group) => T,
  ) {}

  of(group: Group): T | undefined {
    const present = group.filter(this.has);
    return present.length === group.length || this.isPartial ? this.sum(present) : undefined;
  }

  byLabel(groups: Map<string, Group>): Record<string, T> {
    const sums = Array.from(groups, ([label, group]) => [label, this.of(group)] as const);
    return Object.fromEntries(sums.filter(([, sum]) => sum !== undefined)) as Record<string, T>;
  }
}
