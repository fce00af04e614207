// The query parameters of the routes that take and give tables.
import { show } from "../schema/problem.js";
import { type SheetOptions, TABLE_NAMES, type TableName } from "../schema/sheet.js";
import { keyOf, tableRefusal } from "./cell.js";
import { isWithin } from "./header.js";
import { type Caller, pairOf, readOptions } from "./hints.js";
import { isColumnName } from "./kinds.js";

const PARAMETERS = ["set", "columns", "dates", "decimal", "headers"];

function entriesOf(query: unknown): [string, string][] {
  return Object.entries(query ?? {}).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, String(value)]),
  );
}

function put(values: Map<string, unknown>, name: string, value: unknown): void {
  if (values.has(name) && values.get(name) !== value)
    throw tableRefusal(`The query gives ${show(name)} two values: keep one.`);
  values.set(name, value);
}

/**
 * Takes `set=asset=WTI`, and the `set[asset]=WTI` or `set.asset=WTI` of generated clients. A gateway may add parameters of its own, so one
 * that is not known is refused only if it seems to be meant for us. The page sends `advice=page`, so that a refusal
 * names its controls in place of parameters.
 */
export function sheetOptionsOf(query: unknown): SheetOptions & { caller: Caller } {
  const pairs = { set: new Map<string, unknown>(), columns: new Map<string, unknown>() };
  const single = new Map<string, unknown>();
  let caller: Caller = "query";
  for (const [parameter, value] of entriesOf(query)) {
    const [, listed, inBrackets, name = inBrackets] = /^(set|columns?)(?:\[(.*)\]|\.(.*))?$/s.exec(parameter) ?? [];
    const option = listed === "set" ? listed : "columns";
    if (listed) put(pairs[option], ...(name === undefined ? pairOf(option, value) : ([name, value] as const)));
    else if (parameter === "advice" && value === "page") caller = "page";
    else if (parameter === "headers") put(single, parameter, value === "true" || (value !== "false" && value));
    else if (PARAMETERS.includes(parameter)) put(single, parameter, value);
    else if (isColumnName(parameter) || PARAMETERS.some((own) => isWithin(keyOf(parameter), own, 1)))
      throw tableRefusal(
        `${show(parameter)} is not a parameter here: use ${PARAMETERS.join(", ")}. To fill a column, write it like ?set=asset=WTI.`,
      );
  }
  const [set, columns] = [pairs.set, pairs.columns].map((values) => Object.fromEntries(values));
  return { ...readOptions({ ...Object.fromEntries(single), set, columns }), caller };
}

export function tableNamed(text: string): TableName {
  const name = TABLE_NAMES.find((known) => known === text.toLowerCase());
  if (!name) throw tableRefusal(`There is no table ${show(text)}: use one of ${TABLE_NAMES.join(", ")}.`);
  return name;
}

export function tableOf(query: unknown): TableName | undefined {
  const tables = new Map<string, TableName>();
  for (const [name, value] of entriesOf(query)) if (name === "table") put(tables, name, tableNamed(value));
  return tables.get("table");
}
