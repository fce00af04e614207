import { PricingError, price } from "../../src/index.js";
import { type DrawnTrade, drawTrade, type Regime } from "./trades.js";

/** Errors and estimates are in basis points of notional. */
export interface Result {
  error: number;
  estimate: number;
  engine: string;
}

export interface Measurement extends DrawnTrade {
  regime: Regime;
  /** The reference price's own error estimate. */
  uncertainty: number;
  /** By order, at each proxy. An expansion with no value has infinite errors. */
  geometric: Result[];
  levy: Result[];
  auto: Result;
  integration: Result;
}

const BASIS_POINT = 1e-4;

/** Prices a drawn trade every way, against an integration with other points and at least eight times as many. */
export function measure(regime: Regime, seed: number): Measurement {
  const trade = drawTrade(regime, seed);
  const { request } = trade;
  const brief = { maxIntegrationSeconds: 0.3 };
  const integrated = price({ ...request, method: { name: "integration" } }, brief);
  const { method, notional } = integrated;
  if (method.name !== "integration") throw new Error("The integration engine was not used");
  const level = (method.level ?? 0) + (method.rule === "grid" ? 4 : 3);
  // Gauss-Hermite has no other points to draw, so the grid judges it.
  const other = method.rule === "hermite" ? { rule: "grid" as const, level: 2 } : { level };
  const reference = price({ ...request, method: { ...method, ...other, seed: 1 } });
  const unit = BASIS_POINT * notional;
  const judge = (response: typeof reference): Result => ({
    error: Math.abs(response.price - reference.price) / unit,
    estimate: response.errorEstimate / unit,
    engine: response.method.name,
  });
  const expanded = (proxy: "geometric" | "levy"): Result[] =>
    [0, 1, 2, 3].map((order) => {
      try {
        return judge(price({ ...request, method: { name: "expansion", order, proxy } }));
      } catch (error) {
        if (error instanceof PricingError) return { error: Infinity, estimate: Infinity, engine: "expansion" };
        throw error;
      }
    });
  return {
    ...trade,
    regime,
    uncertainty: reference.errorEstimate / unit,
    geometric: expanded("geometric"),
    levy: expanded("levy"),
    auto: judge(price(request, brief)),
    integration: judge(integrated),
  };
}
