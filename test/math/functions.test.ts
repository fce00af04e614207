import { expect, test } from "vitest";
import { cosineAndSine } from "../../src/math/cosine-sine.js";
import { exp, expm1 } from "../../src/math/exponential.js";
import { halfHermiteRule } from "../../src/math/hermite.js";
import { normalCdf, normalQuantile } from "../../src/math/normal.js";
import { findMinimum, findRoot } from "../../src/math/search.js";
import { sobolNormals } from "../../src/math/sobol.js";
import { vector, withScratch } from "../../src/math/vector.js";
import { cdf, near } from "../support/requests.js";

const sweep = (from, to) => Array.from({ length: 20_001 }, (_, k) => from + ((to - from) * k) / 20_000.3);
const worst = (points, f, truth) => Math.max(...points.map((x) => Math.abs(f(x) / truth(x) - 1)));

test("exp and expm1 agree with the engine's to 4 ulp, in and out of their table", () => {
  expect(worst(sweep(-45, 45), exp, Math.exp)).toBeLessThan(4 * Number.EPSILON);
  expect(worst([...sweep(-45, 45), ...sweep(-0.1, 0.1), 1e-300], expm1, Math.expm1)).toBeLessThan(4 * Number.EPSILON);
  expect([exp(-Infinity), exp(Number.NaN), expm1(0)]).toEqual([0, Number.NaN, 0]);
});

test("the normal distribution agrees with stdlib's erfc, far into the tail", () => {
  expect(worst(sweep(-2, 9), normalCdf, cdf)).toBeLessThan(3e-15);
  expect(worst(sweep(-37, 0), normalCdf, cdf)).toBeLessThan(1e-12);
  expect([normalCdf(-Infinity), normalCdf(Infinity)]).toEqual([0, 1]);
});

test("the quantile inverts it", () => {
  expect(
    worst(
      sweep(-6.5, 5),
      (x) => normalQuantile(cdf(x)),
      (x) => x,
    ),
  ).toBeLessThan(1.3e-9);
});

test.each([
  [4, 0.3],
  [12, 2],
  [40, 6],
])("%d Hermite nodes give the normal characteristic function at %d", (count, s) => {
  const { nodes, weights } = halfHermiteRule(count);
  near(
    nodes.reduce((sum, x, k) => sum + weights[k] * Math.cos(s * x), 0),
    Math.exp((-s * s) / 2),
    2e-14,
  );
});

test("scrambled Sobol points fill every stratum once, and a sequence resumes where it stopped", () => {
  const draw = sobolNormals(256, 7, 0);
  const points = Array.from({ length: 256 }, () => {
    const point = new Float64Array(256);
    draw(point);
    return point;
  });
  for (let d = 0; d < 256; d++) expect(new Set(points.map((point) => Math.floor(256 * cdf(point[d])))).size).toBe(256);
  expect(new Set(points.map(([x, y]) => `${Math.floor(16 * cdf(x))},${Math.floor(16 * cdf(y))}`)).size).toBe(256);
  const resumed = new Float64Array(256);
  sobolNormals(256, 7, 77)(resumed);
  expect(resumed).toEqual(points[77]);
});

test("the searches find a root, a jump and a minimum", () => {
  near(findRoot(Math.cos, { x: 0, y: 1 }, { x: 3, y: Math.cos(3) }, 0, 1e-13).x, Math.PI / 2, 1e-12);
  near(findRoot((x) => (x < 0.3 ? -1 : 2), { x: 0, y: -1 }, { x: 1, y: 2 }, 0, 1e-12).x, 0.3, 1e-11);
  near(findMinimum((x) => Math.abs(x - 0.7), 0, { x: 0.5, y: 0.2 }, 1, -1, 1e-8).x, 0.7, 1e-7);
});

test("scratch vectors start at zero and never overlap, through nesting, a throw and overflow", () => {
  const dirty = () => {
    vector(5000).fill(9);
    throw new Error("refused");
  };
  withScratch(() => {
    const marked = Array.from({ length: 300 }, (_, k) => {
      expect(() => withScratch(dirty)).toThrow("refused");
      const fresh = vector(37 * k);
      expect(fresh.every((x) => x === 0)).toBe(true);
      return fresh.fill(k);
    });
    expect(marked.every((v, k) => v.every((x) => x === k))).toBe(true);
  });
});

test("cosine and sine agree with the engine's, in and out of their table", () => {
  const angles = Float64Array.from(sweep(-5, 5));
  const out = new Float64Array(2 * angles.length);
  cosineAndSine(2, angles, out);
  const errors = angles.map((x, i) => Math.hypot(out[2 * i] - Math.cos(2 * x), out[2 * i + 1] - Math.sin(2 * x)));
  expect(Math.max(...errors)).toBeLessThan(2 * Number.EPSILON);
});
