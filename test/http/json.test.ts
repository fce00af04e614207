import fc from "fast-check";
import { expect, test } from "vitest";
import { price } from "../../src/index.js";
import { parseJson } from "../../src/schema/json.js";
import { DENSE, entries } from "../support/dense-bodies.js";
import { european, expectRefusal, withValues } from "../support/requests.js";

test.each([
  ['{"a":"NaN","b/c":[1,{"d":[0,NaN]}]}', "/b~1c/1/d/1", "NaN is not JSON"],
  ['{"a": [[], -Infinity]}', "/a/1", "Infinity is not JSON"],
  ['{"a":1,"b":{"a":1,"c":2,"\\u0061":3}}', "/b/a", "stands twice"],
  ['{"a":None}', "", "not valid JSON"],
])("%s is refused at %s", (text, pointer, words) =>
  expectRefusal(() => parseJson(text), "invalid-request", pointer, words),
);

test("any text is read as JSON.parse reads it, or refused", () => {
  const token = fc.constantFrom(...'[]{}:,"\\1 ', '"a"', '"a":', '"\\x":', "NaN", "I", '"__proto__":');
  const texts = fc.oneof(
    fc.json(),
    fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join("")),
  );
  const property = fc.property(texts, (text) => {
    try {
      expect(parseJson(text)).toEqual(JSON.parse(text));
    } catch (error) {
      expect(error.code).toBe("invalid-request");
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a heap of 15 times its size takes the densest valid text, and no text that would swell further", () => {
  const parse = (entry) => parseJson(`[${entries(entry, 1e5)}]`, 15e5);
  for (const valid of ['{"date":1,"value":1}', '"0.25"', "10"])
    expect(parse(() => valid)[9]).toEqual(JSON.parse(valid));
  for (const kind of ["integer names", "escaped integer names", "many integer names", "names in new orders"])
    expectRefusal(() => parse(DENSE[kind]), "limit-exceeded", "", "check its shape");
});

test("a list that is too long is refused before it is respelt", () => {
  const dates = Array(200_001).fill("1");
  Object.defineProperty(dates, 1, { get: () => expect.unreachable() });
  const request = withValues(european([[1, 100, 0.3]], 100), { "/option/legs/0/averaging": { dates } });
  expectRefusal(() => price(request), "limit-exceeded", "/option/legs/0/averaging/dates", "200001 entries");
});
