// A priced book, as tables for a person to read.
import type { DealsResponse, DealsTotal } from "../schema/deal-responses.js";
import { flatten } from "../sheets/result-table.js";
import { type Context, isPriced, unreadColumns } from "../sheets/results.js";
import { lineUp } from "./terminal.js";

/** Of a cell of the caller's own, beside its deal. */
const MOST_UNREAD_LENGTH = 30;

type Format = (value: number | null | undefined) => string;

function formatWith(options: Intl.NumberFormatOptions): Format {
  const format = new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options });
  return (value) => (value == null ? "" : format.format(value));
}

const decimals = (digits: number): Format =>
  formatWith({ minimumFractionDigits: digits, maximumFractionDigits: digits });
const price = decimals(4);
const cents = decimals(2);
const lots = decimals(1);
const amount = formatWith({ maximumSignificantDigits: 4, maximumFractionDigits: 0, roundingPriority: "morePrecision" });

/** One number of decimals for a whole column, by its largest figure. */
function moneyFor(values: (number | null | undefined)[]): Format {
  const largest = values.reduce((most: number, value) => Math.max(most, Math.abs(value ?? 0)), 0);
  return decimals(largest >= 1e5 ? 0 : largest >= 100 ? 2 : 4);
}

function shortened(text: string): string {
  return text.length > MOST_UNREAD_LENGTH ? `${text.slice(0, MOST_UNREAD_LENGTH - 1)}…` : text;
}

function sumOf(parts: Record<string, number>): number {
  return Object.values(parts).reduce((sum, part) => sum + part, 0);
}

/** A row of the close, in the order of its columns. */
function closeOf({ pnl, settled, value }: DealsTotal): (number | undefined)[] {
  const parts = pnl && [
    pnl.opening,
    pnl.new,
    pnl.time,
    sumOf(pnl.price),
    sumOf(pnl.volatility),
    pnl.correlation + pnl.rate,
  ];
  return [...(parts ?? Array(6)), settled, value];
}

function close({ results, counterparties, total }: DealsResponse): string[] {
  const priced = results.filter(isPriced);
  if (!priced.some(({ settled }) => settled !== undefined)) return [];
  const sums = Object.entries(counterparties ?? {}).map(([name, sum]) => ({ name, figures: closeOf(sum) }));
  const unnamed = priced.filter(({ counterparty }) => counterparty === undefined).map(closeOf);
  if (total && counterparties && unnamed.length > 0) {
    const figures = unnamed.reduce((sum, row) =>
      sum.map((figure, k) => (figure === undefined ? figure : figure + (row[k] ?? 0))),
    );
    sums.push({ name: "(none)", figures });
  }
  if (total) sums.push({ name: "All deals", figures: closeOf(total) });
  const money = moneyFor(sums.flatMap(({ figures }) => figures));
  const rows = sums.map(({ name, figures }) => [name, ...figures.map(money)]);
  const header = [
    "Counterparty",
    "Opening value",
    "New deals",
    "Time",
    "Price",
    "Volatility",
    "The rest",
    "Cash settled",
    "Closing value",
  ];
  const lines = table(header, rows, 1);
  if (!total) lines.push("The close has no total, as a deal was refused.");
  else if (total.pnl)
    lines.push(
      "",
      `The profit is ${money(total.pnl.profit)}: the closing value, plus the cash settled, less the opening value.`,
    );
  return lines;
}

