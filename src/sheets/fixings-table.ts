// A table of fixings: one a row, or wide, with a column for each asset or each contract.
import { calendarMonth, fixings } from "../schema/common.js";
import { show } from "../schema/problem.js";
import { ASSET, type Assets, byAsset, contractCounter } from "./assets.js";
import { column, date, exactly, published } from "./column.js";
import type { Layout } from "./header.js";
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

type Series = Map<string | number, { row: number; value: number }>;

export function readFixings(table: Table, onOrigin?: OnOrigin): Assets {
  const countContract = contractCounter(MONTH);
  const listed = (days: Series): { date: string | number; value: number }[] =>
    [...days].map(([date, { row, value }]) => {
      const fixing = { date, value };
      onOrigin?.(fixing, { rows: [row] });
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
      if (!earlier) days.set(day, { row: row.number, value });
      else if (earlier.value !== value)
        row.refuse(VALUE, `row ${earlier.row} gives ${earlier.value} for ${day}, not ${value}: keep one.`);
    },
    ({ own, months }) =>
      filled({
        fixings: own.size > 0 ? listed(own) : undefined,
        contracts: months.size > 0 ? [...months].map(([month, days]) => ({ month, fixings: listed(days) })) : undefined,
      }),
  );
}
