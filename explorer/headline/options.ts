// The top of the page for options: the price and how far to trust it.
import type { BatchResponse, Option, PriceResponse, TradeResult, Warning } from "../../src/index.js";
import type { PricedBook } from "../answers/book.js";
import { type Child, element } from "../view/dom.js";
import { failureNotice, newWarnings } from "../view/notices.js";
import { amount, count, figure, percent } from "../view/numbers.js";
import { fact, summary } from "./facts.js";

function engineOf({ method }: PriceResponse): [string, string] {
  if (method.name === "expansion")
    return ["Expansion", `order ${method.order}, ${method.proxy} proxy${method.clamp ? ", clamped" : ""}`];
  return ["Integration", `${"rule" in method ? method.rule : "copula"}, level ${method.level}`];
}

function trust(response: PriceResponse): HTMLElement[] {
  const { errorEstimate, tolerance } = response;
  return [
    fact("Error estimate", `± ${figure(errorEstimate, 2)}`, `tolerance ${figure(tolerance, 2)}`),
    fact("Engine", ...engineOf(response)),
  ];
}

function ofOption({ type, quantity = 1 }: Option, response: PriceResponse): Child[] {
  const size = Number(quantity);
  const each = size !== 1 && size !== 0 && `${amount(response.price / size)} each`;
  const price = fact(`Price of ${count(size, type.trim().toLowerCase())}`, amount(response.price), each);
  return summary([price, ...trust(response)], response.warnings);
}

function warningsOf(results: TradeResult[], where = ""): Warning[] {
  return results.flatMap((result) =>
    "error" in result
      ? []
      : result.warnings.map(({ code, detail }) => ({ code, detail: `Trade ${result.id}${where}: ${detail}` })),
  );
}

function ofBook({ results, total }: BatchResponse, { prices, moved: scenarios = [] }: PricedBook): Child[] {
  const error = prices.reduce((sum, { errorEstimate }) => sum + errorEstimate, 0);
  const integrated = prices.filter(({ method }) => method.name === "integration").length;
  const engine = integrated === 0 ? "Expansion" : integrated === prices.length ? "Integration" : "Both";
  const warnings = [
    ...warningsOf(results),
    ...scenarios.flatMap((one) => warningsOf(one.results, `, scenario ${one.id}`)),
  ];
  const incomplete = scenarios.filter((one) => one.total.failed > total.failed).length;
  const facts = [
    fact(`Value of ${total.failed ? `${total.priced} of ` : ""}${count(results.length, "trade")}`, amount(total.price)),
    fact("Error estimate", `± ${figure(error, 2)}`, "sum over the trades"),
    fact("Engine", engine, engine === "Both" && `${integrated} integrated`),
  ];
  return [
    ...(total.priced > 0 ? summary(facts, warnings) : [element("h2", "refused", "No trade has a price")]),
    total.failed > 0 &&
      failureNotice(element("strong", "", `${count(total.failed, "trade")} refused, and in no figure here.`)),
    incomplete > 0 && failureNotice(element("strong", "", `A trade has no price in ${count(incomplete, "scenario")}.`)),
  ];
}

function ofImplied(implied: NonNullable<PricedBook["implied"]>, response: PriceResponse): Child[] {
  const show = implied.kind === "volatility" ? percent : (value: number) => figure(value, 4);
  const others = implied.solutions.filter((solution) => solution !== implied.value).map(show);
  const facts = [
    fact(
      `Implied ${implied.kind} of ${implied.of}`,
      show(implied.value),
      others.length > 0 && `also solved by ${others.join(", ")}`,
    ),
    fact("Price there", amount(response.price), `± ${figure(response.errorEstimate, 2)}`),
    fact("Engine", ...engineOf(response)),
  ];
  return summary(facts, newWarnings([...implied.warnings, ...response.warnings]));
}

export function optionsHeadline(answer: PricedBook): Child[] {
  const { book, prices, whole, implied } = answer;
  if (whole) return ofBook(whole, answer);
  return implied ? ofImplied(implied, prices[0]) : ofOption(book.trades[0].option, prices[0]);
}
