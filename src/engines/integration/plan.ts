// From a rule's name to its factors and points. A plan depends on the sum, the name and the seed, and never on a tolerance.
import { vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import { Bases, componentsCost } from "./basis.js";
import type { DenseSum } from "./blocks.js";
import type { Factors } from "./factors.js";
import { workOf } from "./levels.js";
import { pathFactors, pathsCost } from "./paths.js";
import { turnToBoundary } from "./pilot.js";
import { gridRule } from "./rules/grid.js";
import { hermiteRule, isGentle } from "./rules/hermite.js";
import { mixtureRule } from "./rules/mixture.js";
import { type Plan, REPLICATES, type Rule, type RuleName, type Tier } from "./rules/rule.js";
import { centredSpread, plainSpread, powerOfTwo, sobolRule } from "./rules/sampling.js";
import { stillFactorsRule } from "./rules/still-factors.js";

/** Points in one replicate at level 0. Fewer would too often miss a small exercise region altogether. */
const FIRST_POINTS = 256;
/** With the factors turned to the boundary, and the points centred on the terms, a quarter as many find it on drawn trades. */
const FIRST_ALIGNED_POINTS = 64;
/** For a rough value, and for the longest trades. */
const FEWEST_POINTS = 16;
/** A long or wide trade starts with fewer, so that level 0 takes about this many nanoseconds a replicate. */
const FIRST_COST = 2e7;
/** The pilot has as many points as this many replicates. Four times as many measured little better. */
const PILOT_REPLICATES = 4;
/** The blocks run this many doublings ahead at most, and the terms start with no fewer points in a replicate than this. */
const MOST_LEAD = 6;
const FEWEST_FINE_POINTS = 4;

/** The least work that integrating a trade of this size can take, for a budget drawn up before the trade is built. */
export function leastIntegrationCost(terms: number, columns: number): number {
  return 5e5 + terms * (64 * (100 + 3 * columns) + columns ** 2 / 2) + 1024 * columns * (60 + columns);
}

/** Rough nanoseconds for a point with this many terms and leading factors, root search and all. */
function pointCost(terms: number, factors: number): number {
  return 400 + terms * (70 + factors);
}

export class Planner {
  readonly bases: Bases;

  /** An amount over `unit` is its share in a call whose larger side is 1. */
  constructor(
    readonly sum: LognormalSum,
    private readonly unit: number,
    private readonly seed: number,
    private readonly sparse: boolean,
  ) {
    this.bases = new Bases(sum);
  }

  /** Rough nanoseconds for the set-up and first level of a rule that enters a race, without doing either. */
  entryCost(name: RuleName): number {
    const points = name === "aligned" ? this.alignedPoints() : this.points();
    const size = this.bases.sizeOf(name);
    const terms = this.sum.amounts.length;
    // With blocks, `aligned` shares its points between two tiers.
    const share = name === "aligned" ? Math.min(Math.max((2 * size) / terms, FEWEST_FINE_POINTS / points), 1) : 1;
    return this.setUpCost(name) + REPLICATES * points * share * pointCost(terms, size);
  }

  /**
   * The work that a level is held to the limit by. For `sobol` and `mixture` it is capped by a formula that does not follow
   * the code's speed, so that a level that was once accepted stays so.
   */
  demandOf(plan: Plan, level: number): number {
    const work = workOf(plan, level);
    if (plan.name !== "sobol" && plan.name !== "mixture") return work;
    const { amounts, width } = this.sum;
    const perTerm = this.bases.sizeOf(plan.name) < amounts.length ? 88 + width : 80 + amounts.length;
    return Math.min(work, REPLICATES * plan.tier.rule.points(level) * (250 + amounts.length * perTerm));
  }

  plan(name: RuleName): Plan {
    if (name === "aligned" || name === "multilevel") return this.aligned(name);
    const { sum, seed } = this;
    const { components, blocks } = this.bases.of(name);
    const factors = blocks ? pathFactors(sum, blocks, components) : components;
    if (name === "hermite") return this.planOf(name, factors, hermiteRule(factors), 2, isGentle(factors, sum.amounts));
    if (name === "grid") return this.planOf(name, factors, gridRule(factors, seed));
    if (name === "mixture") return this.planOf(name, factors, mixtureRule(sum, factors, this.points(), seed));
    return this.planOf(name, factors, sobolRule(factors, plainSpread(factors), powerOfTwo(this.points()), seed));
  }

  private aligned(name: RuleName): Plan {
    const { sum, seed } = this;
    const { blocks, components: principal } = this.bases.of(name);
    const points = this.alignedPoints();
    const components = turnToBoundary(principal, PILOT_REPLICATES * points, seed);
    const spread = centredSpread(components);
    const factors = blocks ? pathFactors(sum, blocks, components) : components;
    // Step 0 has half the points of level 0, so that level 0 has a standard error to be checked against.
    if (!blocks) return this.planOf(name, factors, stillFactorsRule(factors, spread, points / 2, seed), 1);

    // The two tiers take about equal work, which is never worse than twice the best division. A path is a quarter dearer.
    const size = blocks.amounts.length;
    const saving = pointCost(sum.amounts.length, size) / pointCost(size, size);
    const lead = Math.min(Math.max(Math.round(Math.log2(1.25 * saving)), 1), MOST_LEAD);
    const first = Math.max(points / 2 ** lead, FEWEST_FINE_POINTS) / 2;
    const plan = this.planOf(name, factors, stillFactorsRule(factors, spread, first, seed), 1);
    const tier = this.tierOf(blocks, components, stillFactorsRule(components, spread, first, seed));
    plan.coarse = { tier, lead, owners: blocks.owners };
    return plan;
  }

  private planOf(name: RuleName, factors: Factors, rule: Rule, firstStep = 0, trusted = true): Plan {
    const tier = this.tierOf(this.sum, factors, rule);
    return { name, tier, coarse: undefined, firstStep, trusted, setUpCost: this.setUpCost(name) };
  }

  private tierOf({ amounts, columns }: Omit<DenseSum, "covariance">, factors: Factors, rule: Rule): Tier {
    const terms = amounts.length;
    const shares = vector(terms);
    for (let i = 0; i < terms; i++) shares[i] = amounts[i] / this.unit;
    return { shares, beta: factors.beta, columns, rule, pointCost: 100 + 12 * terms, probeCost: 70 + 6 * terms };
  }

  private setUpCost(name: RuleName): number {
    const size = this.bases.sizeOf(name);
    const pilotPoints = name === "aligned" || name === "multilevel" ? PILOT_REPLICATES * this.alignedPoints() : 0;
    const paths = size < this.sum.amounts.length ? pathsCost(this.sum, size) : 0;
    return componentsCost(size) + 1.5 * pilotPoints * pointCost(size, size) + paths;
  }

  private alignedPoints(): number {
    return this.sparse ? FEWEST_POINTS : FIRST_ALIGNED_POINTS;
  }

  /** For `sobol` and `mixture`. The formula is part of what their levels mean, so it does not follow the code's speed. */
  private points(): number {
    const { amounts, width } = this.sum;
    const size = amounts.length - 1;
    const cost = size * (this.bases.sizeOf("sobol") > size ? 124 + size : 133 + width);
    return this.sparse ? FEWEST_POINTS : Math.min(Math.max(FIRST_COST / cost, FEWEST_POINTS), FIRST_POINTS);
  }
}
