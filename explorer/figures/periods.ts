import type { Deals } from "../answers/deals.js";
import type { DealPeriod } from "../types.js";
import { type Bar, barChart } from "../view/bars.js";
import { BLUE, GREY } from "../view/chart.js";
import { caption } from "../view/dom.js";
import { grouped, more } from "../view/notices.js";
import { count, dateOrYears, figure, money } from "../view/numbers.js";
import type { Figure } from "./figure.js";

const monthOf = (date: DealPeriod["to"]): string => (typeof date === "string" ? date.slice(0, 7) : dateOrYears(date));

/** A swaption is valued whole, until its exercise date. */
const hasValue = ({ value }: DealPeriod): boolean => value !== undefined;

/** A month's pricing days may lie in other months, as a roll's do, but they span less than this. */
const LONGEST_MONTH_MS = 45 * 864e5;

function nameOf({ month, from, to }: DealPeriod): string {
  if (month && Date.parse(String(to)) - Date.parse(String(from)) < LONGEST_MONTH_MS) return month;
  return from === to ? dateOrYears(from) : `${monthOf(from)} to ${monthOf(to)}`;
}

function barOf(row: string, some: DealPeriod[]): Bar {
  const cashFlow = some.reduce((sum, one) => sum + one.cashFlow, 0);
  const value = some.reduce((sum, one) => sum + (one.value ?? 0), 0);
  const amounts = some.every(hasValue) ? [value, cashFlow] : [cashFlow];
  return { row, value: amounts[0], labels: amounts.map((one) => figure(one, 4)), colour: amounts[0] < 0 ? GREY : BLUE };
}

function termsOf({ from, to, quantity, average, payment }: DealPeriod): string {
  return `${dateOrYears(from)} to ${dateOrYears(to)}: ${figure(quantity)} at an expected ${figure(average)}, paid ${dateOrYears(payment)}.`;
}

export const periods: Figure<Deals> = {
  id: "periods",
  title: "Value and cash flow by period",
  scope: "book",
  isHeavy: true,
  async load({ detail }) {
    const { results } = await detail();
    const listed = results.flatMap((result) => result.periods ?? []);
    const swaptions = results.filter((result) => !result.periods?.every(hasValue));
    const isFirm = listed.some(hasValue);
    const all = isFirm ? listed.filter(hasValue) : listed;
    if (all.length === 0) return () => [caption("Every period has been paid.")];
    const isOne = results.length === 1;
    // Several deals' periods need not line up, but their payments do.
    const rowOf = isOne ? nameOf : ({ payment }: DealPeriod): string => `Due ${monthOf(payment)}`;
    const inOrder = all.toSorted((a, b) => (a.payment < b.payment ? -1 : 1));
    const everyBar = grouped(inOrder, rowOf).map((some) => barOf(rowOf(some[0]), some));
    const words = [
      !isOne && "Summed by the month of payment.",
      isFirm
        ? "A cash flow is the expected payment, and its value is discounted to today."
        : "These are the swap's payments on today's curve, if it is exercised. A swaption has no value by period.",
      isFirm &&
        swaptions.length > 0 &&
        `Left out: ${count(swaptions.length, "swaption")}, worth ${money(swaptions.reduce((sum, one) => sum + one.value, 0))}, as nothing is due until exercise.`,
    ];
    return (width, fold) => {
      const [bars, button] = fold(everyBar, 36, "periods");
      return [
        barChart(width, bars, isFirm ? ["Value", "Cash flow"] : ["If exercised"], "Value and cash flow by period"),
        button,
        caption(...words),
        isOne && more(all.map(termsOf), "Dates, quantities and averages"),
      ];
    };
  },
};
