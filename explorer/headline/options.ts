// The top of the page for options: the price and how far to trust it.

import type { PricedBook } from "../answers/book.js";
import type { BatchResponse, PriceResponse, TradeResult, Warning } from "../types.js";
import type { Child } from "../view/dom.js";
import { labelled, newWarnings } from "../view/notices.js";
import { amount, count, figure, percent } from "../view/numbers.js";
import { accuracyFact, type Copula, fact, type Headline, plusOrMinus, sumOf } from "./facts.js";

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);

function engineFact({ method }: PriceResponse): HTMLElement {
  const settings =
    method.name === "expansion"
      ? `order ${method.order}, ${method.proxy} proxy${method.clamp ? ", clamped" : ""}`
      : `${"rule" in method ? `${method.rule}, ` : ""}level ${method.level}`;
  return fact("Engine", capitalised(method.name), settings);
}

function ofOption({ book, prices: [response] }: PricedBook, copula: Copula): Headline {
  const { type, quantity = 1 } = book.trades[0].option;
  const { price, tolerance, warnings } = response;
  const size = Number(quantity);
  const each = size !== 1 && size !== 0 && `${amount(price / size)} each`;
  const facts = [
    fact(`Price of ${count(size, type.trim().toLowerCase())}`, amount(price), each),
    accuracyFact(response, `tolerance ${figure(tolerance, 2)}`, copula, warnings),
    engineFact(response),
  ];
  return { facts, warnings };
}

function warningsOf(results: TradeResult[], where = ""): Warning[] {
  return results.flatMap((result) =>
    "error" in result ? [] : labelled(`Trade ${result.id}${where}`, result.warnings),
  );
}

function ofBook({ results, total }: BatchResponse, { prices, moved = [] }: PricedBook, copula: Copula): Headline {
  const engines = [...new Set(prices.map(({ method }) => method.name))];
  const refined = prices.filter(({ method }) => method.name !== "expansion").length;
  const warnings = [...warningsOf(results), ...moved.flatMap((one) => warningsOf(one.results, `, scenario ${one.id}`))];
  const incomplete = moved.filter((one) => one.total.failed > total.failed).length;
  const facts = (): Child[] => [
    fact(`Value of ${total.failed ? `${total.priced} of ` : ""}${count(results.length, "trade")}`, amount(total.price)),
    accuracyFact(sumOf(prices), "sum over the trades", copula, warnings),
    engines.length > 1 ? fact("Engine", "Mixed", `${refined} integrated`) : fact("Engine", capitalised(engines[0])),
  ];
  const shortfalls = [
    total.failed > 0 && `${count(total.failed, "trade")} refused, and in no figure here.`,
    incomplete > 0 && `A trade has no price in ${count(incomplete, "scenario")}.`,
  ];
  return { facts: total.priced > 0 ? facts() : [], warnings, shortfalls };
}

function ofImplied(implied: NonNullable<PricedBook["implied"]>, response: PriceResponse): Headline {
  const show = implied.kind === "volatility" ? percent : (value: number) => figure(value, 4);
  const others = implied.solutions.filter((solution) => solution !== implied.value).map(show);
  const facts = [
    fact(
      `Implied ${implied.kind} of ${implied.of}`,
      show(implied.value),
      others.length > 0 && `also solved by ${others.join(", ")}`,
    ),
    fact("Price there", amount(response.price), plusOrMinus(response)),
    engineFact(response),
  ];
  return { facts, warnings: newWarnings([...implied.warnings, ...response.warnings]) };
}

export function optionsHeadline(answer: PricedBook, copula: Copula): Headline {
  const { prices, whole, implied } = answer;
  if (whole) return ofBook(whole, answer, copula);
  return implied ? ofImplied(implied, prices[0]) : ofOption(answer, copula);
}
