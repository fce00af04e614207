// A book's totals, and the month's close: why the value moved, and what was paid.
import { barX, ruleX, text } from "@observablehq/plot";
import { type Deals, dealChoice } from "../answers/deals.js";
import { sinceOf } from "../request/deals.js";
import type { DealsTotal, PaidPeriod, PricedDeal, Profit } from "../types.js";
import { BLUE, GREEN, LETTER, RED, rowChart } from "../view/chart.js";
import { type Child, caption, element, table, wide } from "../view/dom.js";
import { grouped } from "../view/notices.js";
import { day, figure, money, signed, tick, whole } from "../view/numbers.js";
import type { Figure } from "./figure.js";

/** A total or a deal, with `previous`. */
type Closed = DealsTotal & { settled: number; pnl: Profit };

/** The assets with a step of their own in the waterfall. The rest share one. */
const MOST_ASSETS = 6;
/** In pixels: too narrow for a column for each step. */
const NARROW = 600;

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** The columns from `opening` on add up to the last. Cash that came in is no longer in the value. */
const BRIDGE: [title: string, amountOf: (closed: Closed) => number][] = [
  ["Opening value", ({ pnl }) => pnl.opening],
  ["New deals", ({ pnl }) => pnl.new],
  ["Time", ({ pnl }) => pnl.time],
  ["Price", ({ pnl }) => sum(Object.values(pnl.price))],
  ["Volatility", ({ pnl }) => sum(Object.values(pnl.volatility))],
  ["Rates and the rest", ({ pnl }) => pnl.correlation + pnl.rate],
  ["Less cash settled", ({ settled }) => -settled],
  ["Closing value", ({ value }) => value],
];

/** For a phone. The waterfall has the steps. */
const BRIEF: typeof BRIDGE = [["Profit", ({ pnl }) => pnl.profit], ...BRIDGE.slice(-1)];

function columnsFor(some: DealsTotal, width: number): [title: string, cellOf: (total: DealsTotal) => string][] {
  const steps = width < NARROW ? BRIEF : BRIDGE;
  if (some.pnl) return steps.map(([title, amountOf]) => [title, (total) => whole(amountOf(total as Closed))]);
  const value: [string, (total: DealsTotal) => string] = ["Value", (total) => money(total.value)];
  return some.settled === undefined ? [value] : [value, ["Cash settled", ({ settled = 0 }) => money(settled)]];
}

export const totals: Figure<Deals> = {
  id: "totals",
  title: "Totals",
  choices: [dealChoice],
  async load({ response: { results, total, counterparties = {}, books } }) {
    if (results.length < 2) return undefined;
    const priced = results.flatMap((result) => ("error" in result ? [] : [result]));
    const groups = [
      { title: "Counterparty", noun: "counterparties", field: "counterparty", byName: counterparties } as const,
      { title: "Book", noun: "books", field: "book", byName: books } as const,
    ].filter(({ field }) => priced.some((result) => result[field]));
    return (width, fold) => {
      const columns = columnsFor(priced[0], width);
      const headsOf = (first: string): string[][] => [[first], ...columns.map(([title]) => [title])];
      const rowOf = (name: Child, some?: DealsTotal): Child[] => [
        name,
        ...columns.map(([, cellOf], k) => (some ? cellOf(some) : k === 0 && element("span", "refused", "No total"))),
      ];
      const all = (): Child[] => rowOf("All deals", total);
      if (groups.length === 0) return [wide(table(headsOf(""), [all()]))];
      return groups.flatMap(({ title, noun, field, byName }) => {
        const [names, button] = fold([...new Set(priced.flatMap((result) => result[field] ?? []))], 12, noun);
        const rows = names.map((name) => rowOf(name, Object.hasOwn(byName, name) ? byName[name] : undefined));
        const hasOthers = priced.some((result) => !result[field]);
        return [
          wide(table(headsOf(title), [...rows, all()])),
          button,
          hasOthers && caption(`Deals with no ${field} are in the last row alone.`),
        ];
      });
    };
  },
};

