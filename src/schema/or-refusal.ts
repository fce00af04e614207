import { PricingError } from "./problem.js";

/** The result of some work, or its refusal as a value: for what may fail alone. */
export function orRefusal<T>(work: () => T): T | PricingError {
  try {
    return work();
  } catch (error) {
    if (error instanceof PricingError) return error;
    throw error;
  }
}
