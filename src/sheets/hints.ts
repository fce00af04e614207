// What a caller says of a table that the table itself leaves out: the options `set`, `columns`, `dates` and `decimal`.
import { overLimit, show } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import { type SheetOptions, sheetOptionsSchema } from "../schema/sheet.js";
import { keyOf, tableRefusal } from "./cell.js";

export interface Hint {
  option: "set" | "columns" | "dates" | "decimal";
  /** The column that is set, or the heading that is named. The other two options have none. */
  name?: string;
  value: string;
  /** For a number that a program gave. */
  isNumber?: boolean;
  /** As the caller gave it, if that was with a sheet's name in front. */
  given?: Hint;
}

/** Who passes the options, and so how a message must write one. */
export type Caller = "library" | "query" | "page" | "command";

const MOST_HINTS = 200;
const MOST_TABLES_SHOWN = 8;

export const readOptions = reader(sheetOptionsSchema);

export function hintsOf({ set = {}, columns = {}, dates, decimal }: SheetOptions): Hint[] {
  return [
    ...Object.entries(set).map(
      ([name, value]): Hint => ({ option: "set", name, value: String(value), isNumber: typeof value === "number" }),
    ),
    ...Object.entries(columns).map(([name, value]): Hint => ({ option: "columns", name, value })),
    ...(dates ? [{ option: "dates" as const, value: dates }] : []),
    ...(decimal ? [{ option: "decimal" as const, value: decimal }] : []),
  ];
}

/** From `per=day` or `Floor=buy put`. A heading may hold an equals sign, and so may a value that is set. */
export function pairOf(option: "set" | "columns", text: string): [name: string, value: string] {
  const at = option === "set" ? text.indexOf("=") : text.lastIndexOf("=");
  if (at >= 0) return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
  const example = option === "set" ? "per=calendar-day" : "Floor=buy put";
  throw tableRefusal(`${show(text)} has no equals sign: write it like "${example}".`);
}

function written({ option, name, value }: Hint, caller: Caller): string {
  if (caller === "library") return `${option}: ${name === undefined ? show(value) : `{${show(name)}: ${show(value)}}`}`;
  if (caller === "page") return `[${(name ?? option).slice(0, 200)}: ${value.slice(0, 200) || "pass over"}]`;
  const text = name === undefined ? value : `${name.slice(0, 200)}=${value.slice(0, 200)}`;
  if (caller === "query") return `?${option}=${encodeURIComponent(text).replace(/%3D/g, "=")}`;
  const quoted = /^[\w=.,:/+%-]+$/.test(text)
    ? text
    : /["$`\\!]/.test(text)
      ? `'${text.replaceAll("'", "'\\''")}'`
      : `"${text}"`;
  return `--${option === "columns" ? "column" : option} ${quoted}`;
}

/** Which hints have fitted a table, and what the tables were taken for. Several files may share one. */
export class Usage {
  readonly hints = new Set<Hint>();
  readonly tables: string[] = [];

  refuseUnused(given: Hint[], caller: Caller): void {
    const unused = given.find((hint) => !this.hints.has(hint));
    if (!unused) return;
    const tables = this.tables.slice(0, MOST_TABLES_SHOWN);
    throw tableRefusal([`${written(unused, caller)} fits no table: mend it, or drop it.`, ...tables].join(" "));
  }
}

function keyOfHint({ option, name = "" }: Omit<Hint, "value">): string {
  return `${option} ${keyOf(name)}`;
}

/** A file's or a sheet's own hints, and those for all that say something else. */
export function withOwn(shared: Hint[], own: Hint[]): Hint[] {
  const keys = new Set(own.map(keyOfHint));
  return [...shared.filter((hint) => !keys.has(keyOfHint(hint))), ...own];
}

/** The hints for one file, or one sheet. */
export class Hints {
  private readonly byKey = new Map<string, Hint>();

  /** `file` is its name on the command line. */
  constructor(
    readonly all: Hint[],
    readonly caller: Caller,
    readonly usage = new Usage(),
    private readonly file?: string,
    private readonly sheet?: string,
  ) {
    if (all.length > MOST_HINTS) throw overLimit("", `There are ${all.length} options`, MOST_HINTS, "give fewer");
    for (const hint of all) {
      const earlier = this.byKey.get(keyOfHint(hint));
      if (earlier && earlier.value !== hint.value)
        throw tableRefusal(`${this.written(earlier)} and ${this.written(hint)} disagree: keep one.`);
      this.byKey.set(keyOfHint(hint), hint);
      // A repeat says nothing new.
      if (earlier) usage.hints.add(earlier);
    }
  }

  /** A name such as `Gas:asset` is for the sheet Gas alone. */
  inSheet(sheet: string): Hints {
    const start = `${sheet}:`;
    const own = this.all.flatMap((given) =>
      given.name?.startsWith(start) ? { ...given, name: given.name.slice(start.length), given } : [],
    );
    return new Hints(withOwn(this.all, own), this.caller, this.usage, this.file, sheet);
  }

  find(option: Hint["option"], name?: string): Hint | undefined {
    return this.byKey.size === 0 ? undefined : this.byKey.get(keyOfHint({ option, name }));
  }

  written(hint: Hint): string {
    return written(hint.given ?? hint, this.caller);
  }

  /** The option that reads a heading as a column, or with none passes it over. */
  toName(heading: string, column = ""): string {
    return this.written({ option: "columns", name: heading, value: column });
  }

  /** The option that fills a column, with capitals where its value goes. */
  toSet(column: string): string {
    const setting = (name: string): string => this.written({ option: "set", name, value: column.toUpperCase() });
    if (column !== "asset") return setting(column);
    if (this.sheet && this.caller !== "page")
      return `${setting(column)} (or ${setting(`${this.sheet}:asset`)}, for this sheet alone)`;
    return this.file ? `${setting(column)} (or ASSET=${this.file}, for this file alone)` : setting(column);
  }
}
