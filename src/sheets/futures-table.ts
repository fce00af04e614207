// A table of futures, one contract a row.
import { type ContractQuotes, futuresFields } from "../schema/futures.js";
import type { AssetQuotes } from "../schema/market.js";
import { show } from "../schema/problem.js";
import type { SmileQuotes } from "../schema/smile.js";
import { ASSET, type Assets, byAsset, contractCounter, MONTH, VOLATILITY } from "./assets.js";
import { type Column, choice, column, date, number } from "./column.js";
import { byKey, type Layout } from "./header.js";
import { filled, type OnOrigin, type Row, type Table } from "./table.js";

const { shape } = futuresFields.contracts.unwrap().element;

const CONTRACT = {
  price: column("price", number("price"), shape.price),
  volatility: VOLATILITY,
  lastTrade: column("last trade", date("date"), shape.lastTrade),
  optionExpiry: column("option expiry", date("date"), shape.optionExpiry),
};
const PRODUCT = choice("product", futuresFields.product.unwrap());
const DECORRELATION = column("decorrelation", number("share"), futuresFields.decorrelation);

function wing(percent: number, type: "put" | "call"): { delta: number; quote: Column<number> } {
  const letter = type[0].toUpperCase();
  const names = [letter, `D${letter}`, ` ${type}`, `D ${type}`, ` delta ${type}`].map((end) => percent + end);
  return { delta: (type === "put" ? -percent : percent) / 100, quote: { ...VOLATILITY, names } };
}

const PERCENTS = Array.from({ length: 99 }, (_, k) => k + 1);
const DELTAS = [
  ...PERCENTS.map((percent) => wing(percent, "put")),
  { delta: 0.5, quote: { ...VOLATILITY, names: ["ATM"] } },
  ...PERCENTS.map((percent) => wing(100 - percent, "call")),
];

export const FUTURES: Layout = {
  description: 'futures, as it has "month" but no "quantity" or "strike"',
  columns: byKey([
    ASSET,
    MONTH,
    PRODUCT,
    DECORRELATION,
    ...Object.values(CONTRACT),
    ...DELTAS.map(({ quote }) => quote),
  ]),
  needs: [[ASSET], [MONTH], [CONTRACT.price]],
};

function smileOf(row: Row, columns: typeof DELTAS): SmileQuotes | undefined {
  const given = columns.filter(({ quote }) => row.has(quote));
  if (given.length === 0) return undefined;
  if (row.has(CONTRACT.volatility)) row.refuse(CONTRACT.volatility, "the row also has quotes by delta: keep one kind.");
  return { deltas: given.map(({ delta }) => delta), volatilities: given.map(({ quote }) => row.need(quote)) };
}

/** A field of the asset, which any of its rows may give. */
function agreed<T>(row: Row, column: Column<T>, earlier: T | undefined): T | undefined {
  const value = row.get(column) ?? earlier;
  if (earlier !== undefined && value !== earlier)
    row.refuse(column, `an earlier row gives this asset ${show(earlier)}, not ${show(value)}: keep one.`);
  return value;
}

export function readFutures(table: Table, onOrigin: OnOrigin): Assets {
  const deltas = DELTAS.filter(({ quote }) => table.places.has(quote));
  const countContract = contractCounter();
  return byAsset<{ quotes: AssetQuotes; months: Map<string, { row: number; contract: ContractQuotes }> }>(
    table,
    () => ({ quotes: {}, months: new Map() }),
    ({ quotes, months }, row) => {
      const month = row.need(MONTH);
      const earlier = months.get(month);
      if (earlier) row.refuse(MONTH, `row ${earlier.row} has this asset's ${month} too: keep one.`);
      countContract(row, months.size);
      quotes.product = agreed(row, PRODUCT, quotes.product);
      quotes.decorrelation = agreed(row, DECORRELATION, quotes.decorrelation);
      const contract = filled({
        month,
        price: row.get(CONTRACT.price),
        volatility: row.get(CONTRACT.volatility),
        smile: smileOf(row, deltas),
        lastTrade: row.get(CONTRACT.lastTrade),
        optionExpiry: row.get(CONTRACT.optionExpiry),
      });
      months.set(month, { row: row.number, contract });
      onOrigin(contract, [row.number]);
    },
    ({ quotes, months }) => filled({ ...quotes, contracts: [...months.values()].map(({ contract }) => contract) }),
  );
}
