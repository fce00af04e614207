// The position by futures contract.

import type { Asset } from "../market/asset.js";
import { forwardAt } from "../market/forwards.js";
import { PRODUCTS } from "../market/futures/products.js";
import type { Market } from "../market/market.js";
import { netted } from "../model/exposure.js";
import { deltasOf, parallel, type Risk } from "../pricer/risk.js";
import type { HedgeRow } from "../schema/deal-responses.js";
import { finite, orRefusal } from "../schema/problem.js";

/** One deal's deltas, in any order and with no lots. */
export function deltaRows(risk: Risk): HedgeRow[] {
  const rows: HedgeRow[] = [];
  for (const asset of risk.assets) {
    if (!asset.strip) rows.push({ asset: asset.name, delta: parallel(asset, deltasOf(risk)) });
    for (const future of asset.strip?.futures ?? []) {
      const delta = risk.levels.get(future)?.deltas[0];
      if (delta !== undefined) rows.push({ asset: asset.name, contract: future.month, delta });
    }
  }
  return rows;
}

/** The delta of one lot. A quanto needs no exchange rate for today, so there may be none to count lots by. */
function lotOf({ quotes, currency }: Asset): number | undefined {
  const size = quotes.lotSize ?? (quotes.product && PRODUCTS[quotes.product].lotSize);
  const rate = size && currency ? orRefusal(() => forwardAt(currency.forwards, 0)) : 1;
  return size && typeof rate === "number" ? size * rate : undefined;
}

/** Adds up deals' rows. */
export class Hedge {
  /** By asset, and by contract or the empty name. */
  private readonly sums = new Map<string, Map<string, { net: number; gross: number }>>();

  add(rows: HedgeRow[]): void {
    for (const { asset, contract = "", delta } of rows) {
      if (!this.sums.has(asset)) this.sums.set(asset, new Map());
      const sum = this.sums.get(asset)?.get(contract);
      if (sum) {
        sum.net += delta;
        sum.gross += Math.abs(delta);
      } else this.sums.get(asset)?.set(contract, { net: delta, gross: Math.abs(delta) });
    }
  }

  rows(market: Market): HedgeRow[] {
    const inOrder = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => (a < b ? -1 : 1));
    return inOrder(this.sums).flatMap(([asset, contracts]) => {
      const quoted = market.asset(asset, () => "");
      const lot = lotOf(quoted);
      return inOrder(contracts).flatMap(([contract, { net, gross }]): HedgeRow[] => {
        const delta = finite(netted(net, gross), "A delta");
        if (contract && delta === 0) return [];
        const row: HedgeRow = contract ? { asset, contract, delta } : { asset, delta };
        // A lot of an index's month under way moves only by the share of its days that have not fixed.
        const share = (contract && quoted.strip?.byMonth(contract)?.quotes.index?.openShare) || 1;
        if (lot) row.lots = finite(delta / share / lot, "A number of lots");
        return [row];
      });
    });
  }
}
