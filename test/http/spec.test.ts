import Ajv from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { openApiDocument } from "../../src/http/openapi/document.js";
import { price, priceScenarios } from "../../src/index.js";
import { example, refusalOf } from "../support/requests.js";

const spec = openApiDocument();
const objectsIn = (node) =>
  typeof node === "object" && node !== null ? [node, ...Object.values(node).flatMap(objectsIn)] : [];
const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(spec, "spec");
const conforms = (name, value) => ajv.validate(`spec#/components/schemas/${name}`, value);

/** The objects of a schema, and of those that it refers to. */
function reached(schema) {
  const named = ({ $ref }) => ($ref ? reached(spec.components.schemas[$ref.split("/").at(-1)]) : []);
  return objectsIn(schema).flatMap((node) => [node, ...named(node)]);
}
const operations = Object.values(spec.paths).flatMap((path) => Object.values(path));

test("no response closes its fields or its codes, and every request does", () => {
  const inResponses = operations.flatMap(({ responses }) => reached(responses));
  expect(inResponses.filter((node) => node.additionalProperties === false || node.enum)).toEqual([]);
  const inRequests = operations.flatMap(({ requestBody }) => reached(requestBody?.content["application/json"]?.schema));
  expect(inRequests.filter((node) => node.properties && node.additionalProperties !== false)).toEqual([]);
  expect(inRequests.filter((node) => node["x-extensible-enum"])).toEqual([]);
});

test("a later release's answer conforms, and a misspelt request does not", () => {
  const request = example("asian");
  const answer = price(request);
  const method = { name: "integration", rule: "new", extra: 1 };
  const warnings = [{ code: "new", detail: "", extra: 1 }];
  expect(conforms("PriceResponse", { ...answer, method, warnings, extra: 1 })).toBe(true);
  expect(conforms("PriceResponse", { ...answer, price: "1" })).toBe(false);
  expect(conforms("Problem", { ...refusalOf(() => price({})), code: "new", extra: 1 })).toBe(true);
  expect(conforms("PriceRequest", { ...request, method: answer.method })).toBe(true);
  expect(conforms("PriceRequest", { ...request, method: { ...answer.method, extra: 1 } })).toBe(false);
});

test("every number has a format that holds its bounds, and an id may be a timestamp", () => {
  const ofType = (type) => objectsIn(spec).filter((node) => node.type === type);
  expect(new Set(ofType("number").map(({ format }) => format))).toEqual(new Set(["double"]));
  const fits = ({ format, minimum, maximum }) =>
    format === "int32" ? minimum >= -(2 ** 31) && maximum < 2 ** 31 : format === "int64" && !minimum && !maximum;
  expect(ofType("integer").filter((node) => !fits(node))).toEqual([]);
  const book = { ...example("spot-by-volatility-grid"), scenarios: [{ id: 1.8e12 }] };
  expect(conforms("ScenariosRequest", book) && conforms("ScenariosResponse", priceScenarios(book))).toBe(true);
});

test("a pattern means the same whether it is searched for or matched whole, as Java does", () => {
  const patterns = objectsIn(spec).flatMap(({ pattern }) => pattern ?? []);
  expect(patterns.filter((pattern) => !/^\^.*\$$/.test(pattern) || pattern.includes("(?"))).toEqual([]);
});
