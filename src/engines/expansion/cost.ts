// Rough running times in nanoseconds, from `npm run bench`. They choose the path, and feed the work budget.
export type Path = "dense" | "sweep";

function denseCost(terms: number): number {
  return terms * terms * (0.3 * terms + 12);
}

function sweepCost(terms: number, columns: number): number {
  return 2000 + terms * (100 + 40 * columns + 5 * columns * columns);
}

export function cheaperPath(terms: number, columns: number): Path {
  return denseCost(terms) <= sweepCost(terms, columns) ? "dense" : "sweep";
}

/** One price, with its proxy and estimate. */
export function expansionCost(terms: number, columns: number): number {
  return 5000 + terms * (100 + 30 * columns) + Math.min(denseCost(terms), sweepCost(terms, columns));
}
