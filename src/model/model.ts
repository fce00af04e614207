// The covariance of a trade's terms, and its reverse. A column is one underlying or, converted daily, the product of two. So
// the table is built first over *parts*, each one underlying at one time, and then summed, with each smile's factor.
import { type Layout, layoutOf } from "../engines/sum.js";
import { accrue, type Motion, type MotionSensitivities, type Series } from "../market/correlation/covariance.js";
import { type JointCorrelation, jointCorrelation } from "../market/correlation/decorrelation.js";
import type { Market } from "../market/market.js";
import type { Underlying } from "../market/underlying.js";
import { scaledVolatility, type Volatility } from "../market/volatility/volatility.js";
import { type Vector, vector } from "../math/vector.js";
import type { Exposure } from "./exposure.js";

export interface Model {
  /** The underlyings that move the trade: those observed, by falling time of the last observation, then quanto currencies. */
  sources: Underlying[];
  correlation: JointCorrelation;
  /** Of the logarithms. A normal source's volatility is its own over its entry in `sizes`, where any other has 1. */
  motion: Motion;
  sizes: number[] | undefined;
  /** By column: the places in `sources` of its one or two factors. Absent if column d is source d. */
  members: number[][] | undefined;
  /** The terms, and their parts, whose columns are sources. They are one object if each column is a source of its own. */
  terms: Layout;
  parts: Layout;
  /** By part, where the two differ. */
  termOf: number[] | undefined;
  /** The parts' table, at the money. */
  base: Vector;
}

/** The underlyings that a trade's columns need quotes and correlations for. The first `observed` are not quanto currencies. */
export function sourcesOf(columns: Exposure[]): { sources: Underlying[]; members: Model["members"]; observed: number } {
  const sources = new Array<Underlying>(columns.length);
  let isConverted = false;
  for (let d = 0; d < columns.length; d++) {
    sources[d] = columns[d].underlying;
    if (columns[d].conversion) isConverted = true;
  }
  return isConverted ? withCurrencies(columns) : { sources, members: undefined, observed: sources.length };
}

function withCurrencies(columns: Exposure[]): ReturnType<typeof sourcesOf> {
  const sources: Underlying[] = [];
  const placeOf = (source: Underlying): number => {
    const place = sources.indexOf(source);
    return place < 0 ? sources.push(source) - 1 : place;
  };
  const members = columns.map(({ underlying, dailyRate }) =>
    dailyRate ? [placeOf(underlying), placeOf(dailyRate)] : [placeOf(underlying)],
  );
  const observed = sources.length;
  for (const { currency } of columns) if (currency) placeOf(currency);
  const areSources = members.every((own, d) => own.length === 1 && own[0] === d);
  return { sources, members: areSources ? undefined : members, observed };
}

function partsOf(terms: Layout, members: number[][], observed: number): { parts: Layout; termOf: number[] } {
  const termOf = [0];
  const sources = [0];
  for (let i = 1; i < terms.columns.length; i++)
    for (const source of members[terms.columns[i]]) {
      termOf.push(i);
      sources.push(source);
    }
  const times = vector(termOf.length);
  for (let p = 0; p < termOf.length; p++) times[p] = terms.times[termOf[p]];
  return { parts: layoutOf(times, sources, observed), termOf };
}

export function buildModel(columns: Exposure[], terms: Layout, market: Market): Model {
  const { sources, members, observed } = sourcesOf(columns);
  const volatilities = new Array<Volatility>(sources.length);
  let sizes: number[] | undefined;
  let isConstant = true;
  for (let s = 0; s < sources.length; s++) {
    const source = sources[s];
    volatilities[s] = source.volatility;
    if (source.asset.isNormal) {
      sizes ??= sources.map(() => 1);
      sizes[s] = (columns.find(({ underlying }) => underlying === source) as Exposure).normalSize;
      volatilities[s] = scaledVolatility(volatilities[s], 1 / sizes[s]);
    }
    if (volatilities[s].shape || volatilities[s].steps.values.length > 1) isConstant = false;
  }
  const correlation = jointCorrelation(sources, market.correlations);
  const motion = { volatilities, correlation: correlation.matrix };
  const split = members && partsOf(terms, members, observed);
  const parts = split?.parts ?? terms;
  const base = vector(parts.times.length * parts.width);
  if (isConstant) accrueConstant(motion, parts, base);
  else accrueTable(motion, parts, base);
  return { sources, correlation, motion, sizes, members, terms, parts, termOf: split?.termOf, base };
}

