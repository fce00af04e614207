// A request of options, as the page shows it.

import { type Api, Refusal } from "../api.js";
import { type Copula, sumOf } from "../headline/facts.js";
import { optionsHeadline } from "../headline/options.js";
import { withoutVolatility } from "../request/markets.js";
import type { BatchRequest, Explanation, PriceResponse, Trade, TradeResult } from "../types.js";
import { paletteFor } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { newWarnings } from "../view/notices.js";
import { count } from "../view/numbers.js";
import { outcomeOf } from "../view/samples.js";
import type { PricedBook } from "./book.js";
import { type Answer, greeksFor, once, problemsOf, type Subject } from "./subject.js";

export interface Options extends Subject, PricedBook {
  kind: "options";
  /** The one trade that some figures are about, and its price. */
  trade: Trade;
  price: PriceResponse;
  explanation(): Promise<Explanation>;
}

export const tradeChoice = new Choice("Plot trade");

function priced(result: TradeResult): PriceResponse {
  if ("error" in result) throw new Refusal(result.error);
  return result;
}

function scopesOf({ whole, prices }: PricedBook, { id }: Trade): Subject["scopes"] {
  if (!whole || whole.results.length < 2) return undefined;
  const book = whole.total.failed > 0 ? `The ${count(prices.length, "trade")} that priced` : "The whole book";
  return { book, trade: `Trade ${id} alone` };
}

/** A trade that has no price on the market as sent is in no figure. */
function scenariosOf({ moved = [], whole }: PricedBook): Subject["scenarios"] {
  const counts = (_: unknown, k: number): boolean => "price" in (whole?.results[k] ?? {});
  return moved.map(({ id, change, results }) => ({ x: id, ...outcomeOf(change, results.filter(counts)) }));
}

function subjectOf(api: Api, answer: PricedBook): Options {
  const { book, prices } = answer;
  const chosen = tradeChoice.among(book.trades.map(({ id }) => String(id)));
  const trade = book.trades[chosen];
  const warnings = prices.flatMap((price) => price.warnings);
  const ask = (changes: Partial<BatchRequest>) => api.post("v1/price/batch", { ...book, ...changes });
  const explanation = once(
    async () => priced((await ask({ trades: [trade], explain: true })).results[0]).explanation as Explanation,
  );
  return {
    ...answer,
    kind: "options",
    api,
    market: book.market,
    legs: book.trades.map(({ option }) => option.legs),
    size: prices.length,
    warnings,
    scopes: scopesOf(answer, trade),
    scenarios: scenariosOf(answer),
    trade,
    price: prices[chosen],
    explanation,
    smiles: async () => (await explanation()).quotes ?? [],
    risk: once(async () => {
      const { results, total } = await ask({ greeks: [...greeksFor(prices.length), "strike", "buckets"] });
      const all = results.flatMap((result) => priced(result).warnings);
      return { greeks: total.greeks ?? {}, warnings: newWarnings(all, warnings) };
    }),
    async revalue(market, scenarios, isIntrinsic) {
      const terms = isIntrinsic
        ? { market: withoutVolatility(market), trades: book.trades.map(({ id, option }) => ({ id, option })) }
        : { ...book, market };
      const response = await api.post("v1/scenarios", { ...terms, scenarios });
      return response.scenarios.map(({ total, results }) => outcomeOf(total.price, results));
    },
    colourOf: paletteFor(book.market),
  };
}

async function byCopula(api: Api, book: BatchRequest): ReturnType<Copula> {
  const trades = book.trades.map((trade): Trade => ({ ...trade, method: { name: "copula" } }));
  const { results, total } = await api.post("v1/price/batch", { ...book, trades });
  const prices = results.map(priced);
  return { ...sumOf(prices), value: total.price, warnings: prices.flatMap(({ warnings }) => warnings) };
}

export function optionsAnswer(api: Api, answer: PricedBook): Answer<Options> {
  return {
    headline: optionsHeadline(answer, () => byCopula(api, answer.book)),
    problems: problemsOf(answer.whole?.results),
    subject: answer.prices.length > 0 ? subjectOf(api, answer) : undefined,
  };
}
