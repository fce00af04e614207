// Polynomial interpolation at the Chebyshev-Lobatto points of [−1, 1], in the barycentric form of Berrut and Trefethen (2004).

import { type Vector, vector } from "./vector.js";

export class Chebyshev {
  private static readonly known: Chebyshev[] = [];
  /** They rise from −1 to 1. */
  readonly points: number[];
  private readonly masses: number[];

  private constructor(count: number) {
    this.points = Array.from({ length: count }, (_, j) => -Math.cos((Math.PI * j) / (count - 1)));
    this.masses = this.points.map((_, j) => (j % 2 ? -1 : 1) * (j === 0 || j === count - 1 ? 0.5 : 1));
  }

  static of(count: number): Chebyshev {
    Chebyshev.known[count] ??= new Chebyshev(count);
    return Chebyshev.known[count];
  }

  /** Writes each point's weight in the value at x. */
  weigh(x: number, weights: Float64Array): void {
    const { points, masses } = this;
    let total = 0;
    for (let j = 0; j < points.length; j++) {
      // On a point itself, its weight swamps the others.
      weights[j] = masses[j] / (x - points[j] || 1e-100);
      total += weights[j];
    }
    const scale = 1 / total;
    for (let j = 0; j < points.length; j++) weights[j] *= scale;
  }

  /**
   * Sets `results[k]` to the polynomial through values at the points, at `places[k]`. For many places, Horner's rule is twice
   * as quick as weights are. Up to 25 points it keeps nine digits.
   */
  evaluate(values: number[], places: Float64Array, results: Float64Array): void {
    const powers = this.powersOf(values);
    results.fill(0);
    // Four powers at a time, as reading and writing the results is most of the work.
    for (let j = powers.length - 4; j >= 0; j -= 4) {
      const [a, b, c, d] = [powers[j], powers[j + 1], powers[j + 2], powers[j + 3]];
      for (let k = 0; k < places.length; k++) {
        const x = places[k];
        results[k] = a + x * (b + x * (c + x * (d + x * results[k])));
      }
    }
  }

  /** Its coefficients, by Björck and Pereyra (1970), and zeros up to a multiple of four. */
  private powersOf(values: number[]): Vector {
    const { points } = this;
    const last = points.length - 1;
    const powers = vector(4 * Math.ceil(points.length / 4));
    for (let j = 0; j <= last; j++) powers[j] = values[j];
    for (let k = 1; k <= last; k++)
      for (let j = last; j >= k; j--) powers[j] = (powers[j] - powers[j - 1]) / (points[j] - points[j - k]);
    for (let k = last - 1; k >= 0; k--) for (let j = k; j < last; j++) powers[j] -= points[k] * powers[j + 1];
    return powers;
  }

  /** The size of the two highest coefficients of the polynomial through values at the points, the last counted twice. */
  tailOf(values: number[]): number {
    const { points, masses } = this;
    let [last, before] = [0, 0];
    for (let j = 0; j < points.length; j++) {
      last += masses[j] * values[j];
      before += masses[j] * points[j] * values[j];
    }
    return (2 * (Math.abs(last) + Math.abs(before))) / (points.length - 1);
  }
}
