// Whether a value is in a schema's clean form. zod's own compiled check makes a closure for every field that an object may
// have; this one is generated to visit only those that it has. The text compiled comes from the schemas, never a request.
import { z } from "zod";

export type Check = (value: unknown) => boolean;

const known = new WeakMap<z.core.$ZodType, Check>();

/** A request names the same few assets and dates again and again, so the texts that matched are remembered. */
const MOST_REMEMBERED = 1024;

function matcher(pattern: RegExp): Check {
  const matched = new Set<unknown>();
  return (text) => {
    if (matched.has(text)) return true;
    if (!pattern.test(text as string)) return false;
    if (matched.size === MOST_REMEMBERED) matched.clear();
    matched.add(text);
    return true;
  };
}

/** The checks of zod's that it knows, beside patterns. */
const BOUNDS = ["min_length", "max_length", "length_equals", "greater_than", "less_than", "number_format"];
/** The kinds of schema that it can check. */
const KINDS = [
  "unknown",
  "optional",
  "union",
  "boolean",
  "enum",
  "literal",
  "string",
  "number",
  "array",
  "record",
  "object",
];

/** Whether a format is all in its pattern. One of zod's own, such as an IPv6 address, may ask for more. */
function isPattern(check: z.core.$ZodCheck): boolean {
  const { format, pattern } = check._zod.def as z.core.$ZodCheckStringFormatDef;
  return pattern?.flags === "" && (["regex", "date"].includes(format) || check instanceof z.ZodCustomStringFormat);
}

/** What a schema asks for that would be passed over, if anything. */
function uncheckedIn(schema: z.core.$ZodType): string | undefined {
  const { def } = schema._zod;
  if (!KINDS.includes(def.type)) return `the type ${def.type}`;
  if ("coerce" in def && def.coerce) return "coercion";
  if (schema instanceof z.ZodXor) return "an exclusive union";
  if (schema instanceof z.ZodObject && !(schema.def.catchall instanceof z.ZodNever))
    return "an object that is not strict";
  if (schema instanceof z.ZodRecord && !(schema.keyType instanceof z.ZodString && !schema.keyType.def.checks?.length))
    return "a rule on a record's keys";
  const checks = [...("check" in def ? [schema as unknown as z.core.$ZodCheck] : []), ...(def.checks ?? [])];
  if (checks.filter(isPattern).length > 1) return "more than one pattern";
  const unknown = checks.find((check) => !BOUNDS.includes(check._zod.def.check) && !isPattern(check));
  return unknown && `the check ${unknown._zod.def.check}`;
}

/** Readers are made at start-up, so a schema that would let bad input through stops the process there. */
function requireCheckable(schema: z.core.$ZodType): void {
  const unchecked = uncheckedIn(schema);
  if (unchecked) throw new Error(`A request's schema has ${unchecked}, which schema/check.ts cannot check.`);
}

/** An expression that tests `name`. It may call other checks, which it adds to `uses`. */
function testOf(schema: z.core.$ZodType, name: string, uses: Check[]): string {
  requireCheckable(schema);
  if (schema instanceof z.ZodUnknown) return "true";
  if (schema instanceof z.ZodOptional) return `(${name} === undefined || ${testOf(schema.unwrap(), name, uses)})`;
  if (schema instanceof z.ZodUnion) return `(${schema.options.map((one) => testOf(one, name, uses)).join(" || ")})`;
  if (schema instanceof z.ZodBoolean) return `typeof ${name} === "boolean"`;
  if (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral) {
    const values = schema instanceof z.ZodEnum ? schema.options : [...schema.values];
    return `(${values.map((value) => `${name} === ${JSON.stringify(value)}`).join(" || ")})`;
  }
  if (schema instanceof z.ZodString || schema instanceof z.ZodStringFormat) {
    const { minLength = 0, maxLength = Infinity, pattern } = z.toJSONSchema(schema);
    const matches = pattern ? ` && check${uses.push(matcher(new RegExp(pattern))) - 1}(${name})` : "";
    return `(typeof ${name} === "string" && ${name}.length >= ${minLength} && ${name}.length <= ${maxLength}${matches})`;
  }
  if (!(schema instanceof z.ZodNumber)) return `check${uses.push(checkOf(schema)) - 1}(${name})`;
  const { type, minimum, maximum, exclusiveMinimum, exclusiveMaximum } = z.toJSONSchema(schema);
  const bounds = Object.entries({ ">=": minimum, "<=": maximum, ">": exclusiveMinimum, "<": exclusiveMaximum })
    .filter(([, bound]) => bound !== undefined)
    .map(([relation, bound]) => ` && ${name} ${relation} ${bound}`);
  return `(Number.${type === "integer" ? "isInteger" : "isFinite"}(${name})${bounds.join("")})`;
}

/** An instance of a class could hide a field from a loop over its keys, so it is left to the slow path. */
const PLAIN = 'if (typeof v !== "object" || v === null || (v.constructor !== Object && !isPlain(v))) return false;';

function isPlain(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype;
}

/** The statements that test `v`, for a schema that holds others. */
function bodyOf(schema: z.core.$ZodType, uses: Check[]): string | undefined {
  const require = (inner: z.core.$ZodType): string => `if (!(${testOf(inner, "x", uses)})) return false;`;
  if (schema instanceof z.ZodRecord)
    return `${PLAIN} for (const key in v) { const x = v[key]; ${require(schema.valueType)} }`;
  if (schema instanceof z.ZodArray) {
    const { minItems = 0, maxItems = Infinity } = z.toJSONSchema(schema.clone({ ...schema.def, element: z.unknown() }));
    return `if (!Array.isArray(v) || v.length < ${minItems} || v.length > ${maxItems}) return false;
      for (let i = 0; i < v.length; i++) { const x = v[i]; ${require(schema.element)} }`;
  }
  if (!(schema instanceof z.ZodObject)) return undefined;
  const fields = Object.entries(schema.shape).map(([key, field]) => ({ key: JSON.stringify(key), field }));
  const required = fields.filter(({ field }) => !(field instanceof z.ZodOptional));
  const cases = fields.map(
    ({ key, field }) => `case ${key}: ${field instanceof z.ZodOptional ? "" : "found++;"} ${require(field)} break;`,
  );
  return `${PLAIN} let found = 0;
    for (const key in v) { const x = v[key]; switch (key) { ${cases.join("\n")} default: return false; } }
    if (found !== ${required.length}) return false;`;
}

function build(schema: z.core.$ZodType): Check {
  requireCheckable(schema);
  const uses: Check[] = [];
  const body = bodyOf(schema, uses) ?? `if (!(${testOf(schema, "v", uses)})) return false;`;
  const names = uses.map((_, k) => `check${k}`);
  return new Function("isPlain", ...names, `return (v) => { ${body} return true; };`)(isPlain, ...uses);
}

export function checkOf(schema: z.core.$ZodType): Check {
  if (!known.has(schema)) known.set(schema, build(schema));
  return known.get(schema) as Check;
}
