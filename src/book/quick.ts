// Units for `quick`: a call or a put, with its risk, as a weighted sum of the calls at its panel's nodes.

import { sidesOf } from "../engines/bounds.js";
import { countUpTo } from "../math/vector.js";
import { cashSensitivities } from "../model/chain-rule.js";
import { type Reach, warnIfBeyond } from "../model/smile/sources.js";
import { riskOf } from "../pricer/greeks.js";
import { smileErrorOf } from "../pricer/price.js";
import { addRisk, noRisk, type Risk } from "../pricer/risk.js";
import { isOption, type Period } from "../products/positions.js";
import type { Settlement } from "../products/settlement.js";
import type { Notice } from "../schema/notice.js";
import type { Averages } from "./averages.js";
import { Interpolation } from "./interpolation.js";
import { smoothOutcome } from "./nodes.js";
import { type Panel, serveAll } from "./panels.js";
import { meanOf, type PricedAverage, type Unit } from "./priced-average.js";
import type { Units } from "./values.js";

/** A kink too slight to show in the values is a step in the deltas. So with Greeks, the slope in the strike has a tail too. */
const MOST_SLOPE_TAIL = 0.001;

/** A call at a node. Its warnings are only those of its Greeks, and `readings` say where it read each smile. */
interface Node extends Unit {
  readings: number[];
}

function nodeAt(priced: PricedAverage, strike: number): Node | undefined {
  const { greeks } = priced.pricing;
  return priced.withTrade("call", strike, (trade) => {
    const outcome = smoothOutcome(trade, priced.pricing);
    if (!outcome) return undefined;
    const warnings: Notice[] = [];
    return {
      value: outcome.valuation.value,
      error: outcome.valuation.error,
      smileError: smileErrorOf(trade, outcome.method),
      warnings,
      risk: greeks.length > 0 ? riskOf(trade, sidesOf(trade.sum), outcome, greeks, warnings) : undefined,
      readings: trade.fit?.isComplete ? Array.from(trade.fit.readings) : [],
    };
  });
}

/** In order. */
function distinct(strikes: number[]): number[] {
  const sorted = new Float64Array(strikes).sort();
  const result: number[] = [];
  for (let k = 0; k < sorted.length; k++) if (k === 0 || sorted[k] > sorted[k - 1]) result.push(sorted[k]);
  return result;
}

function sumOf(risks: Risk[], weights: number[]): Risk {
  const sum = noRisk();
  for (const [k, risk] of risks.entries()) addRisk(sum, risk, weights[k]);
  return sum;
}

/** All of a risk's figures but rho and theta. */
function listsOf({ levels, volatilities, gamma, correlation }: Risk): number[][] {
  const deltas = Array.from(levels.values(), ({ deltas }) => deltas);
  return [...deltas, ...Array.from(volatilities.values(), ({ vegas }) => vegas), gamma, correlation];
}

/** What the panels of one average share. */
interface Shared {
  mean: number;
  warnings: Notice[];
  reaches: Reach[];
  /** Those of a forward and of cash, by which a put differs from a call. */
  parity: Risk[] | undefined;
}

/** The units of one panel. Each figure is a row of a table, with a column for each node, and then for a forward and cash. */
class PanelUnits {
  private readonly table: Float64Array;
  private readonly weights: Float64Array;
  private readonly figures: Float64Array;
  private readonly warnings: Notice[];
  private readonly reaches: Reach[];
  /** It is written anew for each strike, as are its risk's lists. */
  private readonly latest: Unit;
  private readonly lists: number[][] = [];

  constructor(
    readonly panel: Panel,
    nodes: Node[],
    allowance: number,
    private readonly shared: Shared,
  ) {
    const { mean, warnings, reaches, parity } = shared;
    this.warnings = [...warnings, ...nodes[0].warnings];
    this.reaches = nodes[0].readings.length > 0 ? reaches : [];
    const error = allowance + Math.max(...nodes.map((node) => node.error));
    this.latest = {
      value: Number.NaN,
      error,
      smileError: nodes[0].smileError,
      warnings: this.warnings,
      risk: undefined,
    };
    const rows = [
      [...nodes.map(({ value }) => value), mean, 1],
      [...nodes.map(({ smileError }) => smileError ?? 0), 0, 0],
      ...this.reaches.map((_, s) => [...nodes.map(({ readings }) => readings[s]), 0, 0]),
    ];
    if (parity) {
      const risks = [...nodes.map(({ risk }) => risk as Risk), ...parity];
      const shape = sumOf(risks, new Array(risks.length).fill(0));
      const columns = risks.map((risk) => [risk.rho, risk.theta, ...listsOf(sumOf([shape, risk], [0, 1])).flat()]);
      for (const figure of columns[0].keys()) rows.push(columns.map((column) => column[figure]));
      [this.latest.risk, this.lists] = [shape, listsOf(shape)];
    }
    this.table = new Float64Array(rows.length * rows[0].length);
    for (const [k, row] of rows.entries()) this.table.set(row, k * row.length);
    this.weights = new Float64Array(rows[0].length);
    this.figures = new Float64Array(rows.length);
  }

