// Polynomial interpolation at the Chebyshev-Lobatto points of [−1, 1], in the barycentric form of Berrut and Trefethen (2004).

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

  /** Writes each point's weight in the value at x, from `weights[at]` on. */
  weigh(x: number, weights: Float64Array, at: number): void {
    const { points, masses } = this;
    let total = 0;
    for (let j = 0; j < points.length; j++) {
      // On a point itself, its weight swamps the others.
      weights[at + j] = masses[j] / (x - points[j] || 1e-100);
      total += weights[at + j];
    }
    const scale = 1 / total;
    for (let j = 0; j < points.length; j++) weights[at + j] *= scale;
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
