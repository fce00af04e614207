// The top of the page for deals: their value, any strike that was solved, and how far to trust them.

import { isSolved, isStrip, payoffName } from "../request/deals.js";
import type { DealsRequest, DealsResponse } from "../types.js";
import { type Child, element, save } from "../view/dom.js";
import { failureNotice, newWarnings } from "../view/notices.js";
import { amount, count, money } from "../view/numbers.js";
import { action, type Copula, errorFact, fact, labelled, summary } from "./facts.js";

/** The table of deals has every one. */
const MOST_SOLVED = 2;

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

export function dealsHeadline(
  request: DealsRequest,
  response: DealsResponse,
  { copula, csv }: { copula: Copula; csv(): Promise<Blob> },
): Child[] {
  const { results, total, priced, failed, scenarios = [] } = response;
  const own = results.flatMap((result) => ("error" in result ? [] : [result]));
  const known = own.flatMap((result) => result.warnings);
  const warnings = [
    ...(results.length > 1 ? own.flatMap((result) => labelled(`Deal ${result.id}`, result.warnings)) : known),
    ...scenarios.flatMap((one) => labelled(`Scenario ${one.id}`, newWarnings(one.warnings, known))),
  ];
  const incomplete = scenarios.filter((one) => one.failed > failed).length;
  const download = action("Download as CSV", async () => {
    save(await csv(), "deals.csv");
    return [];
  });
  const whose =
    results.length === 1
      ? `deal ${results[0].id}`
      : `${total && failed ? `${priced} of ` : ""}${count(results.length, "deal")}`;
  const facts = [
    fact(`Value of ${whose}`, total ? money(total.value) : "No total", download),
    ...solvedFacts(request, response),
    total && errorFact(total, "sum over the options", copula, known),
  ];
  const mend = total ? "" : ' For a total of the rest, add "partial": true.';
  return [
    ...(priced > 0 ? summary(facts, warnings) : [element("h2", "refused", "No deal has a value")]),
    failed > 0 &&
      priced > 0 &&
      failureNotice(element("strong", "", `${count(failed, "deal")} refused, and in no figure here.`), mend),
    incomplete > 0 && failureNotice(element("strong", "", `A deal has no value in ${count(incomplete, "scenario")}.`)),
  ];
}
