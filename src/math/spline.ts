// The natural cubic spline, carried on in a straight line past each end.

/** A piece is its origin, then the coefficients of a cubic in the distance from there. */
export const STRIDE = 5;

export interface Spline {
  knots: number[];
  /** Between neighbouring knots: the distance, and the slope of the chord. */
  widths: number[];
  chords: number[];
  /** Second derivatives at the knots. */
  bends: number[];
  /** One before the first knot, and one from each knot on. */
  pieces: number[];
}

/** Solves the spline's symmetric tridiagonal system over the inner knots. The two ends come out as 0. */
function solve(widths: number[], right: number[]): number[] {
  const last = widths.length;
  const x = right.slice();
  const pivots = right.slice();
  for (let j = 1; j < last; j++) {
    const ratio = j > 1 ? widths[j - 1] / pivots[j - 1] : 0;
    pivots[j] = 2 * (widths[j - 1] + widths[j]) - ratio * widths[j - 1];
    x[j] -= ratio * x[j - 1];
  }
  x[0] = x[last] = 0;
  for (let j = last - 1; j > 0; j--) x[j] = (x[j] - widths[j] * x[j + 1]) / pivots[j];
  return x;
}

/** `knots` must rise. One knot gives a constant. */
export function naturalSpline(knots: number[], values: number[]): Spline {
  const last = knots.length - 1;
  const widths: number[] = [];
  const chords: number[] = [];
  for (let j = 0; j < last; j++) {
    widths.push(knots[j + 1] - knots[j]);
    chords.push((values[j + 1] - values[j]) / widths[j]);
  }
  const bends = solve(
    widths,
    knots.map((_, j) => (j > 0 && j < last ? 6 * (chords[j] - chords[j - 1]) : 0)),
  );
  const pieces = [knots[0], values[0], last > 0 ? chords[0] - (widths[0] * bends[1]) / 6 : 0, 0, 0];
  for (let j = 0; j < last; j++) {
    const slope = chords[j] - (widths[j] * (2 * bends[j] + bends[j + 1])) / 6;
    pieces.push(knots[j], values[j], slope, bends[j] / 2, (bends[j + 1] - bends[j]) / (6 * widths[j]));
  }
  const endSlope = last > 0 ? chords[last - 1] + (widths[last - 1] * bends[last - 1]) / 6 : 0;
  pieces.push(knots[last], values[last], endSlope, 0, 0);
  return { knots, widths, chords, bends, pieces };
}

/** The piece that x lies on, which must be `from` or a later one. A caller that walks up the spline mostly stays or steps once. */
export function pieceAt({ knots }: Spline, x: number, from: number): number {
  let low = from;
  let high = knots.length;
  for (let probe = from; low < high; probe = low === from + 1 ? low : (low + high) >>> 1)
    if (knots[probe] <= x) low = probe + 1;
    else high = probe;
  return low;
}

export function splineAt(spline: Spline, x: number): number {
  const { pieces } = spline;
  const at = STRIDE * pieceAt(spline, x, 0);
  const u = x - pieces[at];
  return pieces[at + 1] + u * (pieces[at + 2] + u * (pieces[at + 3] + u * pieces[at + 4]));
}

/** The reverse of `naturalSpline`, from derivatives by the entries of its `pieces`. */
export function reverseSpline(
  { knots, widths, chords, bends, pieces }: Spline,
  piecesBar: ArrayLike<number>,
): { knots: number[]; values: number[] } {
  const last = widths.length;
  const knotsBar = knots.map((_, j) => piecesBar[STRIDE * (j + 1)] + (j === 0 ? piecesBar[0] : 0));
  const valuesBar = knots.map((_, j) => piecesBar[STRIDE * (j + 1) + 1] + (j === 0 ? piecesBar[1] : 0));
  const bendsBar = knots.map(() => 0);
  const chordsBar: number[] = [];
  const widthsBar: number[] = [];
  for (let j = 0, at = STRIDE; j < last; j++, at += STRIDE) {
    // The slopes at this stretch's two ends. The straight pieces share the outermost ones.
    const startBar = piecesBar[at + 2] + (j === 0 ? piecesBar[2] : 0);
    const endBar = j === last - 1 ? piecesBar[at + STRIDE + 2] : 0;
    const cubicBar = piecesBar[at + 4] / widths[j];
    bendsBar[j] += (widths[j] * (endBar - 2 * startBar) - cubicBar) / 6 + piecesBar[at + 3] / 2;
    bendsBar[j + 1] += (cubicBar - widths[j] * startBar) / 6;
    chordsBar.push(startBar + endBar);
    widthsBar.push((endBar * bends[j] - startBar * (2 * bends[j] + bends[j + 1])) / 6 - cubicBar * pieces[at + 4]);
  }
  const rightBar = solve(widths, bendsBar);
  for (let j = 0; j < last; j++) {
    const riseBar = (chordsBar[j] + 6 * (rightBar[j] - rightBar[j + 1])) / widths[j];
    const systemBar = rightBar[j] * (2 * bends[j] + bends[j + 1]) + rightBar[j + 1] * (bends[j] + 2 * bends[j + 1]);
    const widthBar = widthsBar[j] - systemBar - riseBar * chords[j];
    valuesBar[j + 1] += riseBar;
    valuesBar[j] -= riseBar;
    knotsBar[j + 1] += widthBar;
    knotsBar[j] -= widthBar;
  }
  return { knots: knotsBar, values: valuesBar };
}
