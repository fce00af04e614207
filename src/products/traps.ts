import type { PeriodDeal } from "../schema/deal.js";
import type { Notice } from "../schema/notice.js";
import { endsOnFirst } from "./tenor.js";

function unusual(subject: string, words: string): Notice {
  return { code: "unusual-input", subject, words };
}

/** The first of one number, or of one for each period, that is out of place. */
function findOdd(values: number | number[], isOdd: (value: number) => boolean): number | undefined {
  if (typeof values !== "number") return values.find(isOdd);
  return isOdd(values) ? values : undefined;
}

/** The traps that need no market. */
export function dealTraps(deal: PeriodDeal): Notice[] {
  const { to, premium = 0, payoffs } = deal;
  const warnings: Notice[] = [];
  if (endsOnFirst(deal)) {
    const words = `The term ends on ${to}, one day into that month. For the whole month, send to as "${to.slice(0, 7)}".`;
    warnings.push(unusual("to", words));
  }
  if (findOdd(premium, (amount) => amount > 0) && payoffs.every(({ side }) => side === "sell")) {
    const words =
      "The deal only sells, yet its premium is positive, so the book's owner pays it. One that is received is negative.";
    warnings.push(unusual("premium", words));
  }
  return warnings;
}
