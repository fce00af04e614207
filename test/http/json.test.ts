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

test("any JSON is read as JSON.parse reads it", () => {
  const property = fc.property(fc.json(), (text) => void expect(parseJson(text)).toEqual(JSON.parse(text)));
  fc.assert(property, { seed: 1, numRuns: 250 });
});

test("any other text is refused, and JSON only for a name that stands twice", () => {
  const token = fc.constantFrom(...'[]{}:,"\\1 ', '"a"', '"a":', '"\\x":', "NaN", "I", '"__proto__":');
  const attempt = (parse, text) => {
    try {
      return { value: parse(text) };
    } catch (error) {
      return { error };
    }
  };
  const property = fc.property(fc.array(token, { maxLength: 12 }), (tokens) => {
    const [ours, theirs] = [parseJson, JSON.parse].map((parse) => attempt(parse, tokens.join("")));
    if (theirs.error) expect(ours.error?.code).toBe("invalid-request");
    else if (ours.error) expect(ours.error.message).toContain("stands twice");
    else expect(ours.value).toEqual(theirs.value);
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
