// A curve of futures or of an index: one contract a row, or wide, with a column for each asset.
import { type ContractQuotes, futuresFields } from "../schema/futures.js";
import { type AssetQuotes, assetSchema } from "../schema/market.js";
import { show } from "../schema/problem.js";
import { PRODUCT_NAMES } from "../schema/products.js";
import type { SmileQuotes } from "../schema/smile.js";
import { ASSET, type Assets, byAsset, contractCounter, rootOf, VOLATILITY } from "./assets.js";
import { type Column, choice, column, date, exactly, number, published, text } from "./column.js";
import { looksLike } from "./dates.js";
import type { Layout } from "./header.js";
import { filled, type OnOrigin, type Row, type Table } from "./table.js";

const { shape } = futuresFields.contracts.unwrap().element;
const asset = assetSchema.shape;

const MONTH = column("month", date("months"), shape.month);
export const PRICE = column({ names: ["price"], standIns: ["settle", "settlement"] }, published, shape.price);
const BALANCE = column(exactly("balance"), published, shape.balance);

const OF_CONTRACT = {
  volatility: VOLATILITY,
  normalVolatility: column(exactly("normal volatility"), number("price"), shape.normalVolatility),
  lastTrade: column("last trade", date("date"), shape.lastTrade),
  optionExpiry: column("option expiry", date("date"), shape.optionExpiry),
};

const WINDOW = {
  from: column(exactly("window start"), date("date"), shape.window.unwrap().shape.from),
  to: column(exactly("window end"), date("date"), shape.window.unwrap().shape.to),
};

/** Any of an asset's rows may give these. */
const OF_ASSET = {
  product: choice("product", asset.product.unwrap()),
  decorrelation: column("decorrelation", number("share"), asset.decorrelation),
  settles: choice(exactly("settles"), asset.settles.unwrap()),
  calendar: column(exactly("calendar"), text, asset.calendar),
  shift: column(exactly("shift"), number("price"), asset.shift),
  lotSize: column(exactly("lot size"), number("quantity"), asset.lotSize),
};

function wing(percent: number, type: "put" | "call"): { delta: number; quote: Column<number> } {
  const letter = type[0].toUpperCase();
  const names = [letter, `D${letter}`, ` ${type}`, `D ${type}`, ` delta ${type}`].map((end) => percent + end);
  return { delta: (type === "put" ? -percent : percent) / 100, quote: { ...VOLATILITY, name: names[0], names } };
}

const PERCENTS = Array.from({ length: 99 }, (_, k) => k + 1);
const DELTAS = [
  ...PERCENTS.map((percent) => wing(percent, "put")),
  { delta: 0.5, quote: { ...VOLATILITY, name: "ATM", names: ["ATM"] } },
  ...PERCENTS.map((percent) => wing(100 - percent, "call")),
];

export const FUTURES: Layout = {
  kind: "futures",
  description: 'futures, as it has "month" but no "quantity" or "strike"',
  columns: [
    ...[ASSET, MONTH, PRICE, BALANCE],
    ...[OF_ASSET, OF_CONTRACT, WINDOW].flatMap((columns): Column[] => Object.values(columns)),
    ...DELTAS.map(({ quote }) => quote),
  ],
  needs: [[ASSET], [MONTH], [PRICE, BALANCE]],
  oftenSet: [ASSET],
};

export const CURVES_BY_ASSET: Layout = {
  ...FUTURES,
  kind: "curves by asset",
  description: 'a curve for each asset, as it has "month" but no "price"',
  wide: { label: ASSET, value: PRICE },
};

/** Vendors put the cash price above the futures, and their own name below. */
export function isNoContract(row: Row): string | undefined {
  if (/\(cash\)$/i.test(row.cell(MONTH).text)) return "a cash price";
  return row.line.cells.filter(Boolean).length === 1 && !looksLike("months", row.cell(MONTH).text)
    ? "a note"
    : undefined;
}

