// Seeded random trades with smiles, for the accuracy report and the property tests.
import { quadraticForm } from "../../src/engines/table.js";
import type { Market as MarketQuotes, Option, PriceRequest } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { mix } from "../../src/math/sobol.js";
import { covarianceTable } from "../../src/model/model.js";
import { observationsOf } from "../../src/model/observations.js";
import { resolveAverage } from "../../src/model/resolve.js";
import type { ProductName } from "../../src/schema/products.js";
import { ssviRatio } from "./copula.js";
import { Draws } from "./trades.js";

type Range = [number, number];

/** Ranges of the volatility at the money, and of the smile's slope there in deviations. */
const KINDS = {
  crude: { volatility: [0.25, 0.45], skew: [-0.13, -0.03] },
  refined: { volatility: [0.25, 0.42], skew: [-0.06, 0.04] },
  gas: { volatility: [0.4, 0.75], skew: [0.05, 0.16] },
  share: { volatility: [0.15, 0.45], skew: [-0.26, -0.06] },
} satisfies Record<string, Record<string, Range>>;

type AssetQuotes = MarketQuotes["assets"][string];
type SmileQuotes = NonNullable<NonNullable<AssetQuotes["contracts"]>[number]["smile"]>;

const TODAY = "2026-12-21";
const DELTAS = [-0.1, -0.25, 0.5, 0.25, 0.1];
/** About where those deltas lie, in deviations. */
const PLACES = [-1.28, -0.67, 0, 0.67, 1.28];

/** A day of the month that is `months` after December 2026. Day 0 is the last of the month before. */
function dateOf(months: number, day: number): string {
  return new Date(Date.UTC(2026, 11 + months, day)).toISOString().slice(0, 10);
}

function monthOf(months: number): string {
  return dateOf(months, 1).slice(0, 7);
}

/** The draws of one trade. `stress` has up to twice the volatility, and correlations of either sign. */
class Sketcher extends Draws {
  /** The first month of an average on futures, and the years to an option on shares. */
  readonly month: number;
  readonly years: number;
  private readonly scale: number;

  constructor(
    seed: number,
    readonly isStress: boolean,
  ) {
    super(seed);
    this.month = Math.floor(this.logBetween(1, 24));
    this.years = this.between(0.2, 2);
    this.scale = isStress ? this.between(1, 2) : 1;
  }

  correlation(low: number, high: number): number {
    return this.isStress ? 1 - this.logBetween(0.002, low < 0.7 ? 1.2 : 0.5) : this.between(low, high);
  }

  /** Five quotes on a parabola, by delta or moneyness, or thirteen on an SSVI smile. */
  private smiles(kind: keyof typeof KINDS): (fall: number, years: number) => SmileQuotes {
    const level = this.scale * this.between(...(KINDS[kind].volatility as Range));
    const skew = this.between(...(KINDS[kind].skew as Range));
    const bend = this.between(0.01, 0.045);
    const form = this.pick(["deltas", "deltas", "moneyness", "ssvi"]);
    const eta = Math.sqrt(8 * bend + 4 * skew * skew);
    const xs = form === "ssvi" ? Array.from({ length: 13 }, (_, j) => (j - 6) / 3) : PLACES;
    const ratios = xs.map((x) =>
      form === "ssvi" ? ssviRatio({ rho: (2 * skew) / eta, eta }, x) : 1 + skew * x + bend * x * x,
    );
    return (fall, years) => {
      const volatilities = ratios.map((ratio) => ratio * level * fall);
      if (form === "deltas") return { deltas: DELTAS, volatilities };
      return { moneyness: xs.map((x) => Math.exp(x * level * fall * Math.sqrt(years))), volatilities };
    };
  }

  futures(product: ProductName, price: number, kind: keyof typeof KINDS, months = 1): AssetQuotes {
    const smile = this.smiles(kind);
    const carry = this.between(-0.01, 0.01);
    const contracts = Array.from({ length: months + 2 }, (_, k) => ({
      month: monthOf(this.month + 1 + k),
      price: price * Math.exp(carry * k),
      smile: smile(0.75 + 0.25 * Math.exp(-k / 6), (this.month + k + 0.5) / 12),
    }));
    const samuelson = { decay: this.between(0.5, 2.5), floor: this.between(0.2, 0.7) };
    const decorrelation = kind === "gas" ? this.between(0.3, 0.8) : this.between(0.02, 0.06);
    return { product, contracts, decorrelation, ...(this.between(0, 1) < 0.7 && { samuelson }) };
  }

  share(): AssetQuotes {
    const smile = this.smiles("share");
    const dates = [0.25, 1, 2].map((date, k) => ({ date, ...smile([1, 0.96, 0.95][k], date) }));
    return { spot: 100, dividendYield: this.between(0, 0.04), smile: dates };
  }
}

interface Sketch extends Pick<Option, "expiry" | "averaging"> {
  assets: AssetQuotes[];
  /** A leg on each asset in turn, or on the last. */
  legs: Omit<Option["legs"][number], "asset">[];
  correlation?: number;
}

function overMonths({ month }: Sketcher, months = 1): Pick<Option, "expiry" | "averaging"> {
  const to = dateOf(month + months, 0);
  return { expiry: to, averaging: { dates: { from: dateOf(month, 1), to, frequency: "daily" } } };
}

