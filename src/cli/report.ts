// A priced book, as tables for a person to read.
import type { DealsResponse, DealsTotal } from "../schema/deal-responses.js";
import { type Context, flatten, isPriced, unreadColumns } from "../sheets/results.js";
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

function values({ results, books, total, failed }: DealsResponse, context: Context): string[] {
  const unread = unreadColumns(results.length, context);
  const money = moneyFor(results.filter(isPriced).map(({ value }) => value));
  const worth = ({ value, errorEstimate, smileError = 0 }: DealsTotal): string[] => [
    money(value),
    money(errorEstimate + smileError),
  ];
  const bookRows = Object.entries(books).map(([book, sum]) => ["Total", book, ...worth(sum)]);
  const rows = [
    ["Deal", "Book", "Value", "±", "Solved strike", ...unread.keys()],
    ...results.map((result, k) => [
      ...(isPriced(result)
        ? [String(result.id), result.book ?? "", ...worth(result), price(result.strike)]
        : [String(result.id ?? "?"), "", "refused", "", ""]),
      ...[...unread.values()].map((cells) => shortened(String(cells[k] ?? ""))),
    ]),
    [],
    ...bookRows,
    ["All deals", "", ...(total ? worth(total) : ["no total"])],
  ];
  if (failed === 0) return lineUp(rows, 2, 5);
  const lack = total ? "The totals leave them out." : "To have totals and lots without them, add --partial.";
  return [...lineUp(rows, 2, 5), "", `Refused: ${failed} of ${results.length} deals. ${lack}`];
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
  return [values, periods, hedge, greeks, scenarios, changesByDeal].map((section) => section(response, context));
}
