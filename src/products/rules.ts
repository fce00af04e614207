// The rules on a deal that span its fields, which its schema cannot state.

import type { PeriodDeal } from "../schema/deal.js";
import type { Notice } from "../schema/notice.js";
import { refusal } from "../schema/problem.js";
import { endsOnFirst, isWholeMonth, spanAt, type Tenor } from "./tenor.js";

function checkLastDay({ pricing, legs, per }: PeriodDeal, tenor: Tenor): void {
  const nearby = legs?.findIndex((leg) => leg.nearby !== undefined) ?? -1;
  const rule = `"${pricing}" prices each month on one day, on that month's own contract`;
  if (nearby >= 0) throw refusal("invalid-request", `/legs/${nearby}/nearby`, `${rule}: remove nearby.`);
  if (per === "pricing-day") throw refusal("invalid-request", "/per", `${rule}: use "period" or "calendar-day".`);
  for (let index = 0; index < tenor.count; index++) {
    if (isWholeMonth(spanAt(tenor, index))) continue;
    if (tenor.months > 1) throw refusal("invalid-request", "/period", `${rule}: use the period "month".`);
    const field = index === 0 && !isWholeMonth(spanAt({ ...tenor, count: 2 }, 0)) ? "from" : "to";
    throw refusal("invalid-request", `/${field}`, `${rule}: give ${field} as a whole month.`);
  }
}

export function checkDeal(deal: PeriodDeal, tenor: Tenor): void {
  const { asset, legs, payoffs, pricing = "average" } = deal;
  if (asset === undefined && !legs)
    throw refusal("invalid-request", "/asset", 'The deal has neither "asset" nor "legs": add one.');
  if (asset !== undefined && legs)
    throw refusal("invalid-request", "/legs", "The deal has both asset and legs: keep one.");
  if (pricing !== "average") checkLastDay(deal, tenor);

  const checkList = (list: unknown, pointer: string): void => {
    if (!Array.isArray(list) || list.length === tenor.count) return;
    const detail = `There are ${list.length} entries for ${tenor.count} periods: give one for each period, paid ones included, or one number for all.`;
    throw refusal("invalid-schedule", pointer, detail);
  };
  checkList(deal.quantity, "/quantity");
  checkList(deal.premium, "/premium");
  let isSolving = false;
  for (const [k, { strike }] of payoffs.entries()) {
    checkList(strike, `/payoffs/${k}/strike`);
    if (strike !== "solve") continue;
    if (isSolving)
      throw refusal("invalid-request", `/payoffs/${k}/strike`, "Only one strike can be solved for: give this one.");
    isSolving = true;
  }
}

/** What is valid, but more often a mistake than meant. */
export function warningsOf(deal: PeriodDeal): Notice[] {
  const { to, premium = 0, payoffs } = deal;
  const warnings: Notice[] = [];
  if (endsOnFirst(deal)) {
    const words = `The term ends on ${to}, one day into that month. For the whole month, send to as "${to.slice(0, 7)}".`;
    warnings.push({ code: "unusual-input", subject: "to", words });
  }
  if (payoffs.every(({ side }) => side === "sell") && [premium].flat().some((amount) => amount > 0)) {
    const words =
      "The deal only sells, yet its premium is positive, so the book's owner pays it. One that is received is negative.";
    warnings.push({ code: "unusual-input", subject: "premium", words });
  }
  return warnings;
}
