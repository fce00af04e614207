// Rough running times in nanoseconds, from `npm run bench`. They choose the path, and feed the work budget.
export type Path = "dense" | "sweep";

function denseCost(terms: number): number {
  return terms * terms * (0.3 * terms + 12);
}

function sweepCost(terms: number, assets: number): number {
  return 2000 + terms * (100 + 40 * assets + 7 * assets * assets);
}

export function cheaperPath(terms: number, assets: number): Path {
  return denseCost(terms) <= sweepCost(terms, assets) ? "dense" : "sweep";
}

/** One price, with its proxy and estimate. */
export function expansionCost(terms: number, assets: number): number {
  return 5000 + terms * (100 + 30 * assets) + Math.min(denseCost(terms), sweepCost(terms, assets));
}
