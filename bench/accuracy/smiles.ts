// The at-the-money volatility, the smile rule and the method `copula`, against an independent copula.
import { quadraticForm } from "../../src/engines/table.js";
import { type Market as MarketQuotes, type Option, price } from "../../src/index.js";
import { PRODUCTS } from "../../src/market/futures/products.js";
import { Market } from "../../src/market/market.js";
import { parseDay, parseMonth } from "../../src/market/time/dates.js";
import { resolveTrade } from "../../src/model/resolve.js";
import type { ProductName } from "../../src/schema/products.js";
import { figure, table } from "../output.js";
import { type Ssvi, smilePremiums, ssviRatio } from "./copula.js";

type AssetQuotes = MarketQuotes["assets"][string];
type SmileQuotes = NonNullable<NonNullable<AssetQuotes["contracts"]>[number]["smile"]>;

const TODAY = "2026-12-21";
const OIL: Ssvi = { rho: -0.35, eta: 0.6 };
const GAS: Ssvi = { rho: 0.4, eta: 0.6 };
const INDEX: Ssvi = { rho: -0.7, eta: 0.9 };

/** An asset with its smile, and at its at-the-money volatility. */
interface Quoted {
  shape: Ssvi;
  smiled: AssetQuotes;
  flat: AssetQuotes;
}

function quotes(shape: Ssvi, volatility: number, expiry: number): SmileQuotes {
  const xs = Array.from({ length: 49 }, (_, j) => (j - 24) / 4);
  const deviation = volatility * Math.sqrt((expiry - parseDay(TODAY)) / 365);
  return {
    moneyness: xs.map((x) => Math.exp(x * deviation)),
    volatilities: xs.map((x) => volatility * ssviRatio(shape, x)),
  };
}

function futures(product: ProductName, level: number, volatility: number, shape: Ssvi, decorrelation = 0.03): Quoted {
  const rule = PRODUCTS[product];
  const months = Array.from({ length: 13 }, (_, k) => new Date(Date.UTC(2027, k + 2)).toISOString().slice(0, 7));
  const listed = ["2027-02", ...months].map((month, k) => ({
    month,
    price: level * (1 - 0.004 * k),
    volatility: volatility * (1 - 0.015 * k),
  }));
  const flat = { product, decorrelation, samuelson: { decay: 1.2, floor: 0.55 }, contracts: listed };
  const contracts = listed.map(({ volatility: own, ...rest }) => ({
    ...rest,
    smile: quotes(shape, own, rule.optionExpiry(rule.lastTrade(parseMonth(rest.month)), parseMonth(rest.month))),
  }));
  return { shape, flat, smiled: { ...flat, contracts } };
}

function spot(volatility: number, shape: Ssvi): Quoted {
  const smile = [{ date: "2027-12-21", ...quotes(shape, volatility, parseDay("2027-12-21")) }];
  return { shape, flat: { spot: 100, volatility }, smiled: { spot: 100, smile } };
}

export interface SmileCase {
  name: string;
  legs: [weight: number, asset: Quoted, contract?: string][];
  correlation?: number;
  expiry: string;
  averaging?: Option["averaging"];
}

const WTI = futures("NYMEX:CL", 74.5, 0.35, OIL);
const HENRY_HUB = futures("NYMEX:NG", 4, 0.6, GAS, 0.6);
const june = { expiry: "2027-06-30", averaging: { dates: { month: "2027-06" } } };
const year = {
  expiry: "2027-12-31",
  averaging: { dates: { from: "2027-01-08", to: "2027-12-31", frequency: "weekly" as const } },
};

