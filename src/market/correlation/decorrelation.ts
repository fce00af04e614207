// The correlations of assets and contracts: ρ exp(−√(β₁β₂) |L₁ − L₂|), where ρ is their assets' and L a last trade.
import { exp } from "../../math/exponential.js";
import { eigenvaluesExceed } from "../../math/linear-algebra.js";
import { type Vector, vector } from "../../math/vector.js";
import { CORRELATION_ROUNDING } from "../../schema/market.js";
import { listed, PricingError } from "../../schema/problem.js";
import type { Asset } from "../asset.js";
import type { Underlying } from "../underlying.js";
import { type Correlation, type Correlations, repaired } from "./correlation.js";

export interface JointCorrelation {
  /** Underlyings by underlyings. */
  matrix: Vector;
  /** Their assets, each once, and those assets' own correlation. */
  assets: Asset[];
  quoted: Correlation;
  /** A second repair, where the assets' matrix leaves no room for their contracts to move apart. */
  contractsRepair?: Correlation["repair"];
}

/** The refusal of assets' correlations that are valid, but leave no room for their contracts to move apart. */
export class PulledApart extends PricingError {}

function decorrelationOf({ asset }: Underlying): number {
  return asset.decorrelation;
}

/** Calls `visit` with each pair's place in its matrix and in its assets', and the factor between the two. */
function eachPair(
  underlyings: Underlying[],
  assets: Asset[],
  visit: (at: number, assetsAt: number, factor: number) => void,
): void {
  const owners = underlyings.map(({ asset }) => assets.indexOf(asset));
  const roots = underlyings.map((underlying) => Math.sqrt(decorrelationOf(underlying)));
  for (let a = 0, at = 0; a < underlyings.length; a++)
    for (let d = 0; d < underlyings.length; d++, at++) {
      const apart = Math.abs(underlyings[a].lastTrade - underlyings[d].lastTrade);
      visit(at, owners[a] * assets.length + owners[d], exp(-apart * roots[a] * roots[d]));
    }
}

export function jointCorrelation(underlyings: Underlying[], correlations: Correlations): JointCorrelation {
  if (correlations.mayRepair || underlyings.some(({ month }) => month)) return overContracts(underlyings, correlations);
  const assets = underlyings as Asset[];
  const quoted = correlations.over(assets.map(({ name }) => name));
  return { matrix: quoted.matrix, assets, quoted };
}

function overContracts(underlyings: Underlying[], correlations: Correlations): JointCorrelation {
  const assets = [...new Set(underlyings.map(({ asset }) => asset))];
  // In one order, trades on the same assets share one repair.
  if (correlations.mayRepair) assets.sort((a, b) => (a.name < b.name ? -1 : 1));
  const quoted = correlations.over(assets.map(({ name }) => name));
  const size = underlyings.length;
  const matrix = vector(size * size);
  eachPair(underlyings, assets, (at, assetsAt, factor) => {
    matrix[at] = quoted.matrix[assetsAt] * factor;
  });
  // With one β throughout, this is the entrywise product of two valid matrices, and so valid itself.
  const isEven = assets.every((asset) => decorrelationOf(asset) === decorrelationOf(assets[0]));
  if (isEven || eigenvaluesExceed(matrix, size, -CORRELATION_ROUNDING * size)) return { matrix, assets, quoted };
  if (correlations.mayRepair) {
    const names = underlyings.map(({ asset, month }) => (month ? `${asset.name} ${month}` : asset.name));
    const key = JSON.stringify(
      underlyings.map((one) => [one.asset.name, one.month, one.lastTrade, decorrelationOf(one)]),
    );
    const nearest = correlations.keep(key, () => repaired(matrix, names, "With decorrelation, the contracts' matrix"));
    return { matrix: nearest.matrix, assets, quoted, contractsRepair: nearest.repair };
  }
  const widest = assets.reduce((most, asset) => (decorrelationOf(asset) > decorrelationOf(most) ? asset : most));
  const detail = `A decorrelation of ${decorrelationOf(widest)} pulls this asset's contracts further apart than the correlation of ${listed(assets.map(({ name }) => name))} allows: bring their decorrelations nearer together, lower that correlation, or send {assets, matrix} with market.correlation.repair set to true.`;
  throw new PulledApart("invalid-correlation", [{ pointer: `${widest.locate()}/decorrelation`, detail }]);
}

/** What was repaired, if anything was. */
export function repairDetail({ quoted, contractsRepair }: JointCorrelation): string | undefined {
  return (quoted.repair || contractsRepair) && [quoted.repair?.detail, contractsRepair?.detail].join(" ").trim();
}

/** The reverse of `jointCorrelation`: derivatives by the assets' quoted correlations. */
export function reverseJointCorrelation(
  underlyings: Underlying[],
  { assets, quoted, contractsRepair }: JointCorrelation,
  matrixBar: Vector,
): Vector {
  const unrepairedBar = contractsRepair ? contractsRepair.reverse(matrixBar) : matrixBar;
  const bar = vector(assets.length ** 2);
  eachPair(underlyings, assets, (at, assetsAt, factor) => {
    bar[assetsAt] += unrepairedBar[at] * factor;
  });
  return quoted.repair ? quoted.repair.reverse(bar) : bar;
}
