// The test for a second exercise boundary. The expansion looks only where the proxy ends at the money. But where some terms
// part from the rest of their side, the side is worth more than its proxy, and can win while the proxy is far from winning.
// Names follow docs/method.md.
import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI } from "../../math/normal.js";
import { tabulatedExp, tabulatedNormalCdf } from "../../math/tabulated.js";
import { vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import type { LognormalProxy, Side } from "./proxy.js";

/** Under 3e-6 of a lognormal's weight lies past this many deviations. */
const REACH = 4.6;
const STEP = 0.5;
/** The rest of a side is found by taking the leg from it, so one with a smaller share than this is mostly rounding. */
const LEAST_REST = 1e-5;

/** One side against the other. */
interface Match {
  own: Side;
  other: Side;
  /** Its size over A₊, and the logarithm of that over the other's. */
  size: number;
  lead: number;
  nu: number;
  /** e^ν: the expansion sees the side win while it is less than this many times its proxy. */
  sight: number;
  /** A tail that is still in sight this many deviations out holds too little to matter. */
  horizon: number;
}

/** A side over its proxy at t, where a part of share `w` has loading (1 − w) τ against it, and the rest has −w τ. */
function excessAt(t: number, w: number, tau: number): number {
  const part = (1 - w) * tau;
  const rest = -w * tau;
  return w * tabulatedExp(part * (t - part / 2)) + (1 - w) * tabulatedExp(rest * (t - rest / 2));
}

/** What the side wins out of sight in one tail of t, walking in from `REACH` past the `centre` of the terms that lead there. */
function tailValue({ lead, nu, sight }: Match, w: number, tau: number, g: number, centre: number): number {
  const way = Math.sign(centre);
  // A correlation of 1 would leave no deviation at all.
  const sigma = Math.sqrt(Math.max(nu * nu - g * g, 1e-6 * nu * nu));
  const perSigma = 1 / sigma;
  let total = 0;
  for (let out = REACH; out + way * centre > 0; out -= STEP) {
    // Given t it is Black's formula, cut off where the proxy comes into sight.
    const t = centre + way * out;
    const proxyLead = lead + g * (t + g / 2);
    const seen = (proxyLead + nu) * perSigma + sigma / 2;
    if (seen > 0 && seen * seen + out * out > REACH * REACH) continue;
    // The excess is convex in t, so once it is in sight it stays so.
    const excess = excessAt(t, w, tau);
    if (!(excess > sight)) break;
    const wins = (proxyLead + Math.log(excess)) * perSigma + sigma / 2;
    const gain = excess * (tabulatedNormalCdf(wins) - tabulatedNormalCdf(seen));
    const loss = tabulatedExp(-proxyLead) * (tabulatedNormalCdf(wins - sigma) - tabulatedNormalCdf(seen - sigma));
    if (gain > loss) total += tabulatedExp((-t * t) / 2) * (gain - loss);
  }
  return STEP * INVERSE_SQRT_2PI * total;
}

/**
 * What a side wins, over A₊, while its proxy is more than one deviation ν short of the other's. The side is two lognormals
 * here: a part of share `w`, and the rest. The logarithm of their ratio has deviation τ, and is t once standardised. That of
 * the two proxies' ratio has loading `g` on t.
 */
function unseenValue(match: Match, w: number, tau: number, g: number): number {
  const { horizon, sight, size, nu } = match;
  // Hoeffding's bound on the excess at the horizon settles most cases.
  const span = tau * (horizon + tau / 2);
  if (!(span * span - 4 * w * (1 - w) * tau * tau > 8 * nu)) return 0;
  // The smaller of the two leaves sight first, in the tail where it leads.
  const small = Math.min(w, 1 - w);
  const loading = small === w ? g : -g;
  const part = (1 - small) * tau;
  const rest = -small * tau;
  if (!(excessAt(part + horizon, small, tau) > sight)) return 0;
  const lower = excessAt(rest - horizon, small, tau) > sight ? tailValue(match, small, tau, loading, rest) : 0;
  return size * (tailValue(match, small, tau, loading, part) + lower);
}

/** The places of a leg's totals. All but the first are weighted by each term's share. */
const SIZE = 0;
const BETA = 1;
const LOADING = 2;
const VARIANCE = 3;
const EARLIER = 4;
const TOTALS = 5;

/** Each leg against the rest of its side. A leg is one column's terms of one sign, or the constant. */
function byLegs(sum: LognormalSum, { shares, beta }: LognormalProxy, match: Match, sign: number): number {
  const { columns, width } = sum;
  const { own, size, nu } = match;
  if (own.terms + Number(sign * shares[0] > 0) < 2) return 0;
  const { loadings, variance } = own;
  const legs = vector((width + 1) * TOTALS);
  for (let i = 0; i < shares.length; i++) {
    const share = sign * shares[i];
    if (!(share > 0)) continue;
    const at = (i === 0 ? width : columns[i]) * TOTALS;
    const weighted = share * varianceOf(sum, i);
    legs[at + SIZE] += share;
    legs[at + BETA] += share * beta[i];
    legs[at + LOADING] += share * loadings[i];
    legs[at + VARIANCE] += share * (2 * legs[at + EARLIER] + weighted);
    legs[at + EARLIER] += weighted;
  }
  const unscale = 1 / (own.scale ?? 1);
  let total = 0;
  for (let at = 0; at < legs.length; at += TOTALS) {
    const share = legs[at + SIZE];
    if (!(share > 0 && share < (1 - LEAST_REST) * size)) continue;
    const w = share / size;
    const per = 1 / share;
    // The deviation of the leg against its side's geometric mean, which is (1 − w) τ.
    const apart = Math.sqrt(
      per * (per * legs[at + VARIANCE] - 2 * unscale * legs[at + LOADING]) + unscale * unscale * variance,
    );
    const legBeta = per * legs[at + BETA];
    total += unseenValue(match, w, apart / (1 - w), (nu * (sign > 0 ? legBeta - nu : -legBeta)) / apart);
  }
  return total;
}

/**
 * A side's wild terms against its tame ones, such as the constant, early dates and quiet assets together. Their loadings on
 * the side's own proxy are drawn to the two points that have the same three moments.
 */
function byWildness(match: Match): number {
  const { terms, weights, loadings, variance, scale = 1 } = match.own;
  // One term and the constant are two legs, which `byLegs` has parted.
  if (!(terms > 1 && variance > 0)) return 0;
  const mean = variance / scale;
  let second = 0;
  let third = 0;
  let cross = 0;
  for (let i = 0; i < weights.length; i++) {
    const apart = loadings[i] - mean;
    second += weights[i] * apart * apart;
    third += weights[i] * apart * apart * apart;
    cross += weights[i] * match.other.loadings[i];
  }
  if (!(second > 0)) return 0;
  const deviation = Math.sqrt(variance);
  const lean = third / (second * deviation);
  const tau = Math.sqrt(lean * lean + (4 * second) / (scale * variance));
  return unseenValue(match, (1 - lean / tau) / 2, tau, (variance - cross) / deviation);
}

/**
 * About twice the value that lies out of the expansion's sight, over A₊, by whichever way of parting the sides finds more.
 * It may leave out what is small beside `known`, the error that is already counted.
 */
export function farBoundaries(sum: LognormalSum, proxy: LognormalProxy, known: number): number {
  const { nu, kappa, z } = proxy;
  const lead = nu * (z - nu / 2);
  const sight = exp(nu);
  // A tail that leaves sight at t holds at most about φ(t) ν / 12 of its side, and that is to be a quarter of `known`.
  const horizon = Math.min(Math.sqrt(2 * Math.log(Math.max((nu * Math.max(kappa, 1)) / (8 * known), 100))), REACH);
  const plus = { own: proxy.plus, other: proxy.minus, size: 1, lead: -lead, nu, sight, horizon };
  const minus = { own: proxy.minus, other: proxy.plus, size: kappa, lead, nu, sight, horizon };
  // `byLegs` meets a side of two legs from both, and so counts it twice.
  return Math.max(
    byLegs(sum, proxy, plus, 1) + byLegs(sum, proxy, minus, -1),
    2 * (byWildness(plus) + byWildness(minus)),
  );
}
