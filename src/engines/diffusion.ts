import { type Vector, vector } from "../math/vector.js";

/** An instantaneous volatility that is `values[k]` until `ends[k]`. The last end is infinite. */
export interface StepVolatility {
  ends: number[];
  values: number[];
}

/** How the columns' logarithms move: C_ab(t) = ρ_ab ∫₀ᵗ σ_a σ_b ds. */
export interface Diffusion {
  volatilities: StepVolatility[];
  /** Columns by columns. */
  correlation: Vector;
  /** The covariance of the first `count` columns' logarithms that accrues between two times: `count` by `count`. */
  between(from: number, to: number, count: number): Vector;
}

export function stepDiffusion(volatilities: StepVolatility[], correlation: Vector): Diffusion {
  const between = (from: number, to: number, count: number): Vector =>
    new Float64Array(count * count).map((_, at) => {
      const [a, d] = [Math.floor(at / count), at % count];
      const [first, second] = [volatilities[a], volatilities[d]];
      let total = 0;
      for (let start = 0, j = 0, k = 0; start < to; ) {
        const end = Math.min(first.ends[j], second.ends[k]);
        total += first.values[j] * second.values[k] * Math.max(Math.min(end, to) - Math.max(start, from), 0);
        start = end;
        if (first.ends[j] === end) j++;
        if (second.ends[k] === end) k++;
      }
      return correlation[a * volatilities.length + d] * total;
    });
  return { volatilities, correlation, between };
}

/** The time and column of each term, in time order. Term 0, the constant, is at time 0 on column 0. */
export interface Observations {
  times: Vector;
  columns: number[];
}

export interface DiffusionSensitivities {
  /** By column, then step: to σ² through the column's own variance, and to σ through its covariances with the others. */
  variances: number[][];
  volatilities: number[][];
  /** Columns by columns. A pair's sensitivity is the sum of its two entries. */
  correlation: Vector;
  /** To every date coming nearer at once, with the step volatilities held. */
  ageing: number;
}

function termsByColumn({ columns }: Observations, width: number): number[][] {
  const terms: number[][] = [];
  for (let a = 0; a < width; a++) terms.push([]);
  for (let i = 1; i < columns.length; i++) terms[columns[i]].push(i);
  return terms;
}

/** Row i holds the covariance of term i's column with each column, accrued up to term i's time. */
export function covarianceTable(observations: Observations, { volatilities, correlation }: Diffusion): Vector {
  const { times } = observations;
  const width = volatilities.length;
  const table = vector(times.length * width);
  const terms = termsByColumn(observations, width);
  for (let a = 0; a < width; a++) {
    const own = terms[a];
    for (let d = 0; d < width; d++) {
      const first = volatilities[a];
      const second = volatilities[d];
      let start = 0;
      let accrued = 0;
      for (let next = 0, j = 0, k = 0; next < own.length; ) {
        const end = Math.min(first.ends[j], second.ends[k]);
        const rate = correlation[a * width + d] * (first.values[j] * second.values[k]);
        for (; next < own.length && times[own[next]] <= end; next++)
          table[own[next] * width + d] = accrued + rate * (times[own[next]] - start);
        accrued += rate * (end - start);
        start = end;
        if (first.ends[j] === end) j++;
        if (second.ends[k] === end) k++;
      }
    }
  }
  return table;
}

/** The reverse of `covarianceTable`. */
export function reverseCovarianceTable(
  observations: Observations,
  { volatilities, correlation }: Diffusion,
  tableBar: Vector,
): DiffusionSensitivities {
  const { times } = observations;
  const width = volatilities.length;
  const bar: DiffusionSensitivities = {
    variances: volatilities.map(({ values }) => values.map(() => 0)),
    volatilities: volatilities.map(({ values }) => values.map(() => 0)),
    correlation: vector(width * width),
    ageing: 0,
  };
  const terms = termsByColumn(observations, width);
  for (let a = 0; a < width; a++) {
    const own = terms[a];
    for (let d = 0; d < width; d++) {
      const first = volatilities[a];
      const second = volatilities[d];
      const rho = correlation[a * width + d];
      let laterBar = 0;
      for (const i of own) laterBar += tableBar[i * width + d];
      bar.ageing -= laterBar * rho * first.values[0] * second.values[0];
      let start = 0;
      for (let next = 0, j = 0, k = 0; next < own.length; ) {
        const end = Math.min(first.ends[j], second.ends[k]);
        let rateBar = 0;
        for (; next < own.length && times[own[next]] <= end; next++) {
          const entryBar = tableBar[own[next] * width + d];
          rateBar += entryBar * (times[own[next]] - start);
          laterBar -= entryBar;
        }
        if (next < own.length) rateBar += laterBar * (end - start);
        if (a === d) bar.variances[a][j] += rateBar;
        else {
          bar.correlation[a * width + d] += rateBar * first.values[j] * second.values[k];
          bar.volatilities[a][j] += rateBar * rho * second.values[k];
          bar.volatilities[d][k] += rateBar * rho * first.values[j];
        }
        start = end;
        if (first.ends[j] === end) j++;
        if (second.ends[k] === end) k++;
      }
    }
  }
  return bar;
}
