// Laguerre's rule of signs. A sum Σ tᵢ exp(βᵢ x) is x² times a Laplace transform of T(β) = Σ tᵢ (βᵢ − β)⁺, so it has
// no more roots in x > 0 than T has changes of sign. Likewise in x < 0, with the loadings reversed.
import { type Vector, vector } from "../../math/vector.js";
import type { Prober } from "./probe.js";

/** Bounds the number of roots on each side of one ξ, in a pass over the terms. */
export class SignRule {
  /** After `count`: the most roots that there can be below that ξ, and above it. */
  below = 0;
  above = 0;

  /** By rising β: the term's place in the prober, its value at a weight of 1, and the step in β to the next. */
  private readonly places: Int32Array;
  private readonly sizes: Vector;
  private readonly gaps: Vector;
  private readonly values: Vector;

  constructor(
    private readonly prober: Prober,
    shares: Vector,
    xi: number,
  ) {
    const { terms, slopes } = prober;
    this.places = terms.map((_, k) => k).sort((j, k) => slopes[j] - slopes[k]);
    this.sizes = vector(terms.length);
    this.gaps = vector(terms.length);
    this.values = vector(terms.length);
    for (let j = 0; j < terms.length; j++) {
      const slope = slopes[this.places[j]];
      this.sizes[j] = shares[terms[this.places[j]]] * Math.exp(slope * (xi - slope / 2));
      if (j > 0) this.gaps[j - 1] = slope - slopes[this.places[j - 1]];
    }
  }

  /** `positive` is the sum's sign at ξ. A zero of T counts as negative, which can only raise a bound. */
  count(positive: boolean): void {
    const { places, sizes, gaps, values } = this;
    const { weights } = this.prober;
    const last = places.length - 1;
    let changes = 0;
    let sign = sizes[0] > 0 ? 1 : 0;
    for (let j = 0, partial = 0, area = 0; j < last; j++) {
      const value = sizes[j] * weights[places[j]];
      values[j] = value;
      partial += value;
      area += partial * gaps[j];
      const next = area > 0 ? 1 : 0;
      changes += next ^ sign;
      sign = next;
    }
    this.below = changes + (sign ^ (positive ? 1 : 0));

    changes = 0;
    sign = sizes[last] > 0 ? 1 : 0;
    for (let j = last - 1, partial = sizes[last] * weights[places[last]], area = 0; j >= 0; j--) {
      area += partial * gaps[j];
      partial += values[j];
      const next = area > 0 ? 1 : 0;
      changes += next ^ sign;
      sign = next;
    }
    this.above = changes + (sign ^ (positive ? 1 : 0));
  }
}