/** The bridge, with the price's step split by asset, and without the steps that round to nothing. */
function stepsOf(results: Closed[]): [string, number][] {
  const byAsset = grouped(
    results.flatMap(({ pnl }) => Object.entries(pnl.price)),
    ([asset]) => asset,
  )
    .map((parts): [string, number] => [`${parts[0][0]} price`, sum(parts.map(([, part]) => part))])
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  const others: [string, number] = ["Other prices", sum(byAsset.slice(MOST_ASSETS).map(([, part]) => part))];
  const steps = BRIDGE.flatMap(([title, amountOf]): [string, number][] =>
    title === "Price" ? [...byAsset.slice(0, MOST_ASSETS), others] : [[title, sum(results.map(amountOf))]],
  );
  return steps.filter(([, step], k) => k === 0 || k === steps.length - 1 || Math.abs(step) >= 0.5);
}

export const waterfall: Figure<Deals> = {
  id: "waterfall",
  title: "From opening to closing value",
  scope: "book",
  async load({ request, results }) {
    if (!request.previous) return undefined;
    const steps = stepsOf(results as Closed[]);
    const bars = steps.map(([row, step], k) => {
      const isEnd = k === 0 || k === steps.length - 1;
      const from = isEnd ? 0 : sum(steps.slice(0, k).map(([, before]) => before));
      const colour = isEnd ? BLUE : step < 0 ? RED : GREEN;
      return { row, from, to: from + step, colour, label: isEnd ? whole(step) : signed(step, whole) };
    });
    const marginRight = 16 + LETTER * Math.max(...bars.map(({ label }) => label.length));
    return (width) => [
      rowChart(
        width,
        bars.map(({ row }) => row),
        {
          ariaLabel: bars.map(({ row, label }) => `${row}: ${label}`).join(". "),
          height: 52 + 26 * bars.length,
          marginRight,
          x: { label: null, tickFormat: tick, ticks: 3, nice: true, grid: true },
          color: { type: "identity" },
          marks: [
            // The outline keeps a small step in sight.
            barX(bars, { x1: "from", x2: "to", y: "row", fill: "colour", stroke: "colour", className: "bars" }),
            ruleX([0]),
            text(bars, { y: "row", text: "label", frameAnchor: "right", dx: marginRight - 2, className: "labels" }),
          ],
        },
      ),
      caption(
        `From ${day(sinceOf(request))} to ${day(request.market.valuationDate)}.`,
        "Cash that was received leaves the value, and cash that was paid adds to it.",
      ),
    ];
  },
};

const PAYMENT_HEADS = [["Deal"], ["Month", "volume at average"], ["Amount", "paid on"]];

function paymentRow({ id, counterparty }: PricedDeal, period: PaidPeriod): Child[] {
  const { payment, month = "", quantity, average, cashFlow } = period;
  const whose = element("span", "", String(id), counterparty && element("small", "", counterparty));
  const priced = element("span", "", month, element("small", "", `${figure(quantity)} at ${figure(average)}`));
  return [whose, priced, element("span", "", signed(cashFlow, money), element("small", "", day(payment)))];
}

export const payments: Figure<Deals> = {
  id: "payments",
  title: "Payments made",
  scope: "book",
  isHeavy: true,
  async load(subject) {
    const since = sinceOf(subject.request);
    if (since === undefined) return undefined;
    const all = (await subject.payments())
      .flatMap((result) => (result.paid ?? []).map((period) => ({ result, period })))
      .sort((a, b) => String(a.period.payment).localeCompare(String(b.period.payment)))
      // Options that paid nothing would fill the first rows.
      .sort((a, b) => Number(a.period.cashFlow === 0) - Number(b.period.cashFlow === 0));
    const span = `from ${day(since)} up to the day before valuation`;
    if (all.length === 0) return () => [caption(`Nothing was paid ${span}.`)];
    const net = signed(sum(all.map(({ period }) => period.cashFlow)), money);
    return (_width, fold) => {
      const [shown, button] = fold(all, 10, "payments");
      const rows = shown.map(({ result, period }) => paymentRow(result, period));
      return [
        table(PAYMENT_HEADS, [...rows, ["Net", "", net]]),
        button,
        caption(`All that was due ${span}. A plus is cash received.`),
      ];
    };
  },
};
