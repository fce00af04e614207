// What a column holds, and how a cell of it becomes a field of a request.
import type { z } from "zod";
import { PricingError, show } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import { type Cell, cellRefusal, keyOf } from "./cell.js";
import { type DateForm, Dates } from "./dates.js";
import type { Hints } from "./hints.js";
import { type NumberForm, Numbers } from "./numbers.js";

/** How one file writes its values, as observing its cells finds. */
export interface Notation {
  numbers: Numbers;
  dates: Dates;
  /** How many its sums have in all. */
  legs: number;
}

/** A way to write a value. Every cell of a file is observed before the first is read. */
export interface Form {
  holds?: "numbers" | "dates";
  /** Whether a cell that has some text is empty all the same. */
  isEmpty?(text: string): boolean;
  observe?(cell: Cell, notation: Notation): void;
  read(cell: Cell, notation: Notation): unknown;
}

export interface Naming {
  /** A header may have only one of these, and a heading that is nearly one is refused as a misspelling. */
  names?: string[];
  /** Where the header has none of `names`, the first of these that it has serves. They have no misspellings. */
  standIns?: string[];
  /** Beside any of these, no stand-in serves. */
  unless?: Column[];
}

export interface Column<T = unknown> extends Required<Naming> {
  /** The first of its names, or else of its stand-ins. */
  name: string;
  form: Form;
  read(cell: Cell, notation: Notation): T;
}

export function notationOf(hints: Hints, isBinding = true): Notation {
  return { numbers: new Numbers(hints, isBinding), dates: new Dates(hints, isBinding), legs: 0 };
}

/** A value that is no part of a table, such as an option's, and so need not be written as the table's are. */
export function readAlone<T>(column: Column<T>, cell: Cell, hints: Hints): T {
  const notation = notationOf(hints, false);
  column.form.observe?.(cell, notation);
  return column.read(cell, notation);
}

/** macOS saves an accent apart from its letter, which would make one name two. */
export const text: Form = { read: (cell) => cell.text.normalize() };

export const yesOrNo: Form = {
  read(cell) {
    if (/^(?:y|yes|true|1)$/i.test(cell.text)) return true;
    if (/^(?:n|no|false|0)$/i.test(cell.text)) return false;
    throw cellRefusal(cell, `${show(cell.text)} is not an answer: write yes or no.`);
  },
};

export function number(form: NumberForm): Form {
  return {
    holds: "numbers",
    observe: (cell, { numbers }) => numbers.observe(cell, form),
    read: (cell, { numbers }) => numbers.read(cell, form),
  };
}

export function numberOr(keyword: string, form: NumberForm): Form {
  const plain = number(form);
  return { ...plain, read: (cell, notation) => (keyOf(cell.text) === keyword ? keyword : plain.read(cell, notation)) };
}

/** Some vendors mark a settlement with an s. */
function unmarked(cell: Cell): Cell {
  return cell.text.endsWith("s") ? { ...cell, text: cell.text.replace(/(?<=\d)s$/, "") } : cell;
}

/** A price as it is published: a fixing, or a curve's. */
export const published: Form = {
  holds: "numbers",
  isEmpty: (text) => /^(?:\.|--?|[–—]|null|nan|nd|n\/?a|#n\/?a(?: n\/a)?)$/i.test(text),
  observe: (cell, { numbers }) => numbers.observe(unmarked(cell), "price"),
  read: (cell, { numbers }) => numbers.read(unmarked(cell), "price"),
};

export function date(form: DateForm): Form {
  return {
    holds: "dates",
    observe: (cell, { dates }) => dates.observe(cell, form),
    read: (cell, { dates }) => dates.read(cell, form),
  };
}

/** For a column that has no misspellings. */
export function exactly(...standIns: string[]): Naming {
  return { standIns };
}

/** The value is held to the field's schema, as it is in JSON. */
export function column<T>(naming: string | Naming, form: Form, schema: z.ZodType<T>): Column<NonNullable<T>> {
  const { names = [], standIns = [], unless = [] } = typeof naming === "string" ? { names: [naming] } : naming;
  const check = reader(schema);
  const read = (cell: Cell, notation: Notation): NonNullable<T> => {
    const value = form.read(cell, notation);
    try {
      return check(value) as NonNullable<T>;
    } catch (error) {
      throw error instanceof PricingError ? cellRefusal(cell, error.errors[0].detail) : error;
    }
  };
  return { name: names[0] ?? standIns[0], names, standIns, unless, form, read };
}

/** A column of keywords, in which `Calendar Day` is `calendar-day`. */
export function choice<T extends string>(naming: string | Naming, schema: z.ZodType<T> & { options: T[] }): Column<T> {
  const options = new Map(schema.options.map((option) => [keyOf(option), option]));
  return column(naming, { read: (cell) => options.get(keyOf(cell.text)) ?? cell.text }, schema);
}