/** The places in `sources` of a column's one or two factors. */
function membersOf({ members }: Model, column: number): number[] {
  return members ? members[column] : [column];
}

/** Each column's rows, in time order. */
export function rowsByColumn({ columns, width }: Layout): number[][] {
  const rows: number[][] = [];
  for (let a = 0; a < width; a++) rows.push([]);
  for (let i = 1; i < columns.length; i++) rows[columns[i]].push(i);
  return rows;
}

/** The common case needs no walk. */
function accrueConstant({ volatilities, correlation }: Motion, { times, columns, width }: Layout, table: Vector): void {
  const size = volatilities.length;
  const rates = vector(width * width);
  for (let a = 0; a < width; a++) {
    const sigma = volatilities[a].steps.values[0];
    for (let d = 0; d < a; d++)
      rates[a * width + d] = rates[d * width + a] =
        correlation[a * size + d] * (sigma * volatilities[d].steps.values[0]);
    rates[a * width + a] = correlation[a * size + a] * (sigma * sigma);
  }
  for (let i = 1, at = width; i < times.length; i++)
    for (let pair = columns[i] * width, end = pair + width; pair < end; pair++) table[at++] = rates[pair] * times[i];
}

/** Fills the parts' table or, given `bar`, reverses that from the table's derivatives. */
export function accrueTable(motion: Motion, parts: Layout, entries: Vector, bar?: MotionSensitivities): void {
  const { times, width, ends } = parts;
  const byColumn = rowsByColumn(parts);
  for (let a = 0; a < width; a++) {
    const rows = byColumn[a];
    const series: Series = { times, rows, count: rows.length, entries, stride: width, offset: 0 };
    for (let d = 0; d < width; d++) {
      while (series.count > 0 && rows[series.count - 1] >= ends[d]) series.count--;
      if (series.count === 0) break;
      series.offset = d;
      accrue(motion, a, d, series, bar);
    }
  }
}

/** Cov(ln X, ln FX) at the money, to each of a quanto column's terms. Given `bar`, the reverse, as for `accrue`. */
export function accrueQuanto(
  model: Model,
  column: number,
  currency: Underlying,
  rows: number[],
  entries: Vector,
  bar?: MotionSensitivities,
): void {
  const { sources, motion, terms } = model;
  const series = { times: terms.times, rows, count: rows.length, entries, stride: 1, offset: 0 };
  accrue(motion, membersOf(model, column)[0], sources.indexOf(currency), series, bar);
}

/** The terms' table, with each source's volatility scaled by its factor. */
export function covarianceTable(model: Model, factors: Vector | undefined): Vector {
  const { terms, parts, termOf, base } = model;
  if (!termOf && !factors) return base;
  const table = vector(terms.times.length * terms.width);
  for (let d = 0; d < terms.width; d++)
    for (const s of membersOf(model, d))
      for (let p = 1; p < parts.ends[s]; p++) {
        const scale = factors ? factors[parts.columns[p]] * factors[s] : 1;
        table[(termOf ? termOf[p] : p) * terms.width + d] += scale * base[p * parts.width + s];
      }
  return table;
}

/** The reverse of `covarianceTable`. */
export function reverseCovarianceTable(
  model: Model,
  factors: Vector | undefined,
  tableBar: Vector,
): { base: Vector; factors: number[] } {
  const { sources, terms, parts, termOf, base } = model;
  const factorsBar = sources.map(() => 0);
  if (!termOf && !factors) return { base: tableBar, factors: factorsBar };
  const baseBar = vector(base.length);
  for (let d = 0; d < terms.width; d++)
    for (const s of membersOf(model, d))
      for (let p = 1; p < parts.ends[s]; p++) {
        const own = parts.columns[p];
        const at = p * parts.width + s;
        const bar = tableBar[(termOf ? termOf[p] : p) * terms.width + d];
        baseBar[at] += factors ? factors[own] * factors[s] * bar : bar;
        if (!factors) continue;
        factorsBar[own] += bar * base[at] * factors[s];
        factorsBar[s] += bar * base[at] * factors[own];
      }
  return { base: baseBar, factors: factorsBar };
}
