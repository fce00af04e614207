// How far the copula's estimate and `smileError` can be trusted, on drawn trades with smiles.
import { MOST_RESOLUTION } from "../../src/engines/copula/tables.js";
import { price } from "../../src/index.js";
import { figure, quantile, table } from "../output.js";
import { percentage } from "./percentage.js";
import { drawSmileTrade, SMILE_PRODUCTS, type SmileProduct } from "./smile-trades.js";

/** The engine was tuned, and `smileError` fitted, on seeds from 100,000 up, so these trades are new to both. */
const COUNTS = { desk: 600, stress: 240 };
/** A twentieth of the default budget keeps the hardest trades affordable. */
const BRIEF = { maxIntegrationSeconds: 0.3 };

/** In bp of notional. */
export interface SmileTrial {
  product: SmileProduct;
  ruleError: number;
  smileError: number;
  isRuleCovered: boolean;
  copulaError: number;
  isCopulaCovered: boolean;
}

/** The reference has other points, eight times as many, and tables four times as fine. */
export function smileTrial(seed: number, regime: keyof typeof COUNTS): SmileTrial {
  const { product, request } = drawSmileTrade(seed, regime);
  const rule = price(request, BRIEF);
  const copula = price({ ...request, method: { name: "copula" } }, BRIEF);
  if (copula.method.name !== "copula") throw new Error("The copula was not used");
  const { resolution = 0, level = 0 } = copula.method;
  const finer = {
    name: "copula",
    resolution: Math.min(resolution + 2, MOST_RESOLUTION),
    level: level + 3,
    seed: 1,
  } as const;
  const reference = price({ ...request, method: finer });
  const [ruleError, copulaError] = [rule, copula].map((one) => Math.abs(one.price - reference.price));
  const { smileError = 0, tolerance: unit } = rule;
  return {
    product,
    ruleError: ruleError / unit,
    smileError: smileError / unit,
    isRuleCovered: ruleError <= smileError + Math.hypot(rule.errorEstimate, reference.errorEstimate),
    copulaError: copulaError / unit,
    isCopulaCovered: copulaError <= Math.hypot(copula.errorEstimate, reference.errorEstimate),
  };
}

function rowOf(name: string, trials: SmileTrial[]): (string | number)[] {
  const errors = trials.map(({ ruleError }) => ruleError);
  const ratios = trials.map(({ smileError, ruleError }) => smileError / ruleError);
  return [
    name,
    trials.length,
    `${figure(quantile(errors, 0.5), 1)} / ${figure(Math.max(...errors))}`,
    percentage(trials, ({ isRuleCovered }) => isRuleCovered),
    figure(quantile(ratios, 0.5)),
    figure(Math.max(...trials.map(({ copulaError }) => copulaError)), 1),
    percentage(trials, ({ isCopulaCovered }) => isCopulaCovered),
  ];
}

export function smileTrust(): string {
  const [desk, stress] = (["desk", "stress"] as const).map((regime) =>
    Array.from({ length: COUNTS[regime] }, (_, seed) => smileTrial(seed, regime)),
  );
  const ofProduct = (product: SmileProduct): SmileTrial[] => desk.filter((trial) => trial.product === product);
  return table(
    [
      "",
      "Trades",
      "The rule's error: median / worst, bp",
      "`smileError` covers it",
      "Median `smileError` ÷ error",
      "`copula`: worst error, bp",
      "Its estimate covers it",
    ],
    [
      ...SMILE_PRODUCTS.map((product) => rowOf(product, ofProduct(product))),
      rowOf("**All of these**", desk),
      rowOf("Stressed", stress),
    ],
  );
}
