import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { blocksOf, cutLegs } from "../../src/engines/integration/blocks.js";
import { Boundary } from "../../src/engines/integration/boundary.js";
import { principalComponents } from "../../src/engines/integration/factors.js";
import { pathFactors } from "../../src/engines/integration/paths.js";
import { turnToBoundary } from "../../src/engines/integration/pilot.js";
import { layoutOf } from "../../src/engines/sum.js";
import { between, holds } from "../support/arbitraries.js";
import { near } from "../support/requests.js";

describe("the root search", () => {
  /** Of Σ sizes × exp(βξ). */
  function search(sizes, beta) {
    const boundary = new Boundary(Float64Array.from(sizes), Float64Array.from(beta));
    boundary.solve(
      Float64Array.from(beta, (b) => (b * b) / 2),
      0,
    );
    return { roots: [...boundary.roots.subarray(0, boundary.count)], startsPositive: boundary.startsPositive };
  }

  test("finds all three roots of a cubic in e^ξ", () => {
    const { roots, startsPositive } = search([-6, 11, -6, 1], [0, 1, 2, 3]);
    expect(startsPositive).toBe(false);
    expect(roots.map((xi) => Math.exp(xi).toFixed(4))).toEqual(["1.0000", "2.0000", "3.0000"]);
  });

  test("finds every root of a product of known factors, however steep", () =>
    holds(
      fc.tuple(fc.array(between(0.3, 2), { minLength: 1, maxLength: 5 }), fc.constantFrom(0.4, 1, 12), fc.boolean()),
      300,
      ([gaps, steepness, flipped]) => {
        const wanted = gaps.map((_, k) => gaps.slice(0, k + 1).reduce((xi, gap) => xi + gap, -4));
        // Π (e^(sξ) − e^(s root)), multiplied out.
        let sizes = [flipped ? -1 : 1];
        for (const root of wanted)
          sizes = [...sizes, 0].map((x, k) => (sizes[k - 1] ?? 0) - x * Math.exp(steepness * root));
        const { roots, startsPositive } = search(
          sizes,
          sizes.map((_, k) => k * steepness),
        );
        expect(startsPositive).toBe(sizes[0] > 0);
        expect(roots.length).toBe(wanted.length);
        for (const [k, root] of roots.entries()) near(root, wanted[k], 2e-6);
      },
    ));

  test("gives the sum's sign everywhere, with tied loadings and idle terms", () => {
    const term = fc.tuple(fc.oneof(between(-1, 1), fc.constant(0)), fc.oneof(between(-2, 2), fc.constantFrom(0, 1)));
    holds(fc.tuple(between(-2, 2), fc.array(term, { maxLength: 12 })), 300, ([loading, drawn]) => {
      const terms = [[-0.5, 0], [0.4, loading], ...drawn];
      const { roots, startsPositive } = search(...[0, 1].map((part) => terms.map((pair) => pair[part])));
      const wrong = Array.from({ length: 280 }, (_, k) => k / 20 - 6.99).filter((xi) => {
        const positive = terms.reduce((sum, [size, beta]) => sum + size * Math.exp(beta * xi), 0) > 0;
        return positive !== (startsPositive === (roots.filter((root) => root < xi).length % 2 === 0));
      });
      expect(wrong).toEqual([]);
    });
  });
});

describe("paths", () => {
  /** Three columns that end one after another. Variance accrues as t², and the last column's stands still after 0.3. */
  function strip(correlation) {
    const observed = Array.from({ length: 24 }, (_, k) => [0, 1, 2].map((column) => ({ time: (k + 1) / 24, column })))
      .flat()
      .filter(({ time, column }) => time <= 1 - 0.25 * column && time > 0.4 - 0.2 * column);
    const terms = [{ time: 0, column: 0 }, ...observed];
    const layout = layoutOf(
      Float64Array.from(terms, ({ time }) => time),
      terms.map(({ column }) => column),
      3,
    );
    const accrued = (time, a, d) =>
      (a === d ? 1 : correlation) *
      (0.5 + 0.1 * a) *
      (0.5 + 0.1 * d) *
      Math.min(time, Math.max(a, d) === 2 ? 0.3 : 1) ** 2;
    const covariance = Float64Array.from(
      terms.flatMap(({ time, column }, i) =>
        [0, 1, 2].map((d) => (i < layout.ends[d] ? accrued(time, column, d) : Number.NaN)),
      ),
    );
    const amounts = Float64Array.from(terms, ({ column }, i) => (i === 0 ? -3 : [1, -0.7, 0.4][column]));
    const truth = (i, j) => accrued(Math.min(terms[i].time, terms[j].time), terms[i].column, terms[j].column);
    return { sum: { ...layout, amounts, covariance }, truth };
  }

  /** Each normal's loadings, from the residuals that it alone gives. */
  function loadingsOf({ count, variances, fill }) {
    return Array.from({ length: count }, (_, k) => {
      const residuals = new Float64Array(variances.length);
      fill(new Float64Array(count).fill(1, k, k + 1), residuals);
      return residuals.map((residual, i) => residual + variances[i] / 2);
    });
  }

  test.each([
    { kind: "a full", correlation: 0.6, tolerance: 1e-9 },
    { kind: "a singular", correlation: 1, tolerance: 1e-9 },
    { kind: "an indefinite", correlation: -0.5 - 1e-8, tolerance: 1e-6 },
  ])("have the model's covariance at $kind correlation, and move as their blocks do", ({ correlation, tolerance }) => {
    const { sum, truth } = strip(correlation);
    const groups = cutLegs(sum, 4.3, 40);
    const blocks = blocksOf(sum, groups);
    const components = turnToBoundary(principalComponents(blocks), 64, 0);
    const paths = pathFactors(sum, blocks, components);
    const axes = [paths.beta, ...loadingsOf(paths)];
    const gaps = [...sum.amounts.keys()].flatMap((i) =>
      Array.from(sum.amounts, (_, j) => axes.reduce((total, axis) => total + axis[i] * axis[j], -truth(i, j))),
    );
    expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(tolerance);

    const coarse = [components.beta, ...loadingsOf(components)];
    const slips = axes.flatMap((axis, k) =>
      groups.map((terms, b) => terms.reduce((total, i) => total + blocks.weights[i] * axis[i], -(coarse[k]?.[b] ?? 0))),
    );
    expect(Math.max(...slips.map(Math.abs))).toBeLessThan(Math.sqrt(tolerance) / 3);
  });
});
