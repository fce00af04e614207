// A table of fixings, one a row.
import { fixings } from "../schema/common.js";
import { ASSET, type Assets, byAsset } from "./assets.js";
import { column, date, number } from "./column.js";
import { byKey, type Layout } from "./header.js";
import type { OnOrigin, Table } from "./table.js";

const DATE = column("date", date("date"), fixings.element.shape.date);
const VALUE = column("value", number("price"), fixings.element.shape.value);

export const FIXINGS: Layout = {
  description: 'fixings, as it has no "quantity", "strike" or "month"',
  columns: byKey([ASSET, DATE, VALUE]),
  needs: [[ASSET], [DATE], [VALUE]],
};

export function readFixings(table: Table, onOrigin: OnOrigin): Assets {
  return byAsset<Map<string | number, { row: number; value: number }>>(
    table,
    () => new Map(),
    (days, row) => {
      const day = row.need(DATE);
      const value = row.need(VALUE);
      const earlier = days.get(day);
      if (!earlier) days.set(day, { row: row.number, value });
      else if (earlier.value !== value)
        row.refuse(VALUE, `row ${earlier.row} gives ${earlier.value} for ${day}, not ${value}: keep one.`);
    },
    (days) => ({
      fixings: [...days].map(([date, { row, value }]) => {
        const fixing = { date, value };
        onOrigin(fixing, [row]);
        return fixing;
      }),
    }),
  );
}
