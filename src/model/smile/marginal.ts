// One observation's distribution: the slope, in the strike, of Black's put at its smile's volatility.
import { type Distribution, NEVER, type Point } from "../../engines/copula/sum.js";
import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI, normalCdf, normalQuantile } from "../../math/normal.js";

/** A smile's shape at one time. */
export interface Shape {
  /** r(x), which is never over `most`. */
  ratio(x: number): number;
  most: number;
  /** The x of its quotes, rising. */
  quotes: number[];
}

interface Node extends Point {
  /** e^k. */
  strike: number;
  /** The put's slope less that of its intrinsic value, before it is held to a chance, and its derivative by k. */
  excess: number;
  density: number;
  /** The larger of φ(z) and φ(d₂): what a miss in z costs in chance. */
  weight: number;
  /** σ √t at this strike. */
  deviation: number;
}

/** The step in x for r′ and r″. Differences also serve at the corners, where a smile meets its floor or cap. */
const STEP = 4e-6;
/** In deviations: past this a lognormal has no weight. */
const REACH = 8;
/** The range of k. Below it a price is as good as 0, and above it e^k is near overflow. */
const LOWEST = -40;
const HIGHEST = 600;
/** Beyond the first, each starting point is this many times farther out than the last. */
const GROWTH = 1.6;
/** Two slopes can join their nodes by luck, so the turn between them and the length of the stretch count too. */
const TURNING = 0.02;
const LENGTH = 1e-3;
const LEAST_CHANCE = 1e-290;

function density(x: number): number {
  return INVERSE_SQRT_2PI * exp(-0.5 * x * x);
}

function nodeAt({ ratio }: Shape, s: number, x: number): Node {
  const [before, r, after] = [ratio(x - STEP), ratio(x), ratio(x + STEP)];
  const skew = (after - before) / (2 * STEP);
  const bend = (after - 2 * r + before) / (STEP * STEP);
  // y is −d₂. The smaller of the two chances is the one worked out, to keep its digits.
  const y = x / r + (s * r) / 2;
  const side = y > 0 ? -1 : 1;
  const black = density(y);
  const chance = normalCdf(side * y) + side * black * skew;
  const rise = (black * ((1 / r - (x * skew) / (r * r) + (s * skew) / 2) * (1 - y * skew) + bend)) / s;
  const isHeld = !(chance > LEAST_CHANCE && chance < 1);
  const z = side * (isHeld ? (chance < 1 ? -NEVER : NEVER) : normalQuantile(chance));
  const own = isHeld ? 0 : density(z);
  return {
    k: x * s,
    z,
    slope: isHeld ? 0 : rise / own,
    strike: exp(x * s),
    excess: y > 0 ? 1 - chance : chance,
    density: rise,
    weight: Math.max(black, own),
    deviation: s * r,
  };
}

/** Roughly how much of the mean a curve between two nodes may misplace, by how far their slopes are from joining them. */
function missOf(a: Node, b: Node): number {
  const span = b.k - a.k;
  const width = b.strike - a.strike;
  if (Math.abs(a.z) === NEVER && a.z === b.z)
    return width * Math.abs(b.excess - a.excess - (span * (a.density + b.density)) / 2);
  const weight = a.z * b.z < 0 ? INVERSE_SQRT_2PI : Math.max(a.weight, b.weight);
  const rise = b.z - a.z;
  const luck = TURNING * span * Math.abs(b.slope - a.slope) + LENGTH * rise * rise * rise * rise;
  const apart = Math.abs(rise - (span * (a.slope + b.slope)) / 2) + luck;
  return width * weight * Math.min(apart, 1);
}

/** Where the nodes start, in x: at the quotes, so that none is passed over, and ever more thinly out to the ends. */
function startingPlaces({ most, quotes }: Shape, s: number): number[] {
  const far = most * (REACH + (s * most) / 2);
  const [low, high] = [Math.max(-far, LOWEST / s), Math.min(far, HIGHEST / s)];
  const places = quotes.filter((x) => x > low && x < high);
  if (places.length === 0) places.push(0);
  const outward = (from: number, side: number): number => from + side * Math.max(1, (GROWTH - 1) * side * from);
  while (places[0] > low) places.unshift(Math.max(outward(places[0], -1), low));
  for (let x = places[places.length - 1]; x < high; places.push(x)) x = Math.min(outward(x, 1), high);
  return places;
}

/** `s` is σ √t at the money, above 0. Nodes are added until no stretch between two may misplace more than `slack`. */
export function marginal(shape: Shape, s: number, slack: number): Distribution {
  const nodes: Node[] = [];
  const reach = (next: Node): void => {
    const last = nodes.at(-1);
    if (last && next.k - last.k > (STEP * s) / 4 && missOf(last, next) > slack) {
      reach(nodeAt(shape, s, (last.k + next.k) / (2 * s)));
      reach(next);
    } else nodes.push(next);
  };
  for (const x of startingPlaces(shape, s)) reach(nodeAt(shape, s, x));
  let tail = 0;
  for (const { k, deviation } of nodes) if (k >= 0) tail = Math.max(tail, deviation);
  // Whatever chance is left beyond an end falls on it.
  const [low, high] = [nodes[0], nodes[nodes.length - 1]];
  return { points: [{ k: low.k, z: -NEVER, slope: 0 }, ...nodes, { k: high.k, z: NEVER, slope: 0 }], tail };
}