// biome-ignore format: one line for each case
export const SMILE_CASES: SmileCase[] = [
  { name: "WTI, a month's average", legs: [[1, WTI]], ...june },
  { name: "Gas, a month's average", legs: [[1, HENRY_HUB]], ...june },
  { name: "WTI, a year's weekly average", legs: [[1, WTI]], ...year },
  { name: "An index, a year's weekly average", legs: [[1, spot(0.18, INDEX)]], ...year },
  { name: "3:2:1 crack, a month's average", legs: [[28, futures("NYMEX:RB", 2.25, 0.36, { rho: -0.15, eta: 0.5 })], [14, futures("NYMEX:HO", 2.45, 0.33, { rho: 0.1, eta: 0.5 })], [-1, WTI]], correlation: 0.86, ...june },
  { name: "Brent less WTI, a month's average", legs: [[1, futures("ICE:B", 78.5, 0.33, OIL)], [-1, WTI]], correlation: 0.94, ...june },
  { name: "WTI calendar spread, July less December", legs: [[1, WTI, "2027-07"], [-1, WTI, "2027-12"]], expiry: "2027-06-17" },
  { name: "Basket of five shares", legs: [0.2, 0.23, 0.26, 0.29, 0.32].map((volatility) => [0.2, spot(volatility, INDEX)]), correlation: 0.5, expiry: "2027-12-21" },
  { name: "Two shares' spread, at correlation 0.5", legs: [[1, spot(0.35, INDEX)], [-0.9, spot(0.3, INDEX)]], correlation: 0.5, expiry: "2027-12-21" },
  { name: "A spread of opposite skews, at correlation 0.5", legs: [[1, spot(0.45, GAS)], [-0.9, spot(0.35, OIL)]], correlation: 0.5, expiry: "2027-12-21" },
];

/** The worst distances from the reference over five strikes, and the reference's own standard error, in bp of notional. */
export function distancesOf({ legs, correlation, expiry, averaging }: SmileCase): {
  flat: number;
  rule: number;
  copula: number;
  noise: number;
} {
  const quoted = [...new Set(legs.map(([, asset]) => asset))];
  const marketOf = (form: "flat" | "smiled"): MarketQuotes => ({
    valuationDate: TODAY,
    rate: 0,
    correlation,
    assets: Object.fromEntries(quoted.map((asset, k) => [k, asset[form]])),
  });
  const option: Option = {
    type: "call",
    strike: 0,
    expiry,
    averaging,
    legs: legs.map(([weight, asset, contract]) => ({ asset: `${quoted.indexOf(asset)}`, weight, contract })),
  };
  const { sum, model } = resolveTrade(option, new Market(marketOf("flat")));
  const mean = sum.amounts.reduce((total, amount) => total + amount);
  const deviation = Math.sqrt(quadraticForm(sum, sum.covariance, sum.amounts));
  const strikes = [-1.5, -0.75, 0, 0.75, 1.5].map((x) => mean + x * deviation);
  const premiums = smilePremiums(
    sum,
    model.sources.map(({ asset }) => quoted[Number(asset.name)].shape),
    strikes,
  );
  const worst = { flat: 0, rule: 0, copula: 0, noise: 0 };
  for (const [k, strike] of strikes.entries()) {
    const [flat, rule] = (["flat", "smiled"] as const).map((form) =>
      price({ option: { ...option, strike }, market: marketOf(form) }),
    );
    const copula = price({ option: { ...option, strike }, market: marketOf("smiled"), method: { name: "copula" } });
    const unit = 1e-4 * flat.notional;
    worst.flat = Math.max(worst.flat, Math.abs(premiums[k].value) / unit);
    worst.rule = Math.max(worst.rule, Math.abs(rule.price - flat.price - premiums[k].value) / unit);
    worst.copula = Math.max(worst.copula, Math.abs(copula.price - flat.price - premiums[k].value) / unit);
    worst.noise = Math.max(worst.noise, premiums[k].error / unit);
  }
  return worst;
}

export function smileTable(): string {
  return table(
    [
      "Worst of five strikes, bp",
      "At-the-money volatility",
      "The smile rule",
      "`copula`",
      "The reference's standard error",
    ],
    SMILE_CASES.map((one) => {
      const { flat, rule, copula, noise } = distancesOf(one);
      return [one.name, figure(flat), figure(rule), figure(copula, 1), figure(noise, 1)];
    }),
  );
}
