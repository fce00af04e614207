// Factors for a long schedule, with no N×N matrix. A path is drawn term by term, and then moved, by regression, until its
// blocks have the values that the leading normals give them.
import { dot, type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import type { Blocks } from "./blocks.js";
import { addFactors, type Components, type Factors, NORMAL_COST } from "./factors.js";

/** The Cholesky factor of V, as a table: term i's normal moves it by `own[i]`, and the columns by row i of `gains`. */
interface Root {
  own: Vector;
  gains: Vector;
}

/**
 * Variances are raised by this share, so that a singular V has a root. For a V that is indefinite by rounding it grows a
 * hundredfold at a time. The regression takes it out of every block again, so it hardly reaches the price.
 */
const LEAST_RIDGE = 1e-11;

/** By term: the number of columns that it or a later term observes. */
function liveColumns({ amounts, ends }: LognormalSum): Int32Array {
  const live = new Int32Array(amounts.length);
  for (let i = live.length - 1, count = 0; i > 0; i--) {
    while (count < ends.length && i < ends[count]) count++;
    live[i] = count;
  }
  return live;
}

function choleskyRoot(sum: LognormalSum, live: Int32Array, ridge: number): Root {
  const { columns, width, covariance } = sum;
  const own = vector(live.length);
  const gains = vector(covariance.length);
  /** The lower triangle of the columns' covariance that the normals so far account for. */
  const explained = vector(width * width);
  for (let i = 1; i < live.length; i++) {
    if (i % 32 === 0) heartbeat();
    const [a, row, variance] = [columns[i], i * width, varianceOf(sum, i)];
    if (!(variance > 1e-280)) continue;
    const pivot = variance * (1 + 2 * ridge) - explained[a * width + a];
    if (pivot < (variance * ridge) / 2) return choleskyRoot(sum, live, 100 * ridge);
    own[i] = Math.sqrt(pivot);
    for (let d = 0; d < live[i]; d++) {
      const left = covariance[row + d] - explained[d < a ? a * width + d : d * width + a];
      gains[row + d] = (d === a ? left + variance * ridge : left) / own[i];
    }
    for (let d = 0; d < live[i]; d++) {
      const gain = gains[row + d];
      for (let e = 0; e <= d; e++) explained[d * width + e] += gain * gains[row + e];
    }
  }
  return { own, gains };
}

/** Rough nanoseconds to set up the factors of a sum with this many blocks. */
export function pathsCost({ ends }: LognormalSum, blocks: number): number {
  return ends.reduce((total, end, d) => total + end * (20 + 3 * d), ends[0] * blocks * (10 + blocks));
}

/** The first normals give the blocks the values that their `components` would. One for each term follows. */
export function pathFactors(sum: LognormalSum, blocks: Blocks, components: Components): Factors {
  const { columns, width } = sum;
  const { owners, weights, cross } = blocks;
  const terms = owners.length;
  const live = liveColumns(sum);
  const { own, gains } = choleskyRoot(sum, live, LEAST_RIDGE);

  const { readers } = components;
  const loadings = readers.map((reader) => {
    heartbeat();
    const factor = vector(terms);
    addFactors(cross, reader, factor);
    return factor;
  });
  const beta = loadings[0];
  const variances = vector(terms);
  for (let i = 1; i < terms; i++) variances[i] = Math.max(varianceOf(sum, i) - beta[i] * beta[i], 0);

  const first = cross.length - 1;
  const levels = vector(width);
  const means = vector(cross.length);
  const moves = vector(readers.length);
  return {
    beta,
    count: first + terms - 1,
    loadings: loadings.slice(1),
    variances,
    cost:
      readers.length * (terms + 2 * cross.length) +
      live.reduce((total, count) => total + NORMAL_COST + 15 + 2 * count, 0),
    fill(normals, residuals) {
      for (let d = 0; d < width; d++) levels[d] = 0;
      for (let b = 0; b < means.length; b++) means[b] = 0;
      for (let i = 1; i < terms; i++) {
        const z = normals[first + i - 1];
        const level = levels[columns[i]] + own[i] * z;
        means[owners[i]] += weights[i] * level;
        residuals[i] = level - 0.5 * variances[i];
        for (let d = 0, at = i * width, count = live[i]; d < count; d++) levels[d] += gains[at++] * z;
      }
      // ξ is read first, and set to 0.
      for (let k = 0; k < readers.length; k++) moves[k] = (k > 0 ? normals[k - 1] : 0) - dot(readers[k], means);
      addFactors(loadings, moves, residuals);
    },
  };
}
