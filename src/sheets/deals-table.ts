// A table of deals, one a row.
import { assetName } from "../schema/common.js";
import { type DealPayoff, type PeriodDeal, payoffSchema, periodDealSchema } from "../schema/deal.js";
import { keyOf } from "./cell.js";
import { choice, column, date, type Form, number, text } from "./column.js";
import { byKey, type Layout } from "./header.js";
import { sumOfLegs } from "./legs.js";
import { filled, type OnOrigin, type Row, type Table } from "./table.js";

const { shape } = periodDealSchema;
const price = number("price");
const strikeOrSolve: Form = {
  ...price,
  read: (cell, notation) => (keyOf(cell.text) === "solve" ? "solve" : price.read(cell, notation)),
};

const DEAL = {
  id: column("id", text, shape.id.options[0]),
  book: column("book", text, shape.book),
  asset: column("asset", text, assetName),
  legs: column("legs", sumOfLegs, shape.legs),
  from: column(["start", "from"], date("date or month"), shape.from),
  to: column(["end", "to"], date("date or month"), shape.to),
  period: choice("period", shape.period.unwrap()),
  pricing: choice("pricing", shape.pricing.unwrap()),
  calendar: column("calendar", text, shape.calendar),
  quantity: column("quantity", number("quantity"), shape.quantity),
  per: choice("per", shape.per.unwrap()),
  premium: column("premium", price, shape.premium),
  paymentLag: column("payment lag", number("quantity"), shape.paymentLag),
  paymentCalendar: column("payment calendar", text, shape.paymentCalendar),
};

const PAYOFF = {
  side: choice("side", payoffSchema.shape.side),
  type: choice("type", payoffSchema.shape.type),
  strike: column("strike", strikeOrSolve, payoffSchema.shape.strike),
  ratio: column("ratio", number("share"), payoffSchema.shape.ratio),
};

const STRIKES = (["put", "call", "swap"] as const).flatMap((type) =>
  (["buy", "sell"] as const).map((side) => ({
    side,
    type,
    strike: column(`${side} ${type}`, strikeOrSolve, payoffSchema.shape.strike),
  })),
);
const STRIKE_COLUMNS = STRIKES.map(({ strike }) => strike);

export const DEALS: Layout = {
  description: 'deals, as it has "quantity"',
  columns: byKey([...Object.values(DEAL), ...Object.values(PAYOFF), ...STRIKE_COLUMNS]),
  needs: [[DEAL.asset, DEAL.legs], [DEAL.from], [DEAL.to], [DEAL.quantity], [PAYOFF.strike, ...STRIKE_COLUMNS]],
};

function payoffsOf(row: Row, table: Table): DealPayoff[] {
  const given = STRIKES.filter(({ strike }) => row.has(strike));
  if (given.length === 0) {
    if (!table.places.has(PAYOFF.strike))
      row.refuse(
        STRIKE_COLUMNS.find((strike) => table.places.has(strike)) ?? PAYOFF.strike,
        "the row has no strike: give one.",
      );
    const { side, type, strike, ratio } = PAYOFF;
    return [filled({ side: row.need(side), type: row.need(type), strike: row.need(strike), ratio: row.get(ratio) })];
  }
  // A side of "sell" beside a bought put may turn the deal round, and a ratio does not say which payoff it scales.
  const rival = Object.values(PAYOFF).find((column) => row.has(column));
  if (rival)
    row.refuse(
      rival,
      `the row also has a strike under "${given[0].strike.names[0]}". Give side, type, strike and ratio, or strikes under such columns, but not both.`,
    );
  return given.map(({ side, type, strike: column }) => {
    const strike = row.need(column);
    if (strike === 0 && given.length > 1 && row.has(DEAL.asset))
      table.warn("unusual-input", row.cell(column), "0 is read as a strike. For no such payoff, leave the cell empty.");
    return { side, type, strike };
  });
}

function dealOf(row: Row, table: Table): PeriodDeal {
  const hasLegs = row.has(DEAL.legs) || !table.places.has(DEAL.asset);
  if (hasLegs && row.has(DEAL.asset)) row.refuse(DEAL.legs, "the row also has an asset: keep one.");
  return filled({
    id: row.get(DEAL.id) ?? `row ${row.number}`,
    book: row.get(DEAL.book),
    ...(hasLegs ? { legs: row.need(DEAL.legs) } : { asset: row.need(DEAL.asset) }),
    from: row.need(DEAL.from),
    to: row.need(DEAL.to),
    period: row.get(DEAL.period),
    pricing: row.get(DEAL.pricing),
    calendar: row.get(DEAL.calendar),
    quantity: row.need(DEAL.quantity),
    per: row.get(DEAL.per),
    payoffs: payoffsOf(row, table),
    premium: row.get(DEAL.premium),
    paymentLag: row.get(DEAL.paymentLag),
    paymentCalendar: row.get(DEAL.paymentCalendar),
  });
}

export function readDeals(table: Table, onOrigin: OnOrigin): PeriodDeal[] {
  const deals: PeriodDeal[] = [];
  table.forEachRow((row) => {
    const deal = dealOf(row, table);
    deals.push(deal);
    onOrigin(deal, [row.number]);
  });
  return deals;
}
