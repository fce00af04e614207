// What a rule's leading factors are worked out from: all of the terms, or blocks of them.
import type { LognormalSum } from "../sum.js";
import { type Blocks, blocksOf, cutLegs, denseOf } from "./blocks.js";
import { type Components, principalComponents } from "./factors.js";
import type { RuleName } from "./rules/rule.js";

export interface Basis {
  /** Of the blocks if there are any, else of the terms. */
  components: Components;
  blocks?: Blocks;
}

/**
 * Up to `terms`, the better order of principal components outweighs their dearer points. Longer sums are cut about `cuts`
 * times. No count of cuts here is whole, so that evenly spaced dates do not tie on it.
 */
const THOROUGH = { terms: 128, cuts: 40.7 };
const LEAN = { terms: 64, cuts: 24.7 };
/** For `multilevel`: cuts in a leg as long as the trade's life, and in all. A month at the end of a year stays whole. */
const FINENESS = 4.3;
const MOST_CUTS = 40.7;
/** Blocks repay a second tier if they are this many times fewer than the terms, and the terms are not few already. */
const LEAST_SAVING = 2.2;
const FEW_TERMS = 9;

/** Rough nanoseconds to find the principal components of this many terms. */
export function componentsCost(size: number): number {
  return 2e4 + size * size * (200 + 12 * size);
}

/** The bases of one sum. Each is worked out once, when it is first needed. */
export class Bases {
  /** The blocks of `multilevel`, unless they would save too little. */
  readonly coarse: number[][] | undefined;
  private readonly known = new Map<number[][] | undefined, Basis>();
  private readonly groups: Partial<Record<RuleName, number[][]>> = {};

  constructor(private readonly sum: LognormalSum) {
    const terms = sum.amounts.length;
    const groups = terms > FEW_TERMS ? cutLegs(sum, FINENESS, MOST_CUTS) : undefined;
    this.coarse = groups && terms > LEAST_SAVING * groups.length ? groups : undefined;
  }

  /** The number of terms or blocks in a rule's basis. */
  sizeOf(name: RuleName): number {
    return (this.groupsOf(name) ?? this.sum.amounts).length;
  }

  of(name: RuleName): Basis {
    const groups = this.groupsOf(name);
    let basis = this.known.get(groups);
    if (!basis) {
      const blocks = groups && blocksOf(this.sum, groups);
      basis = { blocks, components: principalComponents(blocks ?? denseOf(this.sum)) };
      this.known.set(groups, basis);
    }
    return basis;
  }

  private groupsOf(name: RuleName): number[][] | undefined {
    if (name === "multilevel" && this.coarse) return this.coarse;
    const { terms, cuts } = name === "aligned" || name === "multilevel" ? LEAN : THOROUGH;
    if (this.sum.amounts.length - 1 <= Math.max(terms, this.sum.width)) return undefined;
    this.groups[name] ??= cutLegs(this.sum, Infinity, cuts);
    return this.groups[name];
  }
}
