export const INVERSE_SQRT_2PI: number = 1 / Math.sqrt(2 * Math.PI);

export function normalDensity(x: number): number {
  return INVERSE_SQRT_2PI * Math.exp(-0.5 * x * x);
}

/** Φ(−x) by Laplace's continued fraction, which needs more terms as x falls. */
function tailByFraction(x: number, terms: number): number {
  let fraction = x;
  for (let k = terms; k > 0; k--) fraction = x + k / fraction;
  return normalDensity(x) / fraction;
}

/** Φ(−x) by its power series, which cancels too much beyond x = 1. */
function tailBySeries(x: number): number {
  let term = x;
  let total = x;
  for (let k = 3; k < 60; k += 2) {
    term *= (x * x) / k;
    total += term;
  }
  return 0.5 - normalDensity(x) * total;
}

const REACH = 8;
const STEPS = 64;
const TERMS = 8;

/** Taylor coefficients of Φ(−x) at each node. Its derivatives are the density times Hermite polynomials. */
const TAYLOR = new Float64Array((REACH * STEPS + 1) * TERMS);
for (let j = 0; j <= REACH * STEPS; j++) {
  const x = j / STEPS;
  TAYLOR[j * TERMS] = x < 1 ? tailBySeries(x) : tailByFraction(x, 500);
  let [previous, hermite, factor] = [0, 1, normalDensity(x)];
  for (let k = 1; k < TERMS; k++) {
    factor /= -k;
    TAYLOR[j * TERMS + k] = factor * hermite;
    [previous, hermite] = [hermite, x * hermite - (k - 1) * previous];
  }
}

/** Φ(x), to 1e-13 relative in the left tail and to rounding elsewhere. */
export function normalCdf(x: number): number {
  const distance = Math.abs(x);
  let tail: number;
  if (distance < REACH) {
    const j = (distance * STEPS + 0.5) | 0;
    const h = distance - j * (1 / STEPS);
    const h2 = h * h;
    const at = j * TERMS;
    const high = TAYLOR[at + 4] + h * TAYLOR[at + 5] + h2 * (TAYLOR[at + 6] + h * TAYLOR[at + 7]);
    tail = TAYLOR[at] + (h * TAYLOR[at + 1] + h2 * (TAYLOR[at + 2] + h * TAYLOR[at + 3] + h2 * high));
  } else {
    if (x > 8.3) return 1;
    tail = tailByFraction(distance, 16);
  }
  return x > 0 ? 1 - tail : tail;
}

/** Φ⁻¹(u) for 0 < u < 1, with the coefficients of P. J. Acklam's approximation: 1.2e-9 relative, enough for sampling. */
export function normalQuantile(u: number): number {
  const q = u - 0.5;
  if (Math.abs(q) <= 0.47575) {
    const r = q * q;
    const top =
      ((((-39.69683028665376 * r + 220.9460984245205) * r - 275.9285104469687) * r + 138.357751867269) * r -
        30.66479806614716) *
        r +
      2.506628277459239;
    const bottom =
      ((((-54.47609879822406 * r + 161.5858368580409) * r - 155.6989798598866) * r + 66.80131188771972) * r -
        13.28068155288572) *
        r +
      1;
    return (q * top) / bottom;
  }
  const r = Math.sqrt(-2 * Math.log(q < 0 ? u : 1 - u));
  const top =
    ((((-0.007784894002430293 * r - 0.3223964580411365) * r - 2.400758277161838) * r - 2.549732539343734) * r +
      4.374664141464968) *
      r +
    2.938163982698783;
  const bottom =
    (((0.007784695709041462 * r + 0.3224671290700398) * r + 2.445134137142996) * r + 3.754408661907416) * r + 1;
  return q < 0 ? top / bottom : -top / bottom;
}
