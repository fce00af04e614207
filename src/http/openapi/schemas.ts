// The schemas of the OpenAPI document: zod's own, made fit for client generators and for later releases.
import { z } from "zod";
import { identifier } from "../../schema/common.js";

type Schema = z.core.JSONSchema.BaseSchema;
type Components = Record<string, Schema>;

const PREFIX = "#/components/schemas/";
const MOST_INT32 = 2 ** 31 - 1;

export function reference(schema: z.ZodType): { $ref: string } {
  return { $ref: `${PREFIX}${schema.meta()?.id}` };
}

/** A schema, and every schema written inside it. */
function partsOf(schema: Schema): Schema[] {
  const { properties = {}, items, additionalProperties, anyOf, oneOf, allOf, prefixItems } = schema;
  const inner = [Object.values(properties), items, additionalProperties, anyOf, oneOf, allOf, prefixItems].flat();
  return [schema, ...inner.flatMap((part) => (typeof part === "object" ? partsOf(part) : []))];
}

/** Without a format, generators choose a 32-bit type, and then write zod's 53-bit bounds as literals that do not fit it. */
function fitToGenerators(schema: Schema, source: unknown): void {
  if (schema.type === "number") schema.format = "double";
  if (identifier.options.some((option) => option === source && schema.type === "integer")) {
    // A caller's id may be a timestamp.
    schema.format = "int64";
    delete schema.minimum;
    delete schema.maximum;
  } else if (schema.type === "integer") {
    schema.format = "int32";
    schema.minimum = Math.max(schema.minimum ?? -Infinity, -MOST_INT32);
    schema.maximum = Math.min(schema.maximum ?? Infinity, MOST_INT32);
  }
  // No validator knows this format, and its pattern says it all.
  if (schema.format === "year-month") delete schema.format;
  // A date's format says it all. Java matches a pattern against the whole string, which a bare lookahead never fits.
  if (schema.format === "date" || schema.pattern?.includes("__proto__")) delete schema.pattern;
}

/** The names of the components that `roots` lead to, their own included. */
function reachedFrom(roots: z.ZodType[], components: Components): Set<string> {
  const names = new Set(roots.map((root) => reference(root).$ref.slice(PREFIX.length)));
  for (const name of names)
    for (const { $ref } of partsOf(components[name])) if ($ref) names.add($ref.slice(PREFIX.length));
  return names;
}

/** Lets a response gain fields and codes. Today's codes stay in sight, where no generator makes a closed type of them. */
function open(schema: Schema): void {
  if (schema.additionalProperties === false) delete schema.additionalProperties;
  if (!schema.enum) return;
  const known = `Known values: ${schema.enum.map((value) => `\`${value}\``).join(", ")}.`;
  schema.description = schema.description ? `${schema.description} ${known}` : known;
  schema["x-extensible-enum"] = schema.enum;
  delete schema.enum;
}

/** Opens what responses use. A closed component that requests use too stays closed, and responses get a copy. */
function openResponses(components: Components, requests: z.ZodType[], responses: z.ZodType[]): void {
  const inRequests = reachedFrom(requests, components);
  const isClosed = (schema: Schema): boolean =>
    partsOf(schema).some(
      ({ $ref, additionalProperties, enum: values }) =>
        additionalProperties === false || values || ($ref && isClosed(components[$ref.slice(PREFIX.length)])),
    );
  const names = [...reachedFrom(responses, components)];
  const copied = new Set(names.filter((name) => inRequests.has(name) && isClosed(components[name])));
  const inResponse = (name: string): string => (copied.has(name) ? `Used${name}` : name);
  for (const name of names) {
    const schema = structuredClone(components[name]);
    for (const part of partsOf(schema)) {
      open(part);
      if (part.$ref) part.$ref = PREFIX + inResponse(part.$ref.slice(PREFIX.length));
    }
    components[inResponse(name)] = schema;
  }
}

export function componentSchemas(requests: z.ZodType[], responses: z.ZodType[]): Components {
  const { schemas } = z.toJSONSchema(z.globalRegistry, {
    uri: (id) => PREFIX + id,
    override: ({ jsonSchema, zodSchema }) => fitToGenerators(jsonSchema, zodSchema),
  });
  const components: Components = schemas;
  openResponses(components, requests, responses);
  return Object.fromEntries(
    Object.keys(components)
      .sort()
      .map((name) => {
        const { $schema, $id, id, ...schema } = components[name];
        return [name, { title: name, ...schema }];
      }),
  );
}
