// Validation. A clean request passes a quick check and is used as it stands. Any other is walked beside its
// schema, which mends what is only spelling and words a refusal for the rest.
import { z } from "zod";
import { heartbeat } from "../engines/heartbeat.js";
import { checkOf } from "./check.js";
import { mendOf } from "./common.js";
import { childPointer, type Fault, MOST_FAULTS, overLimit, PricingError, show } from "./problem.js";
import { looksLikeDate, looksLikeNumber, spellDate, spellMonths } from "./spellings.js";

/** `locate` gives the JSON Pointer to the input, if it is not a whole request. */
export type Reader<T> = (input: unknown, locate?: () => string) => T;

export function reader<T>(schema: z.ZodType<T>): Reader<T> {
  const isClean = checkOf(schema);
  noteAlternatives(schema);
  return (input, locate) => {
    if (isClean(input)) return input as T;
    const faults: Fault[] = [];
    listed = 0;
    const tidied = tidy(schema, input, locate?.() ?? "", faults);
    if (faults.length > 0) throw new PricingError("invalid-request", faults.slice(0, MOST_FAULTS));
    return tidied as T;
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && Object.prototype.toString.call(value) === "[object Object]";
}

/** Numbers and dates in the lists of one input that need mending. Ten times what a trade may have takes under a second. */
const MOST_LISTED = 200_000;
let listed = 0;

/** A book has the same few dates again and again, so their clean forms are remembered, for each kind of list. */
const MOST_REMEMBERED = 4096;
const LONGEST_REMEMBERED = 40;
const remembered = new Map<z.ZodType, Map<unknown, unknown>>();

function tidy(schema: z.ZodType, value: unknown, pointer: string, faults: Fault[]): unknown {
  if (faults.length >= MOST_FAULTS || checkOf(schema)(value)) return value;
  if (schema instanceof z.ZodOptional) return tidy(schema.unwrap() as z.ZodType, value, pointer, faults);
  if (isObject(value) && schema instanceof z.ZodObject) return tidyObject(schema, value, pointer, faults);
  if (isObject(value) && schema instanceof z.ZodRecord) {
    const entry = schema.valueType as z.ZodType;
    return Object.fromEntries(
      Object.keys(value).map((key) => [key, tidy(entry, value[key], childPointer(pointer, key), faults)]),
    );
  }
  if (Array.isArray(value) && schema instanceof z.ZodArray) return tidyList(schema, value, pointer, faults);
  const branch = schema instanceof z.ZodUnion && chooseBranch(schema.options as z.ZodType[], value);
  if (branch) return tidy(branch, value, pointer, faults);
  const respelt = respell(schema, value);
  check(schema, respelt, value, pointer, faults);
  return respelt;
}

function takesMonths(schema: z.core.$ZodType): boolean {
  return schema instanceof z.ZodUnion ? schema.options.some(takesMonths) : schema instanceof z.ZodCustomStringFormat;
}

function respell(schema: z.ZodType, value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = value.trim();
  if (schema instanceof z.ZodNumber) return looksLikeNumber(text) ? Number(text) : value;
  if (schema instanceof z.ZodISODate) return spellDate(text);
  if (takesMonths(schema)) return spellMonths(text);
  if (schema instanceof z.ZodLiteral) return text.toLowerCase();
  if (schema instanceof z.ZodEnum)
    return schema.options.find((option) => String(option).toLowerCase() === text.toLowerCase()) ?? value;
  return value;
}

function tidyList(schema: z.ZodArray, value: unknown[], pointer: string, faults: Fault[]): unknown[] {
  if (typeof value[0] !== "object") listed += value.length;
  if (listed > MOST_LISTED) {
    const what = `The lists that need respelling have ${listed} entries`;
    throw overLimit(pointer, what, MOST_LISTED, "send fewer, or numbers with no quotes and dates as YYYY-MM-DD");
  }
  const known = remembered.get(schema) ?? new Map();
  remembered.set(schema, known);
  const before = faults.length;
  const list: unknown[] = [];
  for (let i = 0; i < value.length && faults.length < MOST_FAULTS; i++) {
    const entry = value[i];
    let clean = known.get(entry);
    if (clean === undefined) {
      if (i % 256 === 0) heartbeat();
      clean = tidy(schema.element as z.ZodType, entry, `${pointer}/${i}`, faults);
      if (known.size === MOST_REMEMBERED) known.clear();
      if (typeof entry === "string" && entry.length <= LONGEST_REMEMBERED && faults.length === 0)
        known.set(entry, clean);
    }
    list.push(clean);
  }
  // Only its length can still be wrong, and no list's bounds are past 2.
  if (faults.length === before) check(schema, list.slice(0, 3), value, pointer, faults);
  return list;
}

function tidyObject({ shape }: z.ZodObject, value: Record<string, unknown>, pointer: string, faults: Fault[]): unknown {
  const fields = Object.keys(shape);
  for (const key of Object.keys(value)) {
    // A client with one class for all forms of a schedule or a method sends the other forms' fields as null.
    if (Object.hasOwn(shape, key) || (value[key] == null && ALTERNATIVES.has(key))) continue;
    if (faults.length >= MOST_FAULTS) break;
    faults.push({
      pointer: childPointer(pointer, key),
      detail: `${show(key)} is not a field here: use ${fields.join(", ")}.`,
    });
  }
  const result: Record<string, unknown> = {};
  for (const key of fields) {
    if (value[key] != null) result[key] = tidy(shape[key], value[key], `${pointer}/${key}`, faults);
    else if (!(shape[key] instanceof z.ZodOptional))
      faults.push({ pointer: `${pointer}/${key}`, detail: `"${key}" is required: add it.` });
  }
  return result;
}

/** The fields that only some forms of a value have, over every schema that has a reader. */
const ALTERNATIVES = new Set<string>();

function noteAlternatives(schema: z.core.$ZodType): void {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodArray) noteAlternatives(schema.unwrap());
  else if (schema instanceof z.ZodRecord) noteAlternatives(schema.valueType);
  else if (schema instanceof z.ZodObject) Object.values(schema.shape).forEach(noteAlternatives);
  else if (schema instanceof z.ZodUnion) {
    const shapes = schema.options.filter((option) => option instanceof z.ZodObject).map(({ shape }) => shape);
    for (const key of shapes.flatMap(Object.keys)) if (!shapes.every((shape) => key in shape)) ALTERNATIVES.add(key);
    schema.options.forEach(noteAlternatives);
  }
}

