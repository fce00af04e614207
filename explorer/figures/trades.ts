import type { TradeResult } from "../../src/index.js";
import { type Child, caption, element, table } from "../view/dom.js";
import { amount, figure } from "../view/numbers.js";
import { type Figure, MOST_TRADES, tradeChoice } from "./figure.js";

function rowOf(result: TradeResult): Child[] {
  const id = String(result.id ?? "no id");
  if ("error" in result) return [id, "", "", element("span", "refused", result.error.code)];
  const codes = [...new Set(result.warnings.map(({ code }) => code))].join(", ");
  const engine = element("span", "", result.method.name, codes && element("small", "warned", codes));
  return [id, amount(result.price), `± ${figure(result.errorEstimate, 2)}`, engine];
}

export const trades: Figure = {
  id: "trades",
  title: "Trades",
  choice: tradeChoice,
  async load({ whole }) {
    if (!whole || whole.results.length < 2) return undefined;
    const { results } = whole;
    return () => [
      table([["Trade"], ["Price"], ["Error"], ["Engine"]], results.slice(0, MOST_TRADES).map(rowOf)),
      results.length > MOST_TRADES && caption(`The first ${MOST_TRADES} of ${results.length} trades.`),
    ];
  },
};
