// The volatility that a trade sees. Each source with a smile has its volatility scaled by one factor f: the mean of its
// smile over where it will be if the trade ends at the money. Names follow docs/smile.md.
import { type MoneyLine, moneyLine, reverseMoneyLine } from "../engines/money-line.js";
import { nameOf } from "../market/underlying.js";
import { blendAt, blendedRatio, shareDrift } from "../market/volatility/blend.js";
import { ratioAt, SmileAdjoint } from "../market/volatility/smile.js";
import type { Surface } from "../market/volatility/surface.js";
import { type Vector, vector } from "../math/vector.js";
import type { Warning } from "../schema/responses.js";
import { type Model, rowsByColumn } from "./model.js";
import { reverseWeights, type SmileWeights, weightsOf } from "./smile-weights.js";

const PASSES = 2;
const LEAST_FACTOR = 0.1;

/** The 7-point Gauss-Hermite rule for a standard normal, its centre first. */
const NODES = [0, 1.1544053947399682, 2.366759410734541, 3.7504397177257425].flatMap((x) => (x ? [x, -x] : x));
const MASSES = [16 / 35, 0.2401231786050127, 0.0307571239675865, 0.000548268855972217].flatMap((w, k) =>
  k ? [w, w] : w,
);

/** A variance left over, s², below this share of the whole is rounding: the money line decides the price. */
const DECIDED = 1e-13;
/** A trade struck on an outermost quote is not beyond it, whatever rounding does. */
const ON_THE_QUOTE = 1e-9;

interface Smiled extends SmileWeights {
  source: number;
  surface: Surface;
}

export interface Pass {
  factors: number[];
  line: MoneyLine;
  /** R, by part. */
  ratios: Vector;
  /** Σ w R / Σ w, for each smiled source. */
  means: number[];
}

export interface SmileFit {
  /** By source. */
  factors: number[];
  smiled: Smiled[];
  passes: Pass[];
}

interface Place {
  /** v⁰, its root, and b. */
  flat: number;
  root: number;
  b: number;
  /** The mean and the deviation of x. */
  centre: number;
  spread: number;
}

/** Where part p lies if the trade ends at the money. */
export function placeOf(
  { parts, base }: Model,
  { factors, line }: Pick<Pass, "factors" | "line">,
  source: number,
  p: number,
): Place {
  const flat = base[p * parts.width + source];
  const v = factors[source] * factors[source] * flat;
  const b = line.loadings[p] / line.nu;
  const s2 = v - b * b > DECIDED * v ? v - b * b : 0;
  const root = Math.sqrt(flat);
  return { flat, b, root, centre: (b * line.xi - v / 2 + s2) / root, spread: Math.sqrt(s2) / root };
}

function meanRatio(surface: Surface, time: number, centre: number, spread: number): number {
  const blend = blendAt(surface, time);
  let total = 0;
  for (let node = 0; node < NODES.length; node++)
    total += MASSES[node] * blendedRatio(surface, blend, centre + spread * NODES[node]);
  return total;
}

/** A source's smiles, if the trade reads their shape. A conversion reads its currency's at the money alone. */
export function shapeOf({ sources }: Model, source: number): Surface | undefined {
  const own = sources[source];
  return own.month || !sources.some(({ asset }) => asset.currency === own) ? own.surface : undefined;
}

/** Returns undefined for a trade with no smile. */
export function fitSmiles(model: Model, amounts: Vector, warnings: Warning[]): SmileFit | undefined {
  const { sources, parts, termOf, base } = model;
  if (!sources.some(({ surface }) => surface)) return undefined;
  const smiled = rowsByColumn(parts).flatMap((rows, source): Smiled[] => {
    const surface = shapeOf(model, source);
    const weights = surface && weightsOf(model, source, rows, amounts);
    return surface && weights ? [{ source, surface, ...weights }] : [];
  });
  const fit: SmileFit = { factors: sources.map(() => 1), smiled, passes: [] };
  for (let pass = 0; pass < PASSES && smiled.length > 0; pass++) {
    const { factors } = fit;
    const line = moneyLine(parts, base, factors, amounts, termOf);
    if (!line) break;
    const ratios = vector(parts.times.length);
    const state = { factors, line, ratios, means: [] as number[] };
    fit.factors = factors.slice();
    for (const { source, surface, rows, weights } of smiled) {
      let mean = 0;
      for (let k = 0; k < rows.length; k++) {
        if (weights[k] === 0) continue;
        const { centre, spread } = placeOf(model, state, source, rows[k]);
        ratios[rows[k]] = meanRatio(surface, parts.times[rows[k]], centre, spread);
        mean += weights[k] * ratios[rows[k]];
      }
      state.means.push(mean);
      fit.factors[source] = Math.max(mean, LEAST_FACTOR);
    }
    fit.passes.push(state);
  }
  const last = fit.passes.at(-1);
  if (last) for (const one of smiled) warnIfBeyond(model, last, one, warnings);
  return fit;
}