function smileOf(row: Row, columns: typeof DELTAS): SmileQuotes | undefined {
  const given = columns.filter(({ quote }) => row.has(quote));
  if (given.length === 0) return undefined;
  if (row.hasOwn(VOLATILITY)) row.refuse(VOLATILITY, "the row also has quotes by delta: keep one kind.");
  return { deltas: given.map(({ delta }) => delta), volatilities: given.map(({ quote }) => row.need(quote)) };
}

function contractOf(row: Row, deltas: typeof DELTAS): ContractQuotes {
  const smile = smileOf(row, deltas);
  const hasWindow = row.has(WINDOW.from) || row.has(WINDOW.to);
  return filled({
    month: row.need(MONTH),
    price: row.get(PRICE),
    balance: row.get(BALANCE),
    ...Object.fromEntries(Object.entries<Column>(OF_CONTRACT).map(([field, column]) => [field, row.get(column)])),
    ...(smile && { volatility: undefined, smile }),
    window: hasWindow ? { from: row.need(WINDOW.from), to: row.need(WINDOW.to) } : undefined,
  });
}

interface Curve {
  fields: Map<string, unknown>;
  months: Map<string, { row: Row; contract: ContractQuotes }>;
}

function addFields({ fields }: Curve, row: Row): void {
  for (const [field, column] of Object.entries<Column>(OF_ASSET)) {
    if (!row.hasOwn(column)) continue;
    const value = row.get(column);
    const earlier = fields.get(field) ?? value;
    if (value !== earlier)
      row.refuse(column, `an earlier row gives this asset ${show(earlier)}, not ${show(value)}: keep one.`);
    fields.set(field, value);
  }
}

/** What is set serves an asset that does not say. A product says how it settles, so neither is set beside the other. */
function fieldsOf({ fields }: Curve, { defaults }: Table): AssetQuotes {
  const isListed = fields.has("product") || fields.has("settles");
  const set = Object.entries<Column>(OF_ASSET)
    .filter(([field]) => !isListed || (field !== "product" && field !== "settles"))
    .map(([field, column]) => [field, defaults.get(column)?.value]);
  return filled(Object.fromEntries([...set, ...fields]));
}

const BY_ROOT = new Map(PRODUCT_NAMES.map((name) => [name.split(":")[1], name]));

/** CS is the month's average of CL, and would pass for it. */
function checkRoot(row: Row, product: string): void {
  const { text } = row.cell(MONTH);
  const other = BY_ROOT.get(rootOf(text) ?? "");
  if (other && other !== product)
    row.refuse(
      MONTH,
      `${show(text)} is a contract of ${other}, but the asset's product is ${product}: mend the one that is wrong.`,
    );
}

/** A table of fixings may have a column of months too, and is then taken for a curve. */
function adviceOnHistory(row: Row, { header }: Table): string {
  const { hints, line, layout } = header;
  if (!line.cells.some((heading) => /^date$/i.test(heading))) return "";
  const mend = layout.wide ? hints.toName(row.cell(MONTH).heading) : hints.toName(row.cell(PRICE).heading, "value");
  return ` If the rows are of different days, add ${mend}.`;
}

export function readFutures(table: Table, onOrigin?: OnOrigin): Assets {
  const deltas = DELTAS.filter(({ quote }) => table.header.has(quote));
  const countContract = contractCounter(MONTH);
  return byAsset<Curve>(
    table,
    () => ({ fields: new Map(), months: new Map() }),
    (curve, row) => {
      const contract = contractOf(row, deltas);
      const earlier = curve.months.get(contract.month);
      if (earlier) {
        const repeat = `row ${earlier.row.number} has this asset's ${contract.month} too: keep one.`;
        row.refuse(MONTH, repeat + adviceOnHistory(row, table));
      }
      countContract(row, curve.months.size);
      addFields(curve, row);
      curve.months.set(contract.month, { row, contract });
      onOrigin?.(contract, { rows: [row.number] });
    },
    (curve) => {
      const fields = fieldsOf(curve, table);
      const months = [...curve.months.values()];
      if (fields.product) for (const { row } of months) checkRoot(row, fields.product);
      return { ...fields, contracts: months.map(({ contract }) => contract) };
    },
  );
}
