// A file as the service read it: what each heading was taken for, and every value as it now stands in the request.

import type { SheetPart } from "../../src/sheets/join.js";
import { legsOf, payoffName, sumName } from "../request/deals.js";
import type { PeriodDeal, SmileQuotes } from "../types.js";
import { type Child, element, table, wide } from "../view/dom.js";
import { failureNotice, more, warningNotices } from "../view/notices.js";
import { count } from "../view/numbers.js";
import type { Fold } from "../view/panel.js";
import { spaced } from "../words.js";
import { isJson, type UserFile } from "./file.js";
import { type Edit, lacksOf, naming } from "./naming.js";

type Row = Record<string, unknown>;

function dealRow(deal: PeriodDeal): Row {
  const { id, book, asset: _asset, legs: _legs, payoffs, exercise, ...rest } = deal;
  const strikes = payoffs.map((one) => `${payoffName(one)} ${one.strike}${one.ratio ? ` × ${one.ratio}` : ""}`);
  const choice = exercise && { exerciseDate: exercise.date, exerciseBy: exercise.by, exercised: exercise.exercised };
  return { id, book, on: sumName(legsOf(deal)), payoffs: strikes.join(", "), ...rest, ...choice };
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

/** Each kind of row that the part has, after its noun. */
function rowsOf({ deals = [], market = {} }: SheetPart): [string, Row[]][] {
  const assets = Object.entries(market.assets ?? {});
  const quotes = assets.flatMap(([asset, { contracts = [], fixings: _, ...shared }]) =>
    contracts.flatMap(({ smile, fixings: own, window, ...contract }) => {
      if (own && Object.keys(contract).length === 1) return [];
      const days = window && `${window.from} to ${window.to}`;
      return (smile ? smileRows(smile) : [{}]).map(
        (row): Row => ({ asset, ...shared, ...contract, window: days, ...row }),
      );
    }),
  );
  const fixings = assets.flatMap(([asset, { contracts = [], fixings = [] }]) => [
    ...fixings.map((fixing) => ({ asset, ...fixing })),
    ...contracts.flatMap(({ month, fixings = [] }) => fixings.map((fixing) => ({ asset, month, ...fixing }))),
  ]);
  const all: [string, Row[]][] = [
    ["deal", (deals as PeriodDeal[]).map(dealRow)],
    ["price", quotes.filter((row) => !("strike" in row))],
    ["option quote", quotes.filter((row) => "strike" in row)],
    ["fixing", fixings],
    ["rate", Array.isArray(market.rate) ? market.rate : []],
    ["discount factor", market.discountFactors ?? []],
  ];
  return all.filter(([, rows]) => rows.length > 0);
}

export function contentsOf(file: UserFile): string {
  if (isJson(file)) return "Part of a request, as JSON";
  // The deals are today's.
  const kinds = rowsOf(file.part ?? {}).filter(([noun]) => !(file.isPrevious && noun === "deal"));
  return kinds.map(([noun, rows]) => count(rows.length, noun)).join(", ") || "No quotes";
}

function tableOf(noun: string, all: Row[], fold: Fold): Child[] {
  const heads = [...new Set(all.flatMap((row) => Object.keys(row).filter((field) => row[field] !== undefined)))];
  const [rows, button] = fold(all, 5, `${noun}s`);
  const cells = rows.map((row) => heads.map((head) => String(row[head] ?? "")));
  const titles = heads.map((head) => [spaced(head)]);
  return [element("h4", "", count(all.length, noun)), wide(table(titles, cells)), button];
}

/** Where a header lacks something, that is said in the page's words, and the reader's are folded away. */
function faultsOf({ tables, faults }: UserFile): Child {
  const lacks = lacksOf(tables);
  if (lacks) return failureNotice(lacks, more(faults, "Details"));
  const [first, ...rest] = faults;
  return failureNotice(first, more(rest, `${rest.length} more`));
}

/** A file that is not read is unfolded, as are those in `unfolded`, which follows the user's clicks. */
export function reading(file: UserFile, fold: Fold, unfolded: WeakSet<UserFile>, edit: Edit): HTMLElement {
  const { name, part, isPrevious } = file;
  const title = `${name}${isPrevious ? " (last close)" : ""}${part ? `: ${contentsOf(file)}` : " is not read yet"}`;
  const summary = element("summary", "", element("h3", part ? "" : "refused", title));
  const rows = part && !isJson(file) ? rowsOf(part) : [];
  const details = element(
    "details",
    "reading",
    summary,
    ...(part ? warningNotices(part.warnings ?? []) : [faultsOf(file)]),
    ...naming(file, edit),
    ...rows.flatMap(([noun, all]) => tableOf(noun, all, fold)),
  );
  details.open = !part || unfolded.has(file);
  summary.addEventListener("click", () => (details.open ? unfolded.delete(file) : unfolded.add(file)));
  return details;
}
