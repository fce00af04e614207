import { expect, test } from "vitest";
import { z } from "zod";
import { checkOf } from "../../src/schema/check.js";

test.each([
  ["a refined number", z.number().refine((x) => x !== 1)],
  ["a refined object", z.strictObject({ a: z.number() }).refine(({ a }) => a > 0)],
  ["a refined list", z.array(z.number()).refine((list) => list[0] > 0)],
  ["a refined optional", z.boolean().optional().refine(Boolean)],
  ["a multiple", z.number().multipleOf(5)],
  ["a trimmed text", z.string().trim()],
  ["a format that is a function", z.stringFormat("even", (text) => text.length % 2 === 0)],
  ["a format that asks for more than its pattern", z.ipv6()],
  ["two patterns", z.string().regex(/a/).regex(/b/)],
  ["a pattern's flags", z.string().regex(/a/i)],
  ["a record's keys", z.record(z.string().min(2), z.number())],
  ["a loose object", z.object({})],
  ["coercion", z.coerce.number()],
  ["a default", z.number().default(1)],
  ["a tuple", z.tuple([z.number()])],
])("%s stops it from being built, wherever that stands", (_, schema) => {
  for (const whole of [schema, z.strictObject({ a: z.array(z.union([z.boolean(), schema])).optional() })])
    expect(() => checkOf(whole)).toThrow("cannot check");
});

test("what it knows, it checks as zod does", () => {
  const schema = z.strictObject({ a: z.int().min(1).lt(5), b: z.array(z.string().regex(/^x+$/).max(2)).length(1) });
  const values = [1, 5, 1.5].flatMap((a) => [["x"], ["xxx"], ["y"], []].map((b) => ({ a, b })));
  expect(values.filter(checkOf(schema))).toEqual([{ a: 1, b: ["x"] }]);
});
