import { leastIntegrationCost } from "../integration/plan.js";
import { leastTablesCost } from "./tables.js";

/**
 * The least work that the copula can take, for a budget drawn up before the trade is built. `quotes` is the most in any
 * one smile. Its points cost about twice what integration's do.
 */
export function leastCopulaCost(terms: number, columns: number, quotes: number): number {
  return leastTablesCost(terms + 3 * columns, quotes) + 2 * leastIntegrationCost(terms, columns);
}
