// B1 with half of its deals redrawn as the other hedges that producers disclose: indices, basis, rolls and swaptions.
import type { Market, Scenario } from "../../dist/index.js";
import type { DealPayoff, PeriodDeal } from "../../dist/schema/deal.js";
import { Draws } from "../accuracy/trades.js";
import { type HedgeBook, hedgeBook, month } from "./hedge-book.js";

type Quotes = Market["assets"][string];
type Contract = NonNullable<Quotes["contracts"]>[number];

/** From January 2027. */
function contracts(quote: (k: number) => Omit<Contract, "month">): Contract[] {
  return Array.from({ length: 27 }, (_, k) => ({ month: month(k), ...quote(k) }));
}

function winter(k: number): number {
  return Math.cos((Math.PI * k) / 6);
}

const OUTRIGHTS: Record<string, Quotes> = {
  PROPANE: {
    product: "NYMEX:B0",
    contracts: [
      ...contracts((k) => ({ price: 0.8 + 0.05 * winter(k), volatility: 0.38 })).slice(0, 6),
      { month: "2027-Q3", price: 0.77, volatility: 0.34 },
      { month: "Cal27", price: 0.8, volatility: 0.33 },
      { month: "Cal28", price: 0.78, volatility: 0.3 },
    ],
  },
  NG: {
    product: "NYMEX:NG",
    decorrelation: 0.6,
    contracts: contracts((k) => ({ price: 3.7 + 0.4 * winter(k), volatility: 0.55 - 0.007 * k })),
  },
  TTF: {
    product: "ICE:TFM",
    contracts: contracts((k) => ({ price: 32 + 3 * winter(k), volatility: 0.5 - 0.005 * k })),
  },
  GOLD: { product: "COMEX:GC", contracts: contracts((k) => ({ price: 2650 + 9 * k, volatility: 0.17 })) },
  CORN: { product: "CBOT:ZC", contracts: [{ month: "2027-12", price: 4.6 }] },
};

const DIFFERENTIALS: Record<string, Quotes> = {
  MIDLAND: { product: "NYMEX:WTT", contracts: contracts((k) => ({ price: 1.2 - 0.05 * k })).slice(2) },
  WAHA: {
    settles: "first-of-month",
    calendar: "NYMEX",
    contracts: contracts((k) => ({ price: -2 + winter(k), normalVolatility: 1.2 })),
  },
};

/** What each kind changes in a deal of B1. A kind that stands twice is twice as common. */
function kinds(draws: Draws, { from }: PeriodDeal): Partial<PeriodDeal>[] {
  const near = (level: number, width: number): number => Number((level + draws.between(-width, width)).toPrecision(3));
  const swap = (level: number, width: number): DealPayoff[] => [
    { side: "sell", type: "swap", strike: near(level, width) },
  ];
  const floor = (level: number, width: number): DealPayoff[] => [
    { side: "buy", type: "put", strike: near(level, width) },
  ];
  const collar = (level: number): DealPayoff[] => [
    ...floor(0.87 * level, 0.08 * level),
    { side: "sell", type: "call", strike: near(1.2 * level, 0.1 * level) },
  ];
  // The windows of January and February 2027 have opened or closed, and would need fixings.
  const ahead = { from: from < "2027-03" ? "2027-03" : from };
  const midland = { asset: "MIDLAND", ...ahead, payoffs: swap(1, 0.6) };
  const waha = { asset: "WAHA", payoffs: swap(-2, 1), paymentCalendar: "FED" };
  const roll = { asset: "WTI", pricing: "roll", ...ahead } as const;
  const legs = [
    { asset: "NG", weight: 1, pricing: "last-trade" as const },
    { asset: "WAHA", weight: 1 },
  ];
  const exercise = {
    date: from === "2027-01" ? "2026-12-31" : `${from}-01`,
    by: draws.pick(["owner", "counterparty"] as const),
  };
  return [
    midland,
    midland,
    waha,
    waha,
    { asset: "WAHA", payoffs: floor(-2.5, 0.5) },
    { legs, payoffs: collar(1.7) },
    { asset: "PROPANE", payoffs: swap(0.8, 0.1) },
    { asset: "PROPANE", payoffs: collar(0.8) },
    { ...roll, payoffs: swap(0.3, 0.3) },
    { ...roll, rollWeight: "days", payoffs: swap(0.3, 0.3) },
    { ...roll, payoffs: floor(0.2, 0.3) },
    { asset: "WTI", pricing: "trade-month", ...ahead, payoffs: collar(74), decimals: 3 },
    { asset: "WTI", payoffs: swap(73, 6), exercise },
    { asset: "TTF", pricing: "prompt", ...ahead, payoffs: collar(32) },
    { asset: "GOLD", pricing: "end-of-month", payoffs: floor(2500, 150), tradeDate: "2026-11-02" },
    { asset: "CORN", pricing: "last-trade", from: "2027-12", to: "2027-12", payoffs: swap(4.5, 0.3), margined: true },
  ];
}

/** The outrights move with WTI, and the differentials by an amount. */
function widened(scenario: Scenario, draws: Draws): Scenario {
  const each = (assets: object, move: () => number): Record<string, number> =>
    Object.fromEntries(Object.keys(assets).map((name) => [name, move()]));
  const { level = {}, volatility = {} } = scenario;
  return {
    ...scenario,
    level: { ...level, ...each(OUTRIGHTS, () => level.WTI / 2 + draws.between(-0.04, 0.04)) },
    price: each(DIFFERENTIALS, () => draws.between(-0.2, 0.2)),
    volatility: { ...volatility, ...each(OUTRIGHTS, () => draws.between(-0.015, 0.015)) },
  };
}

export function mixedBook(seed: number, deals = 2000, scenarios = 250): HedgeBook {
  const plain = hedgeBook(seed, deals, scenarios);
  const draws = new Draws(seed + 1);
  const assets = { ...plain.market.assets, ...structuredClone({ ...OUTRIGHTS, ...DIFFERENTIALS }) };
  const names = Object.keys(assets);
  const isOil = (name: string): boolean => name in plain.market.assets;
  const matrix = names.map((a) => names.map((b) => (a === b ? 1 : isOil(a) && isOil(b) ? 0.87 : 0.1)));
  return {
    market: { ...plain.market, assets, correlation: { assets: names, matrix } },
    deals: plain.deals.map((deal, k) => {
      const counterparty = draws.pick(["North", "South", "East"]);
      if (k % 2 === 0) return { ...deal, counterparty };
      const all = kinds(draws, deal);
      return { ...deal, counterparty, legs: undefined, ...all[(k >> 1) % all.length] };
    }),
    scenarios: plain.scenarios.map((scenario) => widened(scenario, draws)),
  };
}
