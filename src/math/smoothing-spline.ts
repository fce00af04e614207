// The cubic smoothing spline, by dynamic programming on its value and slope at each knot. Reinsch's banded system
// divides by the knots' distances, and loses every digit where two nearly meet; this only multiplies by them.

/** A knot's cost from there on, sᵀAs − 2bᵀs in s = (value, slope), is stored as A₀₀, A₀₁, A₁₁, b₀, b₁. */
const STRIDE = 5;

/**
 * The values at `knots` of the f that minimises Σ wᵢ (yᵢ − f(xᵢ))² + stiffness ∫ f″², which is the natural cubic spline
 * through them. It needs two rising knots or more, with positive weights.
 */
export function smoothedValues(knots: number[], values: number[], weights: number[], stiffness: number): number[] {
  const last = knots.length - 1;
  const costs = new Float64Array(STRIDE * knots.length);
  // To leave the tangent by e over a distance d costs eᵀQ⁻¹e, where Q = [d³/3, d²/2; d²/2, d] / stiffness.
  let [a00, a01, a11, b0, b1] = [0, 0, 0, 0, 0];
  for (let j = last; j >= 0; j--) {
    if (j < last) {
      const d = knots[j + 1] - knots[j];
      const q11 = d / stiffness;
      const q01 = (q11 * d) / 2;
      const q00 = (q11 * d * d) / 3;
      // The best e turns A and b into M⁻¹A and M⁻¹b, with M = I + AQ.
      const m00 = 1 + a00 * q00 + a01 * q01;
      const m01 = a00 * q01 + a01 * q11;
      const m10 = a01 * q00 + a11 * q01;
      const m11 = 1 + a01 * q01 + a11 * q11;
      const determinant = m00 * m11 - m01 * m10;
      const c00 = (m11 * a00 - m01 * a01) / determinant;
      const c01 = (m11 * a01 - m01 * a11) / determinant;
      const c11 = (m00 * a11 - m10 * a01) / determinant;
      const e0 = (m11 * b0 - m01 * b1) / determinant;
      const e1 = (m00 * b1 - m10 * b0) / determinant;
      const at = STRIDE * (j + 1);
      costs[at] = c00;
      costs[at + 1] = c01;
      costs[at + 2] = c11;
      costs[at + 3] = e0;
      costs[at + 4] = e1;
      a00 = c00;
      a01 = c01 + d * c00;
      a11 = c11 + d * (c01 + a01);
      b0 = e0;
      b1 = e1 + d * e0;
    }
    a00 += weights[j];
    b0 += weights[j] * values[j];
  }

  const determinant = a00 * a11 - a01 * a01;
  let value = (a11 * b0 - a01 * b1) / determinant;
  let slope = (a00 * b1 - a01 * b0) / determinant;
  const result = [value];
  for (let j = 1; j <= last; j++) {
    const d = knots[j] - knots[j - 1];
    const at = STRIDE * j;
    value += d * slope;
    // e = Q (M⁻¹b − M⁻¹A s), where s is on the tangent.
    const pull0 = costs[at + 3] - costs[at] * value - costs[at + 1] * slope;
    const pull1 = costs[at + 4] - costs[at + 1] * value - costs[at + 2] * slope;
    value += (d * d * ((d * pull0) / 3 + pull1 / 2)) / stiffness;
    slope += (d * ((d * pull0) / 2 + pull1)) / stiffness;
    result.push(value);
  }
  return result;
}