function evenly({ years }: Sketcher, count: number): Option["averaging"] {
  return { dates: { from: years / count, to: years, count } };
}

function basket(draws: Sketcher, size: number): Sketch {
  const assets = Array.from({ length: size }, () => draws.share());
  const legs = assets.map(() => ({ weight: draws.between(0.5, 1.5) / size }));
  return { assets, legs, correlation: Math.max(draws.correlation(0.2, 0.8), 0), expiry: draws.years };
}

const wti = (draws: Sketcher, months = 1): AssetQuotes => draws.futures("NYMEX:CL", 74, "crude", months);
const ONE = [{ weight: 1 }];

const SKETCHES = {
  "A month, one asset": (draws) => ({ assets: [wti(draws)], legs: ONE, ...overMonths(draws) }),
  "A month of gas": (draws) => ({ assets: [draws.futures("NYMEX:NG", 4, "gas")], legs: ONE, ...overMonths(draws) }),
  "A quarter, one asset": (draws) => ({
    assets: [draws.futures("NYMEX:HO", 2.45, "refined", 3)],
    legs: ONE,
    ...overMonths(draws, 3),
  }),
  "A month, converted": (draws) => ({
    assets: [
      { ...wti(draws), currency: "1" },
      { spot: 0.92, volatility: draws.between(0.06, 0.2) },
    ],
    legs: [{ weight: 1, conversion: draws.pick(["daily", "daily", "quanto"] as const) }],
    correlation: draws.between(-0.5, 0.4),
    ...overMonths(draws),
  }),
  "Calendar spread": (draws) => ({
    assets: [draws.pick([0, 0, 1]) ? draws.futures("NYMEX:NG", 4, "gas", 5) : wti(draws, 5)],
    legs: [0, draws.pick([1, 1, 2, 6])].map((k) => ({ weight: k ? -1 : 1, contract: monthOf(draws.month + 1 + k) })),
    expiry: dateOf(draws.month, 10),
  }),
  Crack: (draws) => ({
    assets: [draws.futures("NYMEX:RB", 2.25, "refined"), draws.futures("NYMEX:HO", 2.45, "refined"), wti(draws)],
    legs: [28, 14, -1].map((weight) => ({ weight })),
    correlation: draws.correlation(0.78, 0.92),
    ...overMonths(draws),
  }),
  "Brent less WTI": (draws) => ({
    assets: [draws.futures("ICE:B", 78, "crude"), wti(draws)],
    legs: [{ weight: 1 }, { weight: -1 }],
    correlation: draws.correlation(0.9, 0.98),
    ...overMonths(draws),
  }),
  "An average of one share": (draws) => ({ ...basket(draws, 1), averaging: evenly(draws, draws.pick([12, 12, 52])) }),
  "Average strike": (draws) => ({
    ...basket(draws, 1),
    legs: [{ weight: 1 }, { weight: -1, averaging: evenly(draws, 12) }],
  }),
  Basket: (draws) => basket(draws, draws.pick([2, 3, 4, 6, 10])),
  "An average of a basket": (draws) => ({ ...basket(draws, draws.pick([2, 3, 4])), averaging: evenly(draws, 12) }),
  "Two shares' spread": (draws) => ({
    ...basket(draws, 2),
    legs: [{ weight: 1 }, { weight: -draws.between(0.6, 1.3) }],
  }),
} satisfies Record<string, (draws: Sketcher) => Sketch>;

export type SmileProduct = keyof typeof SKETCHES;
export const SMILE_PRODUCTS = Object.keys(SKETCHES) as SmileProduct[];

/** Seeds take the products in turn. Strikes lie within 1.6 deviations of the forward, or 3 under `stress`. */
export function drawSmileTrade(
  seed: number,
  regime: "desk" | "stress" = "desk",
): { product: SmileProduct; request: PriceRequest } {
  const product = SMILE_PRODUCTS[seed % SMILE_PRODUCTS.length];
  const draws = new Sketcher(mix(seed, regime.length), regime === "stress");
  const { assets, legs, correlation, ...dates }: Sketch = SKETCHES[product](draws);
  const market = {
    valuationDate: TODAY,
    rate: 0.04,
    assets: { ...assets },
    ...(assets.length > 1 && { correlation }),
  } as PriceRequest["market"];
  const option: Option = {
    type: draws.pick(["call", "put"] as const),
    strike: 0,
    legs: legs.map((leg, k) => ({ ...leg, asset: `${Math.min(k, assets.length - 1)}` })),
    ...dates,
  };
  const { amounts, model } = resolveAverage(observationsOf(option, new Market(market)));
  const deviation = Math.sqrt(quadraticForm(model.terms, covarianceTable(model, undefined), amounts));
  const mean = amounts.reduce((total, amount) => total + amount);
  const x = (draws.isStress ? 3 : 1.6) * draws.between(-1, 1);
  // A sum of one sign is struck in its logarithm.
  option.strike = legs.every(({ weight }) => weight > 0)
    ? mean * Math.exp((x * deviation) / mean)
    : mean + x * deviation;
  return { product, request: { option, market } };
}
