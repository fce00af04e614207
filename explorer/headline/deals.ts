// The top of the page for deals: their value, the month's profit, any strike that was solved, and how far to trust them.

import { isSolved, isStrip, payoffName, sinceOf } from "../request/deals.js";
import type { DealsRequest, DealsResponse, DealsTotal, Warning } from "../types.js";
import { type Child, save } from "../view/dom.js";
import { labelled, newWarnings } from "../view/notices.js";
import { amount, count, day, money, signed } from "../view/numbers.js";
import { accuracyFact, action, type Copula, fact, type Headline, isToTheCent } from "./facts.js";

/** The table of deals has every one. */
const MOST_SOLVED = 2;

interface Offers {
  copula: Copula;
  workbook(): Promise<Blob>;
  csv(): Promise<Blob>;
}

function solvedFacts({ deals }: DealsRequest, { results }: DealsResponse): Child[] {
  const solved = results.flatMap((result, k) => {
    if ("error" in result || result.strike === undefined) return [];
    const deal = deals[k];
    const payoff = isStrip(deal) ? deal.payoffs.find(isSolved) : undefined;
    const whose = `${results.length > 1 ? `${result.id}: ` : ""}${payoff ? payoffName(payoff) : ""}`;
    return [fact("Solved strike", amount(result.strike), whose)];
  });
  if (solved.length <= MOST_SOLVED) return solved;
  return [...solved.slice(0, 1), fact("Also solved", count(solved.length - 1, "strike"), "in the table of deals")];
}

function valueFact({ results, total, priced, failed }: DealsResponse): Child {
  const some = total && failed ? `${priced} of ` : "";
  const whose = results.length === 1 ? `deal ${results[0].id}` : `${some}${count(results.length, "deal")}`;
  return fact(`Value of ${whose}`, total ? money(total.value) : "No total");
}

function closeFacts(request: DealsRequest, { settled, pnl }: DealsTotal): Child[] {
  const since = `since ${day(sinceOf(request))}`;
  return [
    pnl && fact("Profit", signed(pnl.profit, money), since),
    settled !== undefined && fact("Cash settled", signed(settled, money), since),
  ];
}

function factsOf(request: DealsRequest, response: DealsResponse, copula: Copula, known: Warning[]): Child[] {
  const { total, results } = response;
  const [value, solved] = [valueFact(response), solvedFacts(request, response)];
  const note = request.quick ? "interpolated" : "an estimate";
  return [
    // A deal with a solved strike is worth 0, and the strike is what was asked for.
    ...(results.length === 1 ? [...solved, value] : [value, ...solved]),
    ...(total ? closeFacts(request, total) : []),
    total && (isToTheCent(total) ? fact("Accurate to", "The cent", note) : accuracyFact(total, note, copula, known)),
  ];
}

function downloads({ market }: DealsRequest, { workbook, csv }: Offers): Child[] {
  const name = ["book", market.valuationDate].filter(Boolean).join("-");
  const offer = (label: string, file: () => Promise<Blob>, ending: string): Child =>
    action(label, async () => {
      save(await file(), `${name}.${ending}`);
      return [];
    });
  return [offer("Download workbook", workbook, "xlsx"), offer("CSV", csv, "csv")];
}

/** `request` is as it was sent. */
export function dealsHeadline(request: DealsRequest, response: DealsResponse, offers: Offers): Headline {
  const { results, total, priced, failed, scenarios = [] } = response;
  const own = results.flatMap((result) => ("error" in result ? [] : [result]));
  const known = response.warnings ?? own.flatMap((result) => result.warnings);
  // A large book's own list is whole, and those of its deals are not.
  const isByDeal = results.length > 1 && !response.warnings;
  const warnings = [
    ...(isByDeal ? own.flatMap((result) => labelled(`Deal ${result.id}`, result.warnings)) : known),
    ...scenarios.flatMap((one) => labelled(`Scenario ${one.id}`, newWarnings(one.warnings, known))),
  ];
  if (priced === 0) return { facts: [], warnings };
  const incomplete = scenarios.filter((one) => one.failed > failed).length;
  const mend = total ? "" : " For a total of the rest, tick “Total without refused deals”.";
  return {
    facts: factsOf(request, response, offers.copula, known),
    warnings,
    shortfalls: [
      failed > 0 && `${count(failed, "deal")} refused, and in no figure here.${mend}`,
      incomplete > 0 && `A deal has no value in ${count(incomplete, "scenario")}.`,
    ],
    actions: downloads(request, offers),
  };
}
