// `npm run typecheck` compiles this. It uses the types as a program written for any release may.
import {
  type Deal,
  type DealResult,
  type DealsRequest,
  type DealsResponse,
  dealsAsCsv,
  implied,
  type Market,
  type Method,
  type PriceRequest,
  type PriceResponse,
  price,
  priceBatch,
  priceDeals,
  priceScenarios,
  readSheet,
  type TradeResult,
} from "../../src/index.js";

declare const request: PriceRequest;
declare const market: Market;

export const quotes: number[][] = Object.values(market.assets).flatMap(({ smile = [], contracts = [] }) => [
  ...smile.map(({ volatilities }) => volatilities),
  ...contracts.map((contract) => contract.smile?.volatilities ?? []),
]);

export const byName: Record<Method["name"], number> = { auto: 0, expansion: 1, integration: 2 };
export const answers: PriceResponse[] = [
  price(request),
  price(JSON.parse("{}")),
  ...[request].map((one) => price(one)),
];
export const rules = answers.map(({ method }) => (method.name === "expansion" ? method.order : method.rule));
export const again: ReturnType<typeof price> = price({ ...request, method: answers[0].method });
export const argument: PriceRequest = request as Parameters<typeof price>[0];
export const results: TradeResult[] = [
  ...priceBatch({ market, trades: [] }).results,
  ...priceScenarios({ market, trades: [], scenarios: [] }).base.results,
];
export const value: number = implied({ ...request, price: 1, solveFor: { volatility: "A" } }).value;

interface Book extends DealsRequest {
  name: string;
}
declare const book: Book;
declare const deal: Deal;
export const marks: DealsResponse[] = [
  priceDeals(book),
  priceDeals(JSON.parse("{}")),
  priceDeals({ deals: [deal, ...(readSheet("").deals ?? [])], market }),
];
export const marked: ReturnType<typeof priceDeals> = marks[0];
export const report: string = dealsAsCsv(marked);
export const reported: DealsResponse = marked as Parameters<typeof dealsAsCsv>[0];
export const reports: string[] = marks.map(dealsAsCsv);
export const periodValues: number[] = marked.results.flatMap((result: DealResult) =>
  "error" in result ? [] : (result.periods ?? []).map(({ value }) => value),
);

// The full forms need no cast.
const chain: Market<"full"> = { assets: { A: { smile: [{ date: 1, strikes: [70], types: ["put"], premiums: [2] }] } } };
export const onChain: PriceResponse = price({ ...request, market: chain });
export const byCopula: PriceResponse<"full"> = price({ ...request, method: { name: "copula" } });
const swaption: Deal<"full"> = {
  ...{ id: 1, asset: "A", from: "Cal28", to: "Cal28", quantity: 1, payoffs: [] },
  exercise: { date: "2027-12-15", by: "owner" },
};
export const withSwaption: DealsResponse<"full"> = priceDeals({ deals: [deal, swaption], market: chain });
// @ts-expect-error: its periods have no value.
export const misread: DealsResponse = priceDeals({ deals: [swaption], market });
export const swaptionReports: string[] = [dealsAsCsv(withSwaption)];
