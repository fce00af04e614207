// What the strikes of one average share, if all of its terms are positive: the strike is then alone on its side, so the
// proxy's weights, the residual and the moments' series do not depend on it.
import { vector } from "../../math/vector.js";
import { type LognormalSum, withAmounts } from "../sum.js";
import { cheaperPath } from "./cost.js";
import { type Residual, residualOf } from "./estimate.js";
import { buildProxy, type LognormalProxy } from "./proxy.js";
import { type MomentSeries, momentSeries } from "./series.js";

export interface Ladder {
  /** The geometric proxy, at a strike of no account. */
  proxy: LognormalProxy;
  residual: Residual;
  series: MomentSeries | undefined;
}

/**
 * It does not read the sum's constant, and lives as long as a `vector` made here does. A price with it differs by rounding
 * from one without, so a trade priced alone must be given it too.
 */
export function ladderOf(sum: LognormalSum): Ladder | undefined {
  const count = sum.amounts.length;
  for (let i = 1; i < count; i++) if (!(sum.amounts[i] > 0)) return undefined;
  if (count === 1) return undefined;
  const struck = withAmounts(sum, vector(count));
  struck.amounts.set(sum.amounts);
  struck.amounts[0] = -sum.amounts[1];
  const proxy = buildProxy(struck, "geometric");
  const sweeps = proxy.nu > 0 && cheaperPath(count, sum.width) === "sweep";
  return { proxy, residual: residualOf(struck, proxy), series: sweeps ? momentSeries(struck, proxy) : undefined };
}
