export interface Sample {
  x: number;
  y: number;
}

/**
 * Narrows a bracket, whose ends have opposite signs, until `|y| ≤ closeEnough` or it is `width` wide, by Chandrupatla's
 * method: inverse quadratic steps where they are safe, else bisection. At a jump it returns the side nearer to zero.
 */
export function findRoot(
  f: (x: number) => number,
  from: Sample,
  to: Sample,
  closeEnough: number,
  width: number,
): Sample {
  let [newest, other] = [from, to];
  let share = 0.5;
  for (;;) {
    const best = Math.abs(newest.y) < Math.abs(other.y) ? newest : other;
    const span = other.x - newest.x;
    if (Math.abs(best.y) <= closeEnough || Math.abs(span) <= width) return best;
    const margin = (0.5 * width) / Math.abs(span);
    const x = newest.x + Math.min(1 - margin, Math.max(margin, share)) * span;
    const next = { x, y: f(x) };
    const sameSide = next.y > 0 === newest.y > 0;
    const dropped = sameSide ? newest : other;
    if (!sameSide) other = newest;
    newest = next;
    const along = (newest.x - other.x) / (dropped.x - other.x);
    const rise = (newest.y - other.y) / (dropped.y - other.y);
    share =
      rise * rise < along && (1 - rise) ** 2 < 1 - along
        ? ((newest.y / (other.y - newest.y)) * dropped.y) / (other.y - dropped.y) +
          ((((dropped.x - newest.x) / (other.x - newest.x)) * newest.y) / (dropped.y - newest.y)) *
            (other.y / (dropped.y - other.y))
        : 0.5;
  }
}

/** Golden-section search from a point lower than both ends. It stops early at the first value below `lowEnough`. */
export function findMinimum(
  f: (x: number) => number,
  from: number,
  inner: Sample,
  to: number,
  lowEnough: number,
  width: number,
): Sample {
  let [low, best, high] = [from, inner, to];
  while (high - low > width && best.y >= lowEnough) {
    const x = best.x + 0.381966 * (high - best.x > best.x - low ? high - best.x : low - best.x);
    const next = { x, y: f(x) };
    const worse = next.y < best.y ? best : next;
    if (next.y < best.y) best = next;
    if (worse.x < best.x) low = worse.x;
    else high = worse.x;
  }
  return best;
}
