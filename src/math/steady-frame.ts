// Where two eigenvalues are close, their vectors spin as the matrix moves, but the space that they span does not. So a frame
// that is to move smoothly takes from the matrix only those spaces, and its bearings within them from fixed vectors.
import type { Eigenpair } from "./linear-algebra.js";
import { findRoot } from "./search.js";
import { mix, toUnit } from "./sobol.js";
import { dot, type Vector, vector } from "./vector.js";

/** An eigenvalue over the first of these shares of another is as good as equal to it. One under the second is clear of it. */
const EQUAL = 0.85;
const CLEAR = 0.5;
/** `levelOf` is within this factor of the eigenvalue, among thousands of equal ones. */
const LEEWAY = 1.4;

function closeness(ratio: number): number {
  const x = Math.min((ratio - CLEAR) / (EQUAL - CLEAR), 1);
  return x * x * x * (10 - 15 * x + 6 * x * x);
}

/**
 * Eigenvalue k, but without the kink that it has where it crosses another: the level that k + ½ of them are over, by a count
 * whose steps are rounded off.
 */
function levelOf(pairs: Eigenpair[], k: number): number {
  const surplus = (ratio: number): number => {
    let count = -k - 0.5;
    for (const { value } of pairs) {
      let power = (ratio * pairs[k].value) / value;
      for (let doubling = 0; doubling < 5; doubling++) power *= power;
      count += 1 / (1 + power);
    }
    return count;
  };
  const [low, high] = [1 / LEEWAY, LEEWAY].map((x) => ({ x, y: surplus(x) }));
  return findRoot(surplus, low, high, 1e-12, 1e-14).x * pairs[k].value;
}

/** Makes `turn` a unit vector at right angles to the others. The second pass takes out the rounding of the first. */
function orthonormalise(turn: Vector, others: Vector[]): void {
  for (let pass = 0; pass < 2; pass++)
    for (const other of others) {
      const along = dot(turn, other);
      for (let j = 0; j < turn.length; j++) turn[j] -= along * other[j];
    }
  const length = Math.sqrt(dot(turn, turn));
  for (let j = 0; j < turn.length; j++) turn[j] /= length;
}

/**
 * An orthonormal frame, as weights on the eigenvectors, whose values must be positive and falling. An axis whose eigenvalue is
 * clear of its neighbours is its eigenvector, but for the sign. `pause` is called after every size² steps or so.
 */
export function steadyFrame(pairs: Eigenpair[], pause: () => void): Vector[] {
  const turns: Vector[] = [];
  const bearing = vector(pairs[0]?.vector.length ?? 0);
  // The axes before `first` span the eigenvectors before it.
  for (let k = 0, first = 0; k < pairs.length; k++) {
    pause();
    for (let i = 0; i < bearing.length; i++) bearing[i] = toUnit(mix(k, i)) - 0.5;
    const turn = vector(pairs.length);
    const lowest = pairs[k].value / LEEWAY;
    // With nothing near it below, the level makes no difference.
    const level = pairs[k + 1]?.value > CLEAR * lowest ? levelOf(pairs, k) : lowest;
    let j = first;
    for (; j < pairs.length && pairs[j].value > CLEAR * level; j++)
      turn[j] = closeness(pairs[j].value / level) * dot(pairs[j].vector, bearing);
    orthonormalise(turn, turns.slice(first));
    turns.push(turn);
    if (j === k + 1) first = j;
  }
  return turns;
}
