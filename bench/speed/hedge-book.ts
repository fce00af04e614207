// B1 of docs/performance.md: a seeded book of hedges on three strips with smiles, and days of moves for it.
import type { DealsRequest, Market, Scenario, Trade } from "../../dist/index.js";
import { priceDeals } from "../../dist/index.js";
import type { DealPayoff, PeriodDeal } from "../../dist/schema/deal.js";
import { Draws } from "../accuracy/trades.js";

export interface HedgeBook extends DealsRequest<"full"> {
  deals: PeriodDeal[];
  scenarios: Scenario[];
}

/** No tuning was done on this book. */
export const UNTUNED_SEED = 2027;

const STRIPS = [
  { name: "WTI", product: "NYMEX:CL", front: 74, volatility: 0.35, skew: -0.1, tick: 0.05 },
  { name: "BRENT", product: "ICE:B", front: 78, volatility: 0.32, skew: -0.08, tick: 0.05 },
  { name: "ULSD", product: "NYMEX:HO", front: 2.4, volatility: 0.32, skew: 0.02, tick: 0.0025 },
] as const;
const [WTI, BRENT, ULSD] = STRIPS;

/** First and last months, from January 2027. */
const TERMS = [
  [0, 11],
  [0, 11],
  [0, 23],
  [12, 23],
  [0, 5],
  [3, 11],
  [6, 23],
];
/** Each quote's delta, and about how many deviations from the forward it lies. */
const QUOTES = [
  [-0.1, -1.28],
  [-0.25, -0.67],
  [0.5, 0],
  [0.25, 0.67],
  [0.1, 1.28],
];

export function month(index: number): string {
  return `${2027 + Math.floor(index / 12)}-${String((index % 12) + 1).padStart(2, "0")}`;
}

function market(): Market {
  const assets: Market["assets"] = {};
  for (const { name, product, front, volatility, skew } of STRIPS) {
    const contracts = Array.from({ length: 27 }, (_, k) => {
      const money = volatility * (0.75 + 0.25 * Math.exp(-k / 6));
      const volatilities = QUOTES.map(([, x]) => money * (1 + x * (skew + 0.035 * x)));
      return {
        month: month(k + 1),
        price: front * Math.exp(-0.003 * k),
        smile: { deltas: QUOTES.map(([delta]) => delta), volatilities },
      };
    });
    assets[name] = { product, contracts, decorrelation: 0.03, samuelson: { decay: 1.2, floor: 0.55 } };
  }
  return { valuationDate: "2026-12-21", rate: 0.04, correlation: 0.87, assets };
}

function drawDeal(draws: Draws, id: number): PeriodDeal {
  const isCrack = draws.between(0, 20) < 1;
  const { name, front, tick } = isCrack ? { name: "", front: 45, tick: 0.05 } : draws.pick([WTI, WTI, BRENT, ULSD]);
  const payoff = (side: DealPayoff["side"], type: DealPayoff["type"], low: number, high: number): DealPayoff => {
    // A crack's strikes lie around 27.
    const strike = front * draws.between(low, high) - (isCrack ? 18 : 0);
    return { side, type, strike: Number((tick * Math.round(strike / tick)).toFixed(4)) };
  };
  const swap = [payoff(draws.pick(["buy", "sell"]), "swap", 0.9, 1.1)];
  const floor = [payoff("buy", "put", 0.78, 0.97)];
  const collar = [...floor, payoff("sell", "call", 1.03, 1.3)];
  const threeWay = [...collar, payoff("sell", "put", 0.6, 0.75)];
  const [first, last] = draws.pick(TERMS);
  return {
    id,
    book: draws.pick(["north", "south", "marine"]),
    legs: isCrack
      ? [
          { asset: ULSD.name, weight: 42 },
          { asset: WTI.name, weight: -1 },
        ]
      : [{ asset: name, weight: 1 }],
    from: month(first),
    to: month(last),
    quantity: 250 * Math.ceil(draws.between(0, 12)),
    per: "calendar-day",
    paymentLag: 5,
    payoffs: draws.pick([swap, swap, floor, collar, collar, threeWay]),
  };
}

function drawScenario(draws: Draws, id: number): Scenario {
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(draws.between(1e-12, 1))) * Math.cos(draws.between(0, 2 * Math.PI));
  const moves = (common: number, own: number): Record<string, number> =>
    Object.fromEntries(STRIPS.map(({ name }) => [name, common + own * normal()]));
  return { id, level: moves(0.04 * normal(), 0.015), volatility: moves(0.01 * normal(), 0.004) };
}

export function hedgeBook(seed: number, deals = 2000, scenarios = 250): HedgeBook {
  const draws = new Draws(seed);
  return {
    market: market(),
    deals: Array.from({ length: deals }, (_, id) => drawDeal(draws, id)),
    scenarios: Array.from({ length: scenarios }, (_, id) => drawScenario(draws, id)),
  };
}

/** The single options that a book comes to, each with its deal's id. A swap is a call less a put. */
export function optionByOption({ deals, market }: HedgeBook): Trade[] {
  const { results } = priceDeals({ deals, market, periods: true });
  return deals.flatMap(({ id, legs = [], payoffs }, k) => {
    const result = results[k];
    if ("error" in result) throw new Error(result.error.detail);
    return (result.periods ?? []).flatMap(({ to, payment, quantity }) =>
      payoffs.flatMap(({ side, type: kind, strike }) =>
        (kind === "swap" ? (["call", "put"] as const) : [kind]).map((type): Trade => {
          const sign = (side === "buy" ? 1 : -1) * (kind === "swap" && type === "put" ? -1 : 1);
          const averaging = { dates: { month: String(to).slice(0, 7) } };
          return {
            id,
            option: { type, strike: Number(strike), quantity: sign * quantity, expiry: to, payment, legs, averaging },
          };
        }),
      ),
    );
  });
}
