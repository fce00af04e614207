// How far `quick` and scenarios are from each option's own price, on drawn books. Every deal is one option on one period, so
// that no errors cancel.

import { type DealsRequest, type Market, priceDeals, priceScenarios, type Scenario } from "../../src/index.js";
import type { PeriodDeal } from "../../src/schema/deal.js";
import type { PricedDeal } from "../../src/schema/deal-responses.js";
import { table } from "../output.js";
import { Draws } from "./trades.js";

export const BOOK_KINDS = [
  "ordinary",
  "month under way",
  "quarters",
  "gas at 100%",
  "rough chains",
  "cracks",
  "wide ladders",
  "tight spreads",
] as const;
type BookKind = (typeof BOOK_KINDS)[number];
type Quotes = Market["assets"][string];

const NO_LIMITS = { maxWorkSeconds: Infinity };

function monthAt(index: number): string {
  return `${2027 + Math.floor(index / 12)}-${String((index % 12) + 1).padStart(2, "0")}`;
}

/** The range of the front contract's volatility. */
const LEVELS: Partial<Record<BookKind, [number, number]>> = {
  "gas at 100%": [0.8, 1.2],
  "wide ladders": [0.3, 0.9],
  "tight spreads": [0.3, 0.4],
};

function drawStrip(draws: Draws, kind: BookKind, product: Quotes["product"], front: number): Quotes {
  const level = draws.between(...(LEVELS[kind] ?? [0.15, 0.55]));
  const [skew, bend, slope] = [draws.between(-0.12, 0.12), draws.between(0, 0.04), draws.between(-0.015, 0.015)];
  const axis = kind === "rough chains" ? "strikes" : draws.pick(["none", "deltas", "strikes"]);
  const count = kind === "rough chains" ? draws.pick([11, 21, 41]) : 5;
  const noise = kind === "rough chains" ? draws.logBetween(0.0002, 0.01) : 0;
  const places = Array.from({ length: count }, (_, j) => (count === 5 ? 1.3 : 2.2) * ((2 * j) / (count - 1) - 1));
  const contracts = Array.from({ length: 24 }, (_, k) => {
    const price = front * Math.exp(slope * k);
    const money = level * (0.7 + 0.3 * Math.exp(-k / 6));
    const volatilities = places.map((x) => money * (1 + x * (skew + bend * x) + draws.between(-noise, noise)));
    const strikes = places.map((x) => price * Math.exp(x * money * Math.sqrt((k + 0.7) / 12)));
    const smile =
      axis === "deltas" ? { deltas: [-0.1, -0.25, 0.5, 0.25, 0.1], volatilities } : { strikes, volatilities };
    return { month: monthAt(k + 1), price, ...(axis === "none" ? { volatility: money } : { smile }) };
  });
  const fixings = Array.from({ length: 28 }, (_, k) => ({
    date: `2027-01-${String(k + 1).padStart(2, "0")}`,
    value: front * draws.between(0.95, 1.05),
  }));
  return {
    product,
    contracts,
    decorrelation: draws.between(0, kind === "gas at 100%" ? 0.8 : 0.1),
    samuelson: draws.pick([undefined, { decay: draws.between(0.5, 3), floor: 0.5 }]),
    ...(kind === "month under way" && { fixings }),
  };
}

function drawScenarios(draws: Draws, later: string): Scenario[] {
  const both = (low: number, high: number): Record<string, number> => ({
    A: draws.between(low, high),
    B: draws.between(low, high),
  });
  const moves = (size: number): number[] => Array.from({ length: 24 }, () => draws.between(-size, size));
  return [
    { id: "a day", level: both(-0.05, 0.05), volatility: both(-0.01, 0.01) },
    { id: "a week", level: both(-0.12, 0.12), volatility: both(-0.03, 0.03) },
    { id: "fall", level: { A: -0.3, B: -0.3 }, volatility: both(0, 0.15) },
    { id: "rise", level: { A: 0.3, B: 0.3 }, volatility: both(-0.05, 0.05) },
    { id: "by contract", contracts: { A: { level: moves(0.08), volatility: moves(0.02) } } },
    { id: "later", date: later, level: both(-0.05, 0.05), rate: 0.01 },
    { id: "correlation", level: both(-0.05, 0.05), correlation: draws.between(-0.01, 0.01) },
  ];
}

interface DrawnBook extends DealsRequest<"full"> {
  deals: PeriodDeal[];
}

