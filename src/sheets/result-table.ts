// A table to be written out, and ways to make one from a list of records.
import { overLimit } from "../schema/problem.js";
import type { Bucket } from "../schema/responses.js";

export type Value = string | number | boolean | null | undefined;

/** How a workbook shows a column. In one of dates, a number is years from valuation. */
export type Format = "text" | "date" | "money" | "price" | "amount" | "count";

export interface ResultTable {
  columns: { name: string; format: Format }[];
  /** Made one at a time, so that a writer can stop. */
  rows(): Iterable<Value[]>;
}

export type Field<R> = [name: string, format: Format, read: (record: R) => Value];

/** Each asset and each pair has columns of its own, so a table can be far larger than the JSON that it comes from. */
const MOST_CELLS = 5_000_000;

export function table<R>(records: () => Iterable<R>, fields: Field<R>[]): ResultTable {
  return {
    columns: fields.map(([name, format]) => ({ name, format })),
    *rows() {
      for (const record of records()) yield fields.map(([, , read]) => read(record));
    },
  };
}

/** A row for each item of each parent, which starts with the parent's own fields. */
export function nested<P, C>(
  parents: P[],
  own: Field<P>[],
  itemsOf: (parent: P) => C[] | undefined,
  fields: Field<C>[],
): ResultTable {
  return {
    columns: [...own, ...fields].map(([name, format]) => ({ name, format })),
    *rows() {
      for (const parent of parents)
        for (const item of itemsOf(parent) ?? [])
          yield [...own.map(([, , read]) => read(parent)), ...fields.map(([, , read]) => read(item))];
    },
  };
}

/** Fields that are read by their names. */
export function named<R>(formats: { [Name in keyof R & string]?: Format }): Field<R>[] {
  return Object.entries(formats).map(([name, format]) => [
    name,
    format as Format,
    (record) => record[name as keyof R] as Value,
  ]);
}

/** Those of the fields that some record has. */
export function given<R>(records: R[], fields: Field<R>[]): Field<R>[] {
  return fields.filter(([, , read]) => records.some((record) => read(record) != null));
}

/** Each number in a part, named by its path: `delta.WTI`, `gamma.WTI.RBOB`, `buckets.delta.WTI.2027-04`. */
export function flatten(name: string, part: unknown): [string, number][] {
  if (typeof part === "number") return [[name, part]];
  if (Array.isArray(part))
    return part.map(({ contract, date, value }: Bucket) => [`${name}.${contract ?? date}`, value]);
  return Object.entries(part ?? {}).flatMap(([key, inner]) => flatten(name ? `${name}.${key}` : key, inner));
}

/** A column for each number that any record has under one field: by its first name in `order`, then by the alphabet. */
export function figures<R>(records: R[], field: keyof R & string, order: string[], format: Format): Field<R>[] {
  const names = new Set<string>();
  for (const record of records) for (const [name] of flatten("", record[field])) names.add(name);
  const cells = names.size * records.length;
  if (cells > MOST_CELLS)
    throw overLimit("", `As a table, \`${field}\` takes ${cells} cells`, MOST_CELLS, "ask for less, or for JSON");
  let last: { record: R; values: Map<string, number> } | undefined;
  const figureOf = (record: R, name: string): Value => {
    if (last?.record !== record) last = { record, values: new Map(flatten("", record[field])) };
    return last.values.get(name);
  };
  return order
    .flatMap((first) => [...names].filter((name) => name.split(".")[0] === first).sort())
    .map((name) => [name, format, (record) => figureOf(record, name)]);
}