  private weighFigures(kind: "call" | "put", strike: number): void {
    const { table, weights, figures } = this;
    const count = weights.length;
    this.panel.weigh(strike, weights);
    weights[count - 2] = kind === "put" ? -1 : 0;
    weights[count - 1] = kind === "put" ? strike : 0;
    for (let row = 0, at = 0; row < figures.length; row++) {
      let total = 0;
      for (let j = 0; j < count; j++) total += weights[j] * table[at++];
      figures[row] = total;
    }
  }

  /** It lasts until the next one. */
  unit(kind: "call" | "put", strike: number): Unit {
    const { figures, latest, reaches, lists } = this;
    const { risk } = latest;
    this.weighFigures(kind, strike);
    const gain = kind === "put" ? strike - this.shared.mean : this.shared.mean - strike;
    latest.value = Math.max(figures[0], Math.max(gain, 0));
    if (latest.smileError !== undefined) latest.smileError = Math.abs(figures[1]);
    let row = 2;
    latest.warnings = this.warnings.length === 0 ? [] : this.warnings.slice();
    for (let s = 0; s < reaches.length; s++) warnIfBeyond(reaches[s], figures[row++], latest.warnings);
    if (!risk) return latest;
    risk.rho = figures[row++];
    risk.theta = figures[row++];
    for (const list of lists) for (let k = 0; k < list.length; k++) list[k] = figures[row++];
    return latest;
  }
}

/** One average's strikes, and then the panels that serve them, with each one's lowest and highest. */
interface Served {
  strikes: number[];
  panels?: { units: PanelUnits[]; lowest: number[]; highest: number[] };
}

export class QuickUnits implements Units {
  private readonly served = new Map<Settlement, Served>();

  constructor(private readonly averages: Averages) {}

  /** All periods must be entered before any unit is asked for. */
  enter(periods: Period[]): void {
    for (const { settlement, positions } of periods) {
      if (!this.served.has(settlement)) this.served.set(settlement, { strikes: [] });
      const { strikes } = this.served.get(settlement) as Served;
      for (const { kind, strike } of positions) if (isOption(kind)) strikes.push(strike);
    }
  }

  of(settlement: Settlement): PricedAverage {
    return this.averages.of(settlement);
  }

  private sharedOn(whole: Settlement, standIn: PricedAverage): Shared {
    const { averages } = this;
    const average = averages.of(whole).forOptions;
    const forward = averages.pricing.greeks.length > 0 ? averages.unit(whole, "forward", 0).risk : undefined;
    return {
      mean: meanOf(average),
      warnings: average.payoff.warnings,
      // Copies, so that the average itself may be forgotten.
      reaches: (standIn.forOptions.smiled ?? []).map(({ underlying, lowest, highest }) => ({
        underlying,
        lowest,
        highest,
      })),
      parity: forward && [forward, { ...noRisk(), assets: forward.assets, ...cashSensitivities(average, 1) }],
    };
  }

  private unitsOn(settlement: Settlement, sent: number[]): PanelUnits[] {
    const { averages } = this;
    const interpolation = Interpolation.of(settlement, distinct(sent), averages);
    if (!interpolation) return [];
    const standIn = interpolation.standIns.base;
    const shared = this.sharedOn(settlement, standIn);
    const units: PanelUnits[] = [];
    serveAll(interpolation.panels, (panel) => {
      const nodes: Node[] = [];
      for (const strike of panel.nodes) {
        const node = nodeAt(standIn, strike);
        // A strike that the average is sure to pass reads no smile.
        if (!node || node.readings.length !== (nodes[0] ?? node).readings.length) return false;
        nodes.push(node);
      }
      const values = nodes.map(({ value }) => value);
      const slopes = nodes.map(({ risk }) => risk?.strike ?? 0);
      if (panel.tailOf(slopes) > MOST_SLOPE_TAIL) return false;
      const error = interpolation.errorOf(panel, values);
      if (error !== undefined) units.push(new PanelUnits(panel, nodes, interpolation.estimateFor(error), shared));
      return error !== undefined;
    });
    return units;
  }

  unit(settlement: Settlement, kind: "call" | "put" | "forward", strike: number): Unit {
    if (kind === "forward") return this.averages.unit(settlement, kind, strike);
    const served = this.served.get(settlement) as Served;
    if (!served.panels) {
      const units = this.unitsOn(settlement, served.strikes);
      const lowest = units.map(({ panel }) => panel.nodes[0]);
      served.panels = { units, lowest, highest: units.map(({ panel }) => panel.nodes[panel.nodes.length - 1]) };
    }
    const { units, lowest, highest } = served.panels;
    const k = countUpTo(lowest, strike) - 1;
    return k >= 0 && strike <= highest[k] ? units[k].unit(kind, strike) : this.averages.unit(settlement, kind, strike);
  }
}
