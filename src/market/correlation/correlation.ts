import { clipToSemidefinite, eigenpairs, eigenvaluesExceed, eliminate } from "../../math/linear-algebra.js";
import { nearestCorrelation } from "../../math/nearest-correlation.js";
import { type Vector, vector } from "../../math/vector.js";
import { CORRELATION_ROUNDING, type OpenMarket } from "../../schema/market.js";
import { listed, type PricingError, refusal, show } from "../../schema/problem.js";

type CorrelationQuote = OpenMarket["correlation"];

/** An exactly singular matrix has eigenvalues this far below zero, for each asset, after rounding in a computer. */
const SINGULAR = 4e-16;

function invalid(path: string, detail: string): PricingError {
  return refusal("invalid-correlation", `/market/correlation${path}`, detail);
}

/** The quoted matrix over some assets, with `shift` added to each pair. It is not yet known to be semidefinite. */
export function quotedCorrelation(quote: CorrelationQuote, names: string[], shift: number): Vector {
  const size = names.length;
  const result = vector(size * size);
  for (let a = 0; a < size; a++) result[a * size + a] = 1;
  if (size < 2) return result;
  if (quote === undefined) throw invalid("", `${listed(names)} have observations to come: add their correlation.`);
  const rows = typeof quote === "number" ? [] : rowsOf(quote.assets, quote.matrix, names);
  for (let a = 0; a < size; a++)
    for (let d = 0; d < a; d++) {
      const rho = (typeof quote === "number" ? quote : entryOf(quote.assets, quote.matrix, rows[a], rows[d])) + shift;
      if (Math.abs(rho) > 1 + CORRELATION_ROUNDING)
        throw invalid(
          "",
          `The shift takes the correlation of ${listed([names[d], names[a]])} to ${rho}: keep it from -1 to 1.`,
        );
      result[a * size + d] = result[d * size + a] = Math.min(Math.max(rho, -1), 1);
    }
  return result;
}

/** Each name's row in the matrix. */
function rowsOf(assets: string[], matrix: number[][], names: string[]): number[] {
  let isSquare = matrix.length === assets.length;
  for (let k = 0; k < matrix.length; k++) isSquare &&= matrix[k].length === assets.length;
  if (!isSquare)
    throw invalid(
      "/matrix",
      `The matrix must have ${assets.length} rows of ${assets.length}, one for each of its assets.`,
    );
  const rows = new Array<number>(names.length);
  for (let a = 0; a < names.length; a++) {
    const name = names[a];
    let row = -1;
    for (let k = 0; k < assets.length; k++) {
      if (assets[k] !== name) continue;
      if (row >= 0) throw invalid("/assets", `${show(name)} is in the matrix twice: keep one.`);
      row = k;
    }
    if (row < 0) throw invalid("/assets", `${show(name)} is not in the matrix: add its row and column.`);
    if (Math.abs(matrix[row][row] - 1) > CORRELATION_ROUNDING)
      throw invalid(
        `/matrix/${row}/${row}`,
        `The diagonal has ${matrix[row][row]}: it must be 1. Send correlations, not covariances.`,
      );
    rows[a] = row;
  }
  return rows;
}

function entryOf(assets: string[], matrix: number[][], row: number, column: number): number {
  const below = matrix[row][column];
  const above = matrix[column][row];
  // The slack lets a difference of exactly 1e-8, as written in decimals, pass.
  if (Math.abs(below - above) > CORRELATION_ROUNDING + Number.EPSILON)
    throw invalid(
      `/matrix/${row}/${column}`,
      `${listed([assets[column], assets[row]])} have two correlations, ${above} and ${below}: make the matrix symmetric.`,
    );
  return (below + above) / 2;
}

function impossible(matrix: Vector, names: string[]): PricingError {
  const least = eigenpairs(matrix, names.length)[names.length - 1].value;
  return invalid(
    "",
    `The correlations of ${listed(names)} cannot all hold at once: the matrix must be positive semidefinite, and its least eigenvalue is ${least.toPrecision(3)}. Mend it, or send {assets, matrix} with market.correlation.repair set to true to use the nearest valid one.`,
  );
}