function warnIfBeyond(model: Model, pass: Pass, { source, surface, rows, weights }: Smiled, warnings: Warning[]): void {
  let [x, lowest, highest, gross] = [0, 0, 0, 0];
  for (let k = 0; k < rows.length; k++) {
    if (weights[k] === 0) continue;
    x += weights[k] * placeOf(model, pass, source, rows[k]).centre;
    // The quotes' reach is blended between smiles, as their shape is.
    const { left, right, share } = blendAt(surface, model.parts.times[rows[k]]);
    const size = Math.abs(weights[k]);
    const { reach: early } = surface.smiles[left];
    const { reach: late } = surface.smiles[right];
    lowest += size * (early[0] + share * (late[0] - early[0]));
    highest += size * (early[1] + share * (late[1] - early[1]));
    gross += size;
  }
  if (x >= lowest / gross - ON_THE_QUOTE && x <= highest / gross + ON_THE_QUOTE) return;
  const [at, from, to] = [x, lowest / gross, highest / gross].map((value) => value.toFixed(2));
  const detail = `The smile of ${nameOf(model.sources[source])} is read ${at} standard deviations from the forward, and its quotes run from ${from} to ${to}. Past them it goes on in a straight line.`;
  warnings.push({ code: "smile-extrapolated", detail });
}

/** The reverse of `fitSmiles`: adds to `amountsBar` and `baseBar`, and returns each source's smiles' adjoints. */
export function reverseSmiles(
  model: Model,
  { smiled, passes }: SmileFit,
  amounts: Vector,
  bar: { factors: number[]; amounts: Vector; base: Vector },
): (SmileAdjoint[] | undefined)[] {
  const { sources, parts, termOf, base } = model;
  const adjoints = sources.map(({ surface }) => surface?.smiles.map((smile) => new SmileAdjoint(smile)));
  const weightsBar = smiled.map(({ rows }) => vector(rows.length));
  let resultBar = bar.factors;
  for (const pass of passes.toReversed()) {
    const { factors, line, ratios, means } = pass;
    const factorsBar = factors.map(() => 0);
    const lineBar = { loadings: vector(ratios.length), nu: 0, xi: 0 };
    for (const [n, { source, surface, rows, weights }] of smiled.entries()) {
      if (means[n] < LEAST_FACTOR) continue;
      const smiles = adjoints[source] as SmileAdjoint[];
      for (let k = 0; k < rows.length; k++) {
        if (weights[k] === 0) continue;
        const p = rows[k];
        weightsBar[n][k] += resultBar[source] * (ratios[p] - means[n]);
        const { flat, b, root, centre, spread } = placeOf(model, pass, source, p);
        const blend = blendAt(surface, parts.times[p]);
        const { left, right, share } = blend;
        const drift = shareDrift(surface, blend, parts.times[p]);
        let centreBar = 0;
        let spreadBar = 0;
        for (let node = 0; node < NODES.length; node++) {
          const x = centre + spread * NODES[node];
          const ratioBar = resultBar[source] * weights[k] * MASSES[node];
          const xBar =
            smiles[left].addRatio(x, (1 - share) * ratioBar) +
            (share === 0 ? 0 : smiles[right].addRatio(x, share * ratioBar));
          if (drift !== 0)
            smiles[right].addAgeing(
              ratioBar * drift * (ratioAt(surface.smiles[right], x) - ratioAt(surface.smiles[left], x)),
            );
          centreBar += xBar;
          spreadBar += xBar * NODES[node];
        }
        const s2Bar = spread === 0 ? 0 : centreBar / root + spreadBar / (2 * spread * flat);
        const vBar = s2Bar - centreBar / (2 * root);
        const bBar = (centreBar * line.xi) / root - 2 * b * s2Bar;
        lineBar.xi += (centreBar * b) / root;
        lineBar.loadings[p] += bBar / line.nu;
        lineBar.nu -= (bBar * b) / line.nu;
        factorsBar[source] += 2 * vBar * factors[source] * flat;
        bar.base[p * parts.width + source] +=
          vBar * factors[source] ** 2 - (centreBar * centre + spreadBar * spread) / (2 * flat);
      }
    }
    reverseMoneyLine(parts, base, factors, amounts, termOf, line, lineBar, {
      factors: factorsBar,
      amounts: bar.amounts,
      table: bar.base,
    });
    resultBar = factorsBar;
  }
  for (const [n, one] of smiled.entries()) reverseWeights(model, one.source, one, weightsBar[n], bar);
  return adjoints;
}