function values({ results, books, counterparties = {}, total, failed }: DealsResponse, context: Context): string[] {
  const unread = unreadColumns(results.length, context);
  const money = moneyFor(results.filter(isPriced).map(({ value }) => value));
  const worth = ({ value, errorEstimate, smileError = 0 }: DealsTotal): string[] => [
    money(value),
    money(errorEstimate + smileError),
  ];
  const rows = [
    ["Deal", "Book", "Counterparty", "Value", "±", "Solved strike", ...unread.keys()],
    ...results.map((result, k) => [
      ...(isPriced(result)
        ? [String(result.id), result.book ?? "", result.counterparty ?? "", ...worth(result), price(result.strike)]
        : [String(result.id ?? "?"), "", "", "refused", "", ""]),
      ...[...unread.values()].map((cells) => shortened(String(cells[k] ?? ""))),
    ]),
    [],
    ...Object.entries(books).map(([name, sum]) => ["Total", name, "", ...worth(sum)]),
    ...Object.entries(counterparties).map(([name, sum]) => ["Total", "", name, ...worth(sum)]),
    ["All deals", "", "", ...(total ? worth(total) : ["no total"])],
  ];
  const lines = lineUp(rows, 3, 6);
  if (failed === 0) return lines;
  const lack = total ? "The totals leave them out." : "To have totals and lots without them, add --partial.";
  return [...lines, "", `Refused: ${failed} of ${results.length} deals. ${lack}`];
}

/** To the cent, to check against an invoice. */
function payments({ results }: DealsResponse): string[] {
  const rows = results
    .filter(isPriced)
    .flatMap(({ id, counterparty = "", paid = [] }) =>
      paid.map(({ month = "", payment, quantity, average, cashFlow }) => [
        ...[id, counterparty, month, payment].map(String),
        ...[amount(quantity), price(average), cents(cashFlow)],
      ]),
    );
  return table(["Deal", "Counterparty", "Month", "Paid on", "Quantity", "Average", "Cash settled"], rows, 4);
}

function periods({ results }: DealsResponse): string[] {
  const all = results.filter(isPriced).flatMap(({ id, periods = [] }) => periods.map((period) => ({ id, ...period })));
  const money = moneyFor(all.map(({ cashFlow }) => cashFlow));
  const rows = all.map(({ id, from, to, payment, quantity, average, cashFlow, value }) => [
    ...[id, from, to, payment].map(String),
    ...[amount(quantity), price(average), money(cashFlow), money(value)],
  ]);
  return table(["Deal", "From", "To", "Payment", "Quantity", "Average", "Cash flow", "Value"], rows, 4);
}

function hedge({ total }: DealsResponse): string[] {
  const rows = (total?.hedge ?? []).map(({ asset, contract = "", delta, lots: held }) => {
    const trade = held && Math.abs(held) >= 0.05 ? `${held < 0 ? "buy" : "sell"} ${lots(Math.abs(held))}` : "";
    return [asset, contract, amount(delta), lots(held), trade];
  });
  return table(["Asset", "Contract", "Delta", "Lots", "To be flat"], rows, 2);
}

function greeks({ total }: DealsResponse): string[] {
  const rows = flatten("", total?.greeks).map(([name, value]) => [name, amount(value)]);
  return table(["Greek, per 1.00", "All deals"], rows, 1);
}

function scenarios({ scenarios = [] }: DealsResponse): string[] {
  const names = [...new Set(scenarios.flatMap(({ books }) => Object.keys(books)))];
  const changes = scenarios.map(({ change, books }) => [
    change,
    ...names.map((name) => (Object.hasOwn(books, name) ? books[name] : undefined)),
  ]);
  const money = moneyFor(changes.flat());
  const rows = scenarios.map(({ id, failed }, k) => [
    String(id),
    ...changes[k].map(money),
    failed > 0 ? String(failed) : "",
  ]);
  return table(["Scenario", "Change", ...names, "Deals refused"], rows, 1);
}

function changesByDeal({ scenarios = [], results }: DealsResponse): string[] {
  const money = moneyFor(scenarios.flatMap(({ changes = [] }) => changes));
  const rows = scenarios.flatMap(({ id, changes = [] }) =>
    changes.map((change, k) => [String(id), String(results[k].id ?? "?"), money(change) || "refused"]),
  );
  return table(["Scenario", "Deal", "Change"], rows, 2);
}

function table(header: string[], rows: string[][], labels: number): string[] {
  return rows.length > 0 ? lineUp([header, ...rows], labels) : [];
}

/** Each section's lines. One that was not asked for has none. */
export function reportOn(response: DealsResponse, context: Context): string[][] {
  return [close, values, payments, periods, hedge, greeks, scenarios, changesByDeal].map((section) =>
    section(response, context),
  );
}
