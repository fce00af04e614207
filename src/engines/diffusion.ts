import { type Vector, vector } from "../math/vector.js";

/** An instantaneous volatility that is `values[k]` until `ends[k]`. The last end is infinite. */
export interface StepVolatility {
  ends: number[];
  values: number[];
}

/** How the assets' logarithms move: C_ab(t) = ρ_ab ∫₀ᵗ σ_a σ_b ds. */
export interface Diffusion {
  volatilities: StepVolatility[];
  /** Assets by assets. */
  correlation: Vector;
}

/** The time and asset of each term, in time order. Term 0, the constant, is at time 0 on asset 0. */
export interface Observations {
  times: Vector;
  assets: number[];
}

export interface DiffusionSensitivities {
  /** By asset, then step: to σ² through the asset's own variance, and to σ through its covariances with the others. */
  variances: number[][];
  volatilities: number[][];
  /** Assets by assets. A pair's sensitivity is the sum of its two entries. */
  correlation: Vector;
  /** To every date coming nearer at once, with the step volatilities held. */
  ageing: number;
}

function termsByAsset({ assets }: Observations, width: number): number[][] {
  const terms: number[][] = [];
  for (let a = 0; a < width; a++) terms.push([]);
  for (let i = 1; i < assets.length; i++) terms[assets[i]].push(i);
  return terms;
}

/** Row i holds the covariance of term i's asset with each asset, accrued up to term i's time. */
export function covarianceTable(observations: Observations, { volatilities, correlation }: Diffusion): Vector {
  const { times } = observations;
  const width = volatilities.length;
  const table = vector(times.length * width);
  const terms = termsByAsset(observations, width);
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
  const terms = termsByAsset(observations, width);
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
