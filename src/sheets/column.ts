// What a column holds, and how a cell of it becomes a field of a request.
import type { z } from "zod";
import { PricingError } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import { type Cell, cellRefusal, keyOf } from "./cell.js";
import type { DateForm, Dates } from "./dates.js";
import type { NumberForm, Numbers } from "./numbers.js";

/** How one file writes its values, as observing its cells finds. */
export interface Notation {
  numbers: Numbers;
  dates: Dates;
  /** How many its sums have in all. */
  legs: number;
}

/** A way to write a value. Every cell of a file is observed before the first is read. */
export interface Form {
  observe?(cell: Cell, notation: Notation): void;
  read(cell: Cell, notation: Notation): unknown;
}

export interface Column<T = unknown> {
  /** Its own name, and then any others that it goes by. */
  names: string[];
  form: Form;
  read(cell: Cell, notation: Notation): T;
}

/** macOS saves an accent apart from its letter, which would make one name two. */
export const text: Form = { read: (cell) => cell.text.normalize() };

export function number(form: NumberForm): Form {
  return {
    observe: (cell, { numbers }) => numbers.observe(cell, form),
    read: (cell, { numbers }) => numbers.read(cell, form),
  };
}

export function date(form: DateForm): Form {
  return {
    observe: (cell, { dates }) => dates.observe(cell, form),
    read: (cell, { dates }) => dates.read(cell, form),
  };
}

/** The value is held to the field's schema, as it is in JSON. */
export function column<T>(names: string | string[], form: Form, schema: z.ZodType<T>): Column<NonNullable<T>> {
  const check = reader(schema);
  const read = (cell: Cell, notation: Notation): NonNullable<T> => {
    const value = form.read(cell, notation);
    try {
      return check(value) as NonNullable<T>;
    } catch (error) {
      throw error instanceof PricingError ? cellRefusal(cell, error.errors[0].detail) : error;
    }
  };
  return { names: [names].flat(), form, read };
}

/** A column of keywords, in which `Calendar Day` is `calendar-day`. */
export function choice<T extends string>(name: string, schema: z.ZodType<T> & { options: T[] }): Column<T> {
  const options = new Map(schema.options.map((option) => [keyOf(option), option]));
  return column(name, { read: (cell) => options.get(keyOf(cell.text)) ?? cell.text }, schema);
}
