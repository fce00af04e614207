// The controls by which a person says what a table leaves out: the reader's `columns`, `set`, `dates` and `decimal`.
import { own } from "../request/markets.js";
import type { SheetOptions, TableHeader } from "../types.js";
import { type Child, caption, element } from "../view/dom.js";
import type { UserFile } from "./file.js";

/** Changes a file's options, and reads it again. */
export type Edit = (change: (options: SheetOptions) => SheetOptions) => void;

/** Entries of a menu that are no column's name. */
const [AS_FOUND, PASS_OVER, OTHER] = ["(as found)", "(pass over)", "(other)"];

const FORMATS = [
  ["dates", "Dates", { "day-first": "day-first: 30/04/2027", "month-first": "month-first: 04/30/2027" }],
  ["decimal", "Decimal mark", { ".": "point: 1,250.5", ",": "comma: 1.250,5" }],
] as const;

/** With no value, the entry is taken out. */
function withEntry(option: "set" | "columns", name: string, value?: string): (options: SheetOptions) => SheetOptions {
  return (options) => {
    const others = Object.entries(options[option] ?? {}).filter(([other]) => other !== name);
    return { ...options, [option]: Object.fromEntries(value === undefined ? others : [...others, [name, value]]) };
  };
}

/** `entries` are values and their words. */
function menu(
  ariaLabel: string,
  entries: string[][],
  value: string,
  onPick: (value: string) => void,
): HTMLSelectElement {
  const select = element("select", "", ...entries.map(([one, words = one]) => new Option(words, one)));
  select.addEventListener("change", () => onPick(select.value));
  return Object.assign(select, { ariaLabel, value });
}

function box(ariaLabel: string, value: string, onEnter: (value?: string) => void): HTMLInputElement {
  const input = Object.assign(element("input", ""), { ariaLabel, value });
  input.addEventListener("change", () => onEnter(input.value.trim() || undefined));
  return input;
}

function field(title: string, control: HTMLElement, className = ""): HTMLElement {
  return element("label", className, element("span", "", title), control);
}

/** A name that is not on the menu is typed: an asset's in a wide table, or a column of another kind of table. */
function headingField(file: UserFile, table: TableHeader, found: TableHeader["headings"][number], edit: Edit): Child {
  const { heading, column } = found;
  const given = own<string | undefined>(file.options.columns ?? {}, heading, undefined);
  const name = (value?: string): void => edit(withEntry("columns", heading, value));
  const label = `${heading} in ${file.name}`;
  const entries = [
    [AS_FOUND, given === undefined ? (column ?? "not used") : "as found"],
    [PASS_OVER, "pass over"],
    ...[...new Set([...table.columns, ...(given ? [given] : [])])].map((one) => [one]),
    [OTHER, "another name…"],
  ];
  const select = menu(label, entries, given === "" ? PASS_OVER : (given ?? AS_FOUND), (picked) => {
    if (picked !== OTHER) return name(picked === AS_FOUND ? undefined : picked === PASS_OVER ? "" : picked);
    const typed = box(label, "", name);
    select.replaceWith(typed);
    typed.focus();
  });
  return field(heading || "No heading", select, given !== undefined ? "named" : column ? "" : "unused");
}

function fillFields({ name, tables, options: { set = {} } }: UserFile, edit: Edit): Child[] {
  const fill = (column: string): HTMLElement => {
    const value = String(own(set, column, ""));
    const input = box(`${column} of ${name}`, value, (typed) => edit(withEntry("set", column, typed)));
    return field(`${column}, in every row`, input, value ? "named" : "unused");
  };
  const lacksAsset = tables.some(({ lacks }) => lacks.some(([first]) => first === "asset"));
  const shown = new Set([...(lacksAsset ? ["asset"] : []), ...Object.keys(set)]);
  const others = [...new Set(tables.flatMap(({ columns }) => columns))].filter((column) => !shown.has(column));
  const adder = menu(`Fill a column of ${name}`, [["", "choose…"], ...others.map((one) => [one])], "", (column) => {
    const added = fill(column);
    adder.parentElement?.before(added);
    adder.value = "";
    added.querySelector("input")?.focus();
  });
  return [...[...shown].map(fill), field("Fill a column", adder)];
}

function formatFields({ name, options }: UserFile, edit: Edit): Child[] {
  return FORMATS.map(([option, title, choices]) => {
    const entries = [["", "as the cells show"], ...Object.entries(choices)];
    const pick = (value: string): void => edit((before) => ({ ...before, [option]: value || undefined }));
    return field(title, menu(`${title} of ${name}`, entries, options[option] ?? "", pick), options[option] && "named");
  });
}

/** What the first table that lacks a column needs. In a workbook, a sheet with few known headings is no table. */
export function lacksOf(tables: TableHeader[]): string | undefined {
  const isMeant = ({ headings }: TableHeader): boolean => headings.filter(({ column }) => column).length >= 3;
  const table = tables.find((one) => one.lacks.length > 0 && (tables.length === 1 || isMeant(one)));
  if (!table) return undefined;
  const { sheet, kind, lacks } = table;
  const where = sheet === undefined ? "" : `Sheet “${sheet}”: `;
  const names = lacks.map(([first]) =>
    first === "buy put" ? "a strike, such as “buy put” or “sell swap”" : `“${first}”`,
  );
  if (names.join() === "“asset”")
    return `${where}These ${kind} do not say which asset they are for. Enter its name below.`;
  return `${where}This seems to be a table of ${kind}, but no column is read as ${names.join(", or as ")}. Say below what each heading holds.`;
}

export function naming(file: UserFile, edit: Edit): Child[] {
  if (file.tables.length === 0) return [];
  const ofTables = file.tables.flatMap((table) => [
    element("h4", "", `${table.sheet === undefined ? "Taken" : `Sheet “${table.sheet}”, taken`} for ${table.kind}`),
    element(
      "div",
      "naming",
      ...table.headings
        .filter(({ heading }, place) => heading || place === 0)
        .map((found) => headingField(file, table, found, edit)),
    ),
  ]);
  return [
    ...ofTables,
    element("h4", "", "What the file leaves out"),
    element("div", "naming", ...fillFields(file, edit), ...formatFields(file, edit)),
    caption("This browser keeps what you choose here for the next file like this one."),
  ];
}