/** The alternative that the caller meant, so that a fault is reported against that one alone. */
function chooseBranch(options: z.ZodType[], value: unknown): z.ZodType | undefined {
  const first = (kind: abstract new (...args: never[]) => unknown): z.ZodType | undefined =>
    options.find((option) => option instanceof kind);
  if (typeof value === "number") return first(z.ZodNumber);
  if (typeof value === "boolean") return first(z.ZodBoolean);
  if (Array.isArray(value)) return first(z.ZodArray);
  if (typeof value === "string") {
    const meansNumber = looksLikeNumber(value) && !looksLikeDate(value);
    const fits = (option: z.ZodType): boolean => !meansNumber && checkOf(option)(respell(option, value));
    // Where a month may stand, a text that starts with no day or year is not a faulty date.
    const meansDate = !meansNumber && (/^\d+[-/. T]/.test(value.trim()) || !options.some(takesMonths));
    return (
      options.find(fits) ??
      first(z.ZodString) ??
      (meansDate ? first(z.ZodISODate) : undefined) ??
      first(z.ZodNumber) ??
      first(z.ZodLiteral)
    );
  }
  if (!isObject(value)) return undefined;
  const objects = options.filter((option) => option instanceof z.ZodObject);
  if (objects.some(({ shape }) => shape.name))
    return objects.find(({ shape }) => z.validate(shape.name, respell(shape.name, value.name)));
  const overlap = ({ shape }: z.ZodObject): number => Object.keys(shape).filter((key) => value[key] != null).length;
  return objects.sort((a, b) => overlap(b) - overlap(a)).find((object) => overlap(object) > 0);
}

function check(schema: z.ZodType, value: unknown, written: unknown, pointer: string, faults: Fault[]): void {
  if (checkOf(schema)(value)) return;
  const named =
    isObject(written) && typeof written.name === "string" ? `The name ${show(written.name)}` : show(written);
  faults.push({ pointer, detail: `${named} is not valid: ${mendFor(schema, value)}.` });
}

function mendFor(schema: z.ZodType, value: unknown): string {
  if (schema instanceof z.ZodNumber && typeof value === "string")
    return "send a number with a decimal point and no comma, space, unit or percent sign";
  const mend = mendOf(schema, value);
  if (mend) return mend;
  if (schema instanceof z.ZodEnum) return `use one of ${schema.options.join(", ")}`;
  if (schema instanceof z.ZodObject) return `send an object with ${Object.keys(schema.shape).join(", ")}`;
  if (schema instanceof z.ZodNumber && !Number.isFinite(value)) return "send a finite number";
  const message = schema.safeParse(value).error?.issues[0].message ?? "";
  return message.replace(/^[^:]*: /, "");
}