export function drawBook(kind: BookKind, seed: number, strikes = 80): DrawnBook {
  const draws = new Draws(seed);
  const isUnderWay = kind === "month under way";
  const isTight = kind === "tight spreads";
  const isSpread = isTight || kind === "cracks";
  const product = kind === "gas at 100%" ? "NYMEX:NG" : draws.pick(["NYMEX:CL", "ICE:B", "NYMEX:HO"] as const);
  const market = {
    valuationDate: isUnderWay ? `2027-01-${draws.pick(["05", "12", "19", "27"])}` : "2026-12-21",
    rate: 0.04,
    correlation: isTight ? draws.between(0.95, 0.985) : draws.between(0.7, 0.97),
    assets: { A: drawStrip(draws, kind, product, 100), B: drawStrip(draws, kind, "NYMEX:CL", isTight ? 100 : 75) },
  };
  const first = isUnderWay ? 0 : kind === "quarters" ? 3 * draws.pick([0, 1, 3, 5]) : draws.pick([0, 1, 2, 5, 11, 19]);
  const legs = [{ asset: "A", weight: 1 }, ...(isSpread ? [{ asset: "B", weight: -1 }] : [])];
  const reach = draws.pick(kind === "wide ladders" ? [1, 1.5, 2.5] : [0.15, 0.4, 0.7]);
  const deals = Array.from({ length: strikes }, (_, id): PeriodDeal => {
    const move = draws.between(-reach, reach);
    const strike = isSpread ? (isTight ? 0 : 25) + 50 * move : 100 * Math.exp(move);
    return {
      id,
      legs,
      pricing: "average",
      period: kind === "quarters" ? "quarter" : "month",
      from: monthAt(first),
      to: monthAt(kind === "quarters" ? first + 2 : first),
      quantity: 1,
      per: "period",
      paymentLag: 5,
      payoffs: [{ side: "buy", type: draws.pick(["call", "put"] as const), strike }],
    };
  });
  return { market, deals, scenarios: drawScenarios(draws, draws.pick(["2027-01-28", "2027-02-16"])) };
}

/** The worst of a book. Values and changes are in basis points of notional, and deltas in shares of the volume. */
export interface BookErrors {
  value: number;
  /** How many times its `errorEstimate`. */
  overEstimate: number;
  delta: number;
  change: number;
}

export function errorsOf(book: DrawnBook): BookErrors {
  const { deals, market, scenarios = [] } = book;
  const quick = priceDeals({ ...book, quick: true, greeks: ["delta"], periods: true, byDeal: true }, NO_LIMITS);
  if (quick.failed > 0) throw new Error(JSON.stringify(quick.results.find((result) => "error" in result)));
  const results = quick.results as PricedDeal[];
  const trades = deals.map(({ id, legs = [], payoffs: [{ type, strike }] }) => {
    const [{ from, to, payment }] = results[Number(id)].periods ?? [];
    const averaging = { dates: { from: String(from), to: String(to), frequency: "daily" as const } };
    return { id, option: { type: type as "call", strike: Number(strike), expiry: to, payment, legs, averaging } };
  });
  const exact = priceScenarios({ trades, market, scenarios, greeks: ["delta"] }, NO_LIMITS);
  const worst = { value: 0, overEstimate: 0, delta: 0, change: 0 };
  const note = (name: keyof BookErrors, error: number): void => {
    worst[name] = Math.max(worst[name], Math.abs(error));
  };
  for (const [id, own] of exact.base.results.entries()) {
    if ("error" in own) throw new Error(own.error.detail);
    const { value, errorEstimate, greeks } = results[id];
    note("value", (1e4 * (value - own.price)) / own.notional);
    note("overEstimate", (value - own.price) / errorEstimate);
    for (const [asset, delta] of Object.entries(own.greeks?.delta ?? {}))
      note("delta", Number(greeks?.delta?.[asset]) - delta);
    for (const [k, { results: all }] of exact.scenarios.entries()) {
      const [moved, change] = [all[id], quick.scenarios?.[k].changes?.[id]];
      if ("error" in moved !== (change === null)) throw new Error(`Deal ${id} fails scenario ${k} in one way only`);
      if (!("error" in moved)) note("change", (1e4 * (Number(change) - (moved.price - own.price))) / own.notional);
    }
  }
  return worst;
}

/** Seeds below this were used to set the thresholds. */
const FIRST_SEED = 50_000;
const BOOKS = 100;

export function bookTable(): string {
  const rows = BOOK_KINDS.map((kind) => {
    const all = Array.from({ length: BOOKS }, (_, k) => errorsOf(drawBook(kind, FIRST_SEED + k)));
    const worst = (name: keyof BookErrors, scale = 1): string =>
      (scale * Math.max(...all.map((errors) => errors[name]))).toFixed(2);
    return [kind, worst("value"), worst("overEstimate"), `${worst("delta", 100)}%`, worst("change")];
  });
  return table(["Books", "Value, bp", "Over its estimate", "Delta, of volume", "Change, bp"], rows);
}
