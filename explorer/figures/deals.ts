import type { Deals } from "../answers/deals.js";
import { isToTheCent, plusOrMinus } from "../headline/facts.js";
import type { DealResult } from "../types.js";
import { type Child, element, table } from "../view/dom.js";
import { amount, money } from "../view/numbers.js";
import { titlesOf } from "../words.js";
import type { Figure } from "./figure.js";

function rowOf(result: DealResult): Child[] {
  const id = String(result.id ?? "no id");
  if ("error" in result) return [id, element("span", "refused", "Refused"), ""];
  const { counterparty, book, strike, value, warnings } = result;
  const labels = [counterparty, book].filter(Boolean).join(", ");
  const notes = titlesOf(warnings).map((title) => element("small", "warned", title));
  return [
    element("span", "", id, labels && element("span", "note", ` ${labels}`), ...notes),
    element("span", "", money(value), strike !== undefined && element("small", "", `strike ${amount(strike)}`)),
    isToTheCent(result) ? "the cent" : plusOrMinus(result),
  ];
}

export const deals: Figure<Deals> = {
  id: "deals",
  title: "Deals",
  async load({ response: { results } }) {
    if (results.length < 2) return undefined;
    const isRough = (result: DealResult): boolean =>
      "value" in result && result.errorEstimate + (result.smileError ?? 0) >= 1;
    const columns = results.some(isRough) ? 3 : 2;
    // A refused deal must not lie under the fold.
    const inOrder = results.toSorted((a, b) => Number("error" in b) - Number("error" in a));
    return (_width, fold) => {
      const [shown, button] = fold(inOrder, 12, "deals");
      const rows = shown.map((result) => rowOf(result).slice(0, columns));
      return [table([["Deal"], ["Value"], ["Accurate to"]].slice(0, columns), rows), button];
    };
  },
};
