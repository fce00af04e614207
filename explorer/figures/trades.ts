import { type Options, tradeChoice } from "../answers/options.js";
import { plusOrMinus } from "../headline/facts.js";
import type { TradeResult } from "../types.js";
import { type Child, element, table } from "../view/dom.js";
import { amount } from "../view/numbers.js";
import { titlesOf } from "../words.js";
import type { Figure } from "./figure.js";

function rowOf(result: TradeResult): Child[] {
  const id = String(result.id ?? "no id");
  if ("error" in result) return [id, "", "", element("span", "refused", "Refused")];
  const notes = titlesOf(result.warnings).map((title) => element("small", "warned", title));
  const engine = element("span", "", result.method.name, ...notes);
  return [id, amount(result.price), plusOrMinus(result), engine];
}

export const trades: Figure<Options> = {
  id: "trades",
  title: "Trades",
  choices: [tradeChoice],
  async load({ whole }) {
    if (!whole || whole.results.length < 2) return undefined;
    return (_width, fold) => {
      const [results, button] = fold(whole.results, 12, "trades");
      return [table([["Trade"], ["Price"], ["Accurate to"], ["Engine"]], results.map(rowOf)), button];
    };
  },
};
