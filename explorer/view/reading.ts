// A table as the service read it, with every value as it now stands in the request.

import { legsOf, payoffName, sumName } from "../request/deals.js";
import type { PeriodDeal, SheetResponse, SmileQuotes } from "../types.js";
import { type Child, element, table } from "./dom.js";
import { warningNotices } from "./notices.js";
import { count } from "./numbers.js";
import type { Fold } from "./panel.js";

type Row = Record<string, unknown>;

function dealRow(deal: PeriodDeal): Row {
  const { id, book, asset: _asset, legs: _legs, payoffs, ...rest } = deal;
  const strikes = payoffs.map((one) => `${payoffName(one)} ${one.strike}${one.ratio ? ` × ${one.ratio}` : ""}`);
  return { id, book, on: sumName(legsOf(deal)), payoffs: strikes.join(", "), ...rest };
}

/** Quotes by delta are columns of their contract's row, and a chain has a row for each strike. */
function smileRows({ deltas, strikes = [], types, volatilities, premiums }: SmileQuotes): Row[] {
  if (deltas) return [Object.fromEntries(deltas.map((delta, k) => [`delta ${delta}`, volatilities?.[k]]))];
  return strikes.map((strike, k) => ({
    strike,
    type: types?.[k],
    volatility: volatilities?.[k],
    premium: premiums?.[k],
  }));
}

function rowsOf({ deals, market }: SheetResponse): [Row[], string] {
  if (deals) return [deals.map(dealRow), "deal"];
  const assets = Object.entries(market?.assets ?? {});
  const rows = assets.flatMap(([asset, { contracts = [], fixings = [], ...shared }]): Row[] => [
    ...contracts.flatMap(({ smile, ...contract }) =>
      (smile ? smileRows(smile) : [{}]).map((quotes) => ({ asset, ...shared, ...contract, ...quotes })),
    ),
    ...fixings.map((fixing) => ({ asset, ...fixing })),
  ]);
  return [
    rows,
    rows.some((row) => "strike" in row) ? "quote" : rows.some((row) => "month" in row) ? "contract" : "fixing",
  ];
}

export function reading(name: string, sheet: SheetResponse, fold: Fold): Child[] {
  const [all, noun] = rowsOf(sheet);
  const heads = [...new Set(all.flatMap((row) => Object.keys(row).filter((field) => row[field] !== undefined)))];
  const [rows, button] = fold(all, 5, `${noun}s`);
  const cells = rows.map((row) => heads.map((head) => String(row[head] ?? "")));
  const wide = element(
    "div",
    "wide",
    table(
      heads.map((head) => [head]),
      cells,
    ),
  );
  wide.tabIndex = 0;
  return [element("h3", "", `${name}: ${count(all.length, noun)}`), ...warningNotices(sheet.warnings), wide, button];
}
