import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { eigenpairs } from "../../src/math/linear-algebra.js";
import { between, holds } from "../support/arbitraries.js";

/** Sums of a few outer products and a multiple of the identity: indefinite, singular, graded, or with equal eigenvalues. */
const matrices = fc.integer({ min: 1, max: 14 }).chain((size) =>
  fc.record({
    size: fc.constant(size),
    ridge: fc.constantFrom(0, 1),
    scale: fc.constantFrom(1, 1e-100, 1e100),
    parts: fc.array(
      fc.tuple(
        fc.constantFrom(1, -1, 1e-9),
        fc.array(fc.oneof(between(-1, 1), fc.constant(0)), { minLength: size, maxLength: size }),
      ),
      { maxLength: 14 },
    ),
  }),
);

test("eigenpairs are orthonormal, rebuild the matrix, and have ml-matrix's values", () =>
  holds(matrices, 200, ({ size, ridge, scale, parts }) => {
    const each = (entry) =>
      Float64Array.from({ length: size * size }, (_, at) => entry(Math.floor(at / size), at % size));
    const matrix = each((i, j) => parts.reduce((sum, [sign, x]) => sum + sign * (x[i] * x[j]), i === j ? ridge : 0));
    const pairs = eigenpairs(
      matrix.map((x) => scale * x),
      size,
    );
    const { realEigenvalues } = new EigenvalueDecomposition(Matrix.from1DArray(size, size, matrix), {
      assumeSymmetric: true,
    });
    const gaps = [
      ...realEigenvalues.toSorted((a, b) => b - a).map((value, k) => pairs[k].value / scale - value),
      ...each((i, j) =>
        pairs.reduce((sum, { value, vector }) => sum + (value / scale) * vector[i] * vector[j], -matrix[i * size + j]),
      ),
      ...each((i, j) => pairs[i].vector.reduce((sum, x, k) => sum + x * pairs[j].vector[k], i === j ? -1 : 0)),
    ];
    expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1e-13);
  }));
