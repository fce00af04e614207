// What the tables of a market share: rows that gather by asset.
import { assetName, decimal, MOST_VOLATILITY } from "../schema/common.js";
import { MOST_CONTRACTS } from "../schema/futures.js";
import type { AssetQuotes } from "../schema/market.js";
import { show } from "../schema/problem.js";
import { keyOf } from "./cell.js";
import { type Column, column, number, text } from "./column.js";
import type { Row, Table } from "./table.js";

export const ASSET = column("asset", text, assetName);
export const VOLATILITY = column("volatility", number("share"), decimal("a volatility", 0, MOST_VOLATILITY));

/** In a table. An asset or a contract takes a few characters, and a hundred times that in memory. */
const MOST_SERIES = 20_000;

export type Assets = Record<string, AssetQuotes>;

/** Gathers each asset's rows with `add`, and makes its quotes with `finish`. */
export function byAsset<T>(
  table: Table,
  start: () => T,
  add: (gathered: T, row: Row) => void,
  finish: (gathered: T) => AssetQuotes,
): Assets {
  const assets = new Map<string, { name: string; row: number; gathered: T }>();
  table.forEachRow((row) => {
    const name = row.need(ASSET);
    // As an asset of its own, a row of "wti" would go missing from WTI's quotes with no sign.
    const key = keyOf(name).replace(/\.$/, "");
    const asset = assets.get(key) ?? { name, row: row.number, gathered: start() };
    if (asset.name !== name)
      row.refuse(
        ASSET,
        `${show(name)} is nearly ${show(asset.name)} of row ${asset.row}: spell them alike, or further apart.`,
      );
    assets.set(key, asset);
    row.holdTo(ASSET, assets.size, MOST_SERIES, "the table's asset");
    add(asset.gathered, row);
  });
  return Object.fromEntries([...assets.values()].map(({ name, gathered }) => [name, finish(gathered)]));
}

/** The `CL` of `CLJ27`. Four months' names end in a month's letter, and have none. */
export function rootOf(month: string): string | undefined {
  return /^(?!JAN|JUN|AUG|NOV)(\w{1,3}) ?[FGHJKMNQUVXZ][ -]?['’]?\d\d/.exec(month.toUpperCase())?.[1];
}

/** Counts a table's contracts, and holds them to the limits. `own` is how many the row's asset has before it. */
export function contractCounter(month: Column): (row: Row, own: number) => void {
  let all = 0;
  return (row, own) => {
    row.holdTo(month, own + 1, MOST_CONTRACTS, "the asset's contract");
    row.holdTo(month, ++all, MOST_SERIES, "the table's contract");
  };
}
