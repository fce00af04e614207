// The sum's pieces and factors: of all its terms and, on a long schedule, of blocks of them too.
import { vector } from "../../math/vector.js";
import { sidesOf } from "../bounds.js";
import { componentsCost } from "../integration/basis.js";
import { type Blocks, blocksOf, cutLegs, denseOf } from "../integration/blocks.js";
import { type Components, principalComponents } from "../integration/factors.js";
import { pathFactors, pathsCost } from "../integration/paths.js";
import { type LognormalSum, withAmounts } from "../sum.js";
import { Line, type Piece } from "./line.js";
import type { CopulaSum } from "./sum.js";
import { deviationOf, tableOf } from "./tables.js";

export interface Tiers {
  terms: Line;
  blocks: Line | undefined;
  /** Those of the blocks, if there are any. */
  components: Components;
}

/** Cuts in a leg as long as the trade's life, and in all. */
const FINENESS = 6.3;
const MOST_CUTS = 30.7;
/** Blocks are used if they are this many times fewer than the terms, or if the terms are too many for a dense matrix. */
const LEAST_SAVING = 2.2;
const MOST_DENSE = 64;

/** The terms of each block, the constant first, or undefined if blocks would not pay. */
export function groupsOf({ terms }: CopulaSum): number[][] | undefined {
  const groups = cutLegs(terms, FINENESS, MOST_CUTS);
  const size = terms.amounts.length;
  return size > Math.min(LEAST_SAVING * groups.length, Math.max(MOST_DENSE, groups.length)) ? groups : undefined;
}

/** Rough nanoseconds for `tiersOf`, but for the tables. */
export function tiersCost({ parts, second }: CopulaSum, groups: number[][] | undefined): number {
  if (!groups) return componentsCost(parts.amounts.length);
  const size = groups.length + groups.filter(([i]) => second[i] > 0).length;
  return componentsCost(size) + pathsCost(parts, size);
}

/** The parts, weighted as they move the sum where its sides are equal. ξ and the leading factors follow from that. */
function balanced({ terms, parts }: CopulaSum): LognormalSum {
  const { positive, negative } = sidesOf(terms);
  const amounts = vector(parts.amounts.length);
  for (let p = 1; p < amounts.length; p++) {
    amounts[p] = parts.amounts[p] / (parts.amounts[p] > 0 ? positive : negative);
    amounts[0] -= amounts[p];
  }
  return withAmounts(parts, amounts);
}

/** A block borrows the table of its first term that varies as much as it does. */
function blockPieces(groups: number[][], pieces: Piece[], seconds: number[], blocks: Blocks): Piece[] {
  const size = blocks.amounts.length;
  return groups.slice(1).map((group, at): Piece => {
    const first = at + 1;
    const deviation = Math.sqrt(blocks.covariance[first * size + first]);
    const like = pieces[(group.find((i) => pieces[i - 1].deviation >= deviation) ?? group[group.length - 1]) - 1];
    let share = 0;
    for (const i of group) share += pieces[i - 1].share;
    share *= Math.exp((like.deviation ** 2 - deviation ** 2) / 2);
    return { share, table: like.table, first, second: seconds[first], deviation: like.deviation };
  });
}

export function tiersOf(sum: CopulaSum, groups: number[][] | undefined, resolution: number, unit: number): Tiers {
  const { terms, first, second } = sum;
  const pieces: Piece[] = [];
  for (let i = 1; i < first.length; i++) {
    const table = tableOf(sum, i, resolution);
    const deviation = deviationOf(sum, i);
    pieces.push({ share: terms.amounts[i] / unit, table, first: first[i], second: second[i], deviation });
  }
  const constant = terms.amounts[0] / unit;
  const parts = balanced(sum);
  if (!groups) {
    const components = principalComponents(denseOf(parts));
    return { terms: new Line(constant, pieces, components), blocks: undefined, components };
  }
  // A block of products is a block of first parts, times one of second parts.
  const partGroups = groups.map((group) => group.map((i) => first[i]));
  const seconds = groups.map((group) => (second[group[0]] > 0 ? partGroups.push(group.map((i) => second[i])) - 1 : 0));
  const blocks = blocksOf(parts, partGroups);
  const components = principalComponents(blocks);
  return {
    terms: new Line(constant, pieces, pathFactors(parts, blocks, components)),
    blocks: new Line(constant, blockPieces(groups, pieces, seconds, blocks), components),
    components,
  };
}
