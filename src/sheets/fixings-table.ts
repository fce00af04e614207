// A table of fixings: one a row, or wide, with a column for each asset or each contract.
import { calendarMonth, fixings } from "../schema/common.js";
import { show } from "../schema/problem.js";
import { ASSET, type Assets, byAsset, contractCounter, rootOf } from "./assets.js";
import { cellRefusal } from "./cell.js";
import { column, date, exactly, published } from "./column.js";
import { looksLike } from "./dates.js";
import type { Layout } from "./header.js";
import { looksLikeAmount } from "./numbers.js";
import { filled, type OnOrigin, type Row, type Table } from "./table.js";

const { shape } = fixings.element;

export const DATE = column(
  { names: ["date"], standIns: ["dates", "day", "observation date"] },
  date("date"),
  shape.date,
);
export const VALUE = column(
  { names: ["value"], standIns: ["settle", "settlement", "close", "price"] },
  published,
  shape.value,
);
const MONTH = column(exactly("month"), date("month"), calendarMonth);

export const FIXINGS: Layout = {
  kind: "fixings",
  description: 'fixings, as it has no "quantity" or "strike", and no "month" with a "price"',
  columns: [ASSET, DATE, VALUE, MONTH],
  needs: [[ASSET], [DATE], [VALUE]],
  oftenSet: [ASSET],
  adviceOn: (heading, hints) =>
    /^(?:contract|delivery)|month/i.test(heading)
      ? `If ${show(heading)} holds the months of a curve, add ${hints.toName(heading, "month")}.`
      : undefined,
};

export const FIXINGS_BY_ASSET: Layout = {
  ...FIXINGS,
  kind: "fixings by asset",
  description: 'fixings with a column for each asset, as it has dates but no "value"',
  wide: { label: ASSET, value: VALUE },
};

export const FIXINGS_BY_CONTRACT: Layout = {
  ...FIXINGS,
  kind: "fixings by contract",
  description: "fixings with a column for each contract, as its headings are months",
  wide: { label: MONTH, value: VALUE },
};

/** Vendors list a holiday with no price. */
export function lacksValue(row: Row): string | undefined {
  return row.has(VALUE) ? undefined : "no value";
}

type Series = Map<string | number, { row: Row; value: number }>;

/** Two values for one day are often those of two series, which a column that is passed over tells apart. */
function refuseSecondValue(row: Row, earlier: Row, { header, unread }: Table): never {
  if (earlier.line === row.line)
    row.refuse(VALUE, "an earlier column stands for the same series: give each its own heading, or delete one.");
  const [day, value] = [row.need(DATE), row.need(VALUE)];
  const conflict = `row ${earlier.number} gives ${earlier.need(VALUE)} for ${day}, not ${value}: keep one.`;
  const isLabel = (text = ""): boolean => text !== "" && !looksLikeAmount(text);
  const place = unread.find((at) => isLabel(row.line.cells[at]) && row.line.cells[at] !== earlier.line.cells[at]);
  if (place === undefined || header.layout.wide) row.refuse(VALUE, conflict);
  const heading = header.line.cells[place];
  const mend = header.hints.toName(heading, looksLike("months", row.line.cells[place]) ? "month" : "asset");
  row.refuse(VALUE, `${conflict} If ${show(heading)} tells them apart, add ${mend}.`);
}

/** A wide table of contracts is one asset's, so CLG27 beside NGH27 would put gas among oil. */
function checkRoots({ header }: Table): void {
  const codes = header.series.map((place) => header.nameAt(place)).filter(rootOf);
  const other = codes.find((code) => rootOf(code) !== rootOf(codes[0]));
  if (other)
    throw cellRefusal(
      { row: header.line.row, heading: other },
      `it is not of the same product as ${show(codes[0])}. Keep a table to one, or add ${header.hints.toName(other)}.`,
    );
}

export function readFixings(table: Table, onOrigin?: OnOrigin): Assets {
  if (table.header.layout === FIXINGS_BY_CONTRACT) checkRoots(table);
  const countContract = contractCounter(MONTH);
  const listed = (days: Series): { date: string | number; value: number }[] =>
    [...days].map(([date, { row, value }]) => {
      const fixing = { date, value };
      onOrigin?.(fixing, { rows: [row.number] });
      return fixing;
    });
  return byAsset<{ own: Series; months: Map<string, Series> }>(
    table,
    () => ({ own: new Map(), months: new Map() }),
    ({ own, months }, row) => {
      const [day, value, month] = [row.need(DATE), row.need(VALUE), row.get(MONTH)];
      if (month && !months.has(month)) {
        countContract(row, months.size);
        months.set(month, new Map());
      }
      const days = (month && months.get(month)) || own;
      const earlier = days.get(day);
      if (!earlier) days.set(day, { row, value });
      else if (earlier.value !== value) refuseSecondValue(row, earlier.row, table);
    },
    ({ own, months }) =>
      filled({
        fixings: own.size > 0 ? listed(own) : undefined,
        contracts: months.size > 0 ? [...months].map(([month, days]) => ({ month, fixings: listed(days) })) : undefined,
      }),
  );
}