/** A valid matrix over some assets. */
export interface Correlation {
  matrix: Vector;
  /** If it is not the one quoted: what changed, and the way from derivatives by its entries to those by the quotes. */
  repair: { detail: string; reverse(matrixBar: Vector): Vector } | undefined;
}

/** `subject` starts the warning. */
export function repaired(quoted: Vector, names: string[], subject: string): Correlation {
  const size = names.length;
  const { matrix, reverse } = nearestCorrelation(quoted.slice(), size);
  const change = (at: number): number => Math.abs(matrix[at] - quoted[at]);
  const at = matrix.reduce((worst, _, next) => (change(next) > change(worst) ? next : worst), 0);
  const pair = listed([names[Math.floor(at / size)], names[at % size]]);
  const detail = `${subject} is not positive semidefinite, so the nearest one that is was used. The largest change is ${change(at).toPrecision(3)}: ${pair}, from ${Number(quoted[at].toFixed(6))} to ${matrix[at].toFixed(6)}.`;
  return { matrix, repair: { detail, reverse } };
}

/** A book over many different sets of assets must not keep a matrix for each: this is 25 of the largest. */
const MOST_KEPT_ENTRIES = 1e6;
/** A smaller matrix is quicker to check again than to look up. */
const LEAST_KEPT_SIZE = 8;

/** A market's correlations, with `shift` added to each pair. */
export class Correlations {
  readonly mayRepair: boolean;
  private kept: Map<string, Correlation> | undefined;
  private keptEntries = 0;

  constructor(
    private readonly quote: CorrelationQuote,
    private readonly shift: number,
  ) {
    this.mayRepair = typeof quote === "object" && quote.repair === true;
  }

  over(names: string[]): Correlation {
    if (names.length < LEAST_KEPT_SIZE && !this.mayRepair) return this.build(names);
    return this.keep(JSON.stringify(names), () => this.build(names));
  }

  /** Builds a matrix once for each key. */
  keep(key: string, build: () => Correlation): Correlation {
    const known = this.kept?.get(key);
    if (known) return known;
    if (!this.kept || this.keptEntries > MOST_KEPT_ENTRIES) [this.kept, this.keptEntries] = [new Map(), 0];
    const { matrix, repair } = build();
    const built = { matrix: matrix.slice(), repair };
    this.kept.set(key, built);
    this.keptEntries += matrix.length + key.length;
    return built;
  }

  private build(names: string[]): Correlation {
    const size = names.length;
    const matrix = quotedCorrelation(this.quote, names, this.shift);
    if (size < 3 || eigenvaluesExceed(matrix, size, -SINGULAR * size)) return { matrix, repair: undefined };
    if (eigenvaluesExceed(matrix, size, -CORRELATION_ROUNDING * size))
      return { matrix: clipToSemidefinite(matrix, size), repair: undefined };
    if (this.mayRepair) return repaired(matrix, names, "The correlation matrix");
    throw impossible(matrix, names);
  }
}

/** The values that the correlation of the last two assets can take, with all the other pairs held. */
export function lastPairRange(matrix: Vector, names: string[]): [number, number] {
  const size = names.length;
  const [first, pair, second] = [size * size - size - 2, size * size - 2, size * size - 1];
  // A shift stands in for a pseudo-inverse where the other assets are singular among themselves.
  for (const shift of [SINGULAR * size, CORRELATION_ROUNDING * size]) {
    const rest = matrix.with(pair, 0);
    if (!eliminate(rest, size, size - 2, shift) || Math.min(rest[first], rest[second]) < -shift) continue;
    const reach = Math.sqrt(Math.max(rest[first], 0) * Math.max(rest[second], 0));
    return [Math.max(-rest[pair] - reach, -1), Math.min(-rest[pair] + reach, 1)];
  }
  throw impossible(matrix, names);
}
