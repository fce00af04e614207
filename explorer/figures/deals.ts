import { type Deals, dealChoice } from "../answers/deals.js";
import { plusOrMinus } from "../headline/facts.js";
import type { DealResult } from "../types.js";
import { type Child, element, table } from "../view/dom.js";
import { amount, money } from "../view/numbers.js";
import type { Figure } from "./figure.js";

function rowOf(result: DealResult): Child[] {
  const id = String(result.id ?? "no id");
  if ("error" in result) return [id, element("span", "refused", result.error.code), ""];
  const { book, strike, value, warnings } = result;
  const codes = [...new Set(warnings.map(({ code }) => code))].join(", ");
  return [
    element("span", "", id, book && element("span", "note", ` ${book}`), codes && element("small", "warned", codes)),
    element("span", "", money(value), strike !== undefined && element("small", "", `strike ${amount(strike)}`)),
    plusOrMinus(result),
  ];
}

export const deals: Figure<Deals> = {
  id: "deals",
  title: "Deals",
  choices: [dealChoice],
  async load({ response }) {
    if (response.results.length < 2) return undefined;
    const totals = Object.entries(response.books).map(([name, total]) => [
      name,
      money(total.value),
      plusOrMinus(total),
    ]);
    return (_width, fold) => {
      const [books, allBooks] = fold(totals, 6, "books");
      const [results, allDeals] = fold(response.results, 12, "deals");
      return [
        table([["Deal"], ["Value"], ["Error"]], results.map(rowOf)),
        allDeals,
        books.length > 0 && table([["Book"], ["Value"], ["Error"]], books),
        allBooks,
      ];
    };
  },
};
