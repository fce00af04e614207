import type { BatchRequest, Greeks, PriceResponse, Trade, TradeResult, Warning } from "../../src/index.js";
import type { Answer } from "../answer.js";
import { type Api, Refusal } from "../api.js";
import { palette } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { newWarnings } from "../view/notices.js";
import type { View } from "../view/panel.js";

export type Explanation = NonNullable<PriceResponse["explanation"]>;
export type Observation = Explanation["observations"][number];

/** What the figures draw: an answer with at least one price, and the further answers that several of them share. */
export interface Subject extends Answer {
  api: Api;
  /** The one trade that some figures are about, and its price. */
  trade: Trade;
  price: PriceResponse;
  explanation(): Promise<Explanation>;
  /** The whole book's Greeks, and the warnings that only they bring. */
  risk(): Promise<{ greeks: Required<Greeks>; warnings: Warning[] }>;
  colourOf(series: string): string;
}

export interface Figure {
  id: string;
  title: string;
  /** In a book of several trades, the figure says which of them it covers. */
  scope?: "book" | "trade";
  choice?: Choice;
  /** The next round does not wait for it. */
  isSlow?: boolean;
  /** Undefined if the figure does not apply. */
  load(subject: Subject): Promise<View | undefined>;
}

export const tradeChoice = new Choice("Plot trade");
export const MOST_TRADES = 200;

export function seriesOf({ asset, contract }: { asset: string; contract?: string }): string {
  return contract ? `${asset} ${contract}` : asset;
}

function priced(result: TradeResult): PriceResponse {
  if ("error" in result) throw new Refusal(result.error);
  return result;
}

function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return () => {
    loaded ??= load();
    return loaded;
  };
}

export function subjectOf(api: Api, answer: Answer): Subject | undefined {
  const { book, prices } = answer;
  if (prices.length === 0) return undefined;
  const chosen = tradeChoice.among(book.trades.slice(0, MOST_TRADES).map(({ id }) => String(id)));
  const trade = book.trades[chosen];
  const ask = (changes: Partial<BatchRequest>) => api.post("v1/price/batch", { ...book, ...changes });
  const series = Object.entries(book.market.assets).flatMap(
    ([asset, { contracts }]) => contracts?.map(({ month }) => seriesOf({ asset, contract: month })) ?? [asset],
  );
  return {
    ...answer,
    api,
    trade,
    price: prices[chosen],
    explanation: once(
      async () => priced((await ask({ trades: [trade], explain: true })).results[0]).explanation as Explanation,
    ),
    risk: once(async () => {
      const { results, total } = await ask({ greeks: true });
      const all = results.flatMap((result) => priced(result).warnings);
      return {
        greeks: total.greeks as Required<Greeks>,
        warnings: newWarnings(
          all,
          prices.flatMap(({ warnings }) => warnings),
        ),
      };
    }),
    colourOf: palette(series),
  };
}
