// A product of Gauss-Hermite rules, for a few factors. It converges fast where the conditional value is smooth, and can be
// far off without a sign where it is not, so it is trusted only where `isGentle` proves the former.
import { gaussHermiteRule } from "../../../math/hermite.js";
import { type Vector, vector } from "../../../math/vector.js";
import type { Factors } from "../factors.js";
import type { Rule } from "./rule.js";

/** The root may move this many deviations of ξ for one of the other factors. */
const STEEPEST = 1.5;
/** A term's weight lies around its own loadings, which must be well inside the nodes of level 0, at ±3.3. */
const FARTHEST = 1.5;

/**
 * Whether the sum has one root at every point, and a root that moves slowly. The root's gradient is the difference of the
 * two sides' mean loadings over that of their mean β, so it is no steeper than for some pair of opposite terms.
 */
export function isGentle({ beta, loadings, variances }: Factors, amounts: Vector): boolean {
  let trend = 0;
  for (let i = 0; i < amounts.length; i++) {
    if (!(variances[i] <= FARTHEST ** 2)) return false;
    for (let j = 0; j < amounts.length; j++) {
      if (!(amounts[i] > 0 && amounts[j] < 0)) continue;
      const gap = beta[i] - beta[j];
      trend ||= Math.sign(gap);
      let distance = 0;
      for (const factor of loadings) distance += (factor[i] - factor[j]) ** 2;
      if (!(Math.sqrt(distance) < STEEPEST * trend * gap)) return false;
    }
  }
  return true;
}

/** Nodes for each factor: 3, 4, 6, 8 and so on. Two would be too crude to judge the next rules by. */
function nodesAt(step: number): number {
  return Math.max(3, 2 * step + 2);
}

export function hermiteRule(factors: Factors): Rule {
  const { count } = factors;
  const normals = vector(count);
  const residuals = vector(factors.variances.length);
  return {
    nested: false,
    replicates: 1,
    cost: () => factors.cost,
    points: (step) => nodesAt(step) ** count,
    visit(step, _, visitor) {
      const size = nodesAt(step);
      const { nodes, weights } = gaussHermiteRule(size);
      const logWeights = vector(size);
      for (let node = 0; node < size; node++) logWeights[node] = Math.log(weights[node]);
      for (let index = (size ** count - 1) | 0; index >= 0; index--) {
        let logWeight = 0;
        for (let k = 0, rest = index; k < count; k++, rest = (rest / size) | 0) {
          normals[k] = nodes[rest % size];
          logWeight += logWeights[rest % size];
        }
        factors.fill(normals, residuals);
        visitor(residuals, logWeight);
      }
    },
  };
}
