// A table of deals, one a row.
import { z } from "zod";
import { assetName } from "../schema/common.js";
import { type DealPayoff, type Exercise, type PeriodDeal, payoffSchema, periodDealSchema } from "../schema/deal.js";
import { show } from "../schema/problem.js";
import { cellRefusal, NO_DAY, NO_YEAR } from "./cell.js";
import { type Column, choice, column, date, exactly, number, numberOr, text, yesOrNo } from "./column.js";
import type { Header, Layout } from "./header.js";
import type { Hints } from "./hints.js";
import { sumOfLegs } from "./legs.js";
import { looksLikeAmount } from "./numbers.js";
import { filled, type OnOrigin, type Row, type Table } from "./table.js";
import { isDaily, perOf, spanOfPer } from "./unit.js";

const { shape } = periodDealSchema;
const exercise = shape.exercise.unwrap().shape;
const strikeOrSolve = numberOr("solve", "price");

const LEGS = column("legs", sumOfLegs, shape.legs);
const ASSET = column({ names: ["asset"], standIns: ["commodity"], unless: [LEGS] }, text, assetName);
const FROM = column({ names: ["start", "from"] }, date("date or months"), shape.from);
const TO = column({ names: ["end", "to"] }, date("date or months"), shape.to);
const TERM = column({ standIns: ["term"], unless: [FROM] }, date("months"), shape.from);
const QUANTITY = column({ names: ["quantity"], standIns: ["volume"] }, number("quantity"), shape.quantity);
const PER = column("per", { read: spanOfPer }, z.string());
const UNIT = column(exactly("unit", "units", "uom"), text, z.string());
const ID = column({ names: ["id"], standIns: ["trade id"] }, text, shape.id.options[0]);

/** Each of these is its field, as it stands. */
const FIELDS = {
  book: column("book", text, shape.book),
  counterparty: column(exactly("counterparty"), text, shape.counterparty),
  tradeDate: column(exactly("trade date"), date("timestamp"), shape.tradeDate),
  period: choice("period", shape.period.unwrap()),
  pricing: choice("pricing", shape.pricing.unwrap()),
  rollWeight: column(exactly("roll weight"), numberOr("days", "share"), shape.rollWeight),
  calendar: column("calendar", text, shape.calendar),
  premium: column("premium", number("price"), shape.premium),
  paymentLag: column("payment lag", number("quantity"), shape.paymentLag),
  paymentCalendar: column("payment calendar", text, shape.paymentCalendar),
  margined: column(exactly("margined"), yesOrNo, shape.margined),
  decimals: column(exactly("decimals"), number("quantity"), shape.decimals),
};

const EXERCISE = {
  date: column(exactly("exercise date"), date("date"), exercise.date),
  by: choice(exactly("exercise by"), exercise.by),
  exercised: column(exactly("exercised"), yesOrNo, exercise.exercised),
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
export const STRIKE_COLUMNS = STRIKES.map(({ strike }) => strike);

/** Headings that may say what the quantity is for. */
const OF_QUANTITY = /unit|uom|measure|freq|basis|vol|quantity|qty|notional/i;

/** Headings that name a payoff, but not who bought it. */
const SIDELESS = [
  [/\b(?:sub-?)?floors?\b|\bputs?\b/i, "put"],
  [/\b(?:ceilings?|caps?|calls?)\b/i, "call"],
  [/\bswaps?\b|\bfixed price\b/i, "swap"],
] as const;

/** The payoff whose strikes a heading may stand over. */
export function payoffIn(heading: string): DealPayoff["type"] | undefined {
  const words = heading.replace(/_|(?<=[a-z])(?=[A-Z\d])/g, " ");
  return /premium|date|\bid\b/i.test(words) ? undefined : SIDELESS.find(([pattern]) => pattern.test(words))?.[1];
}

function adviceOn(heading: string, hints: Hints): string | undefined {
  const type = payoffIn(heading);
  if (!type) return undefined;
  const [bought, sold] = ["buy", "sell"].map((side) => hints.toName(heading, `${side} ${type}`));
  return `If ${show(heading)} holds strikes, say who bought: ${bought} if you did, or ${sold} if you sold.`;
}

export const DEALS: Layout = {
  kind: "deals",
  description: 'deals, as it has "quantity", a payoff, a term or a counterparty',
  columns: [
    ...[ID, LEGS, ASSET, FROM, TO, TERM, QUANTITY, PER, UNIT],
    ...[FIELDS, EXERCISE, PAYOFF].flatMap((columns): Column[] => Object.values(columns)),
    ...STRIKE_COLUMNS,
  ],
  needs: [[ASSET, LEGS], [FROM, TERM], [TO, TERM], [QUANTITY], [...STRIKE_COLUMNS, PAYOFF.strike]],
  oftenSet: [ASSET],
  adviceOn,
};

/** A heading between deals, or a footnote, has none of what a deal needs. */
export function isNoDeal(row: Row): string | undefined {
  return DEALS.needs.some((group) => group.some((column) => row.hasOwn(column))) ? undefined : "a note";
}

function payoffsOf(row: Row, table: Table): DealPayoff[] {
  const { header } = table;
  const given = STRIKES.filter(({ strike }) => row.has(strike));
  if (given.length === 0) {
    if (!header.has(PAYOFF.strike)) {
      const advice = table.unread.flatMap(
        (place) => (row.line.cells[place] && adviceOn(header.line.cells[place], header.hints)) || [],
      );
      const first = STRIKE_COLUMNS.find((strike) => header.has(strike)) ?? PAYOFF.strike;
      row.refuse(first, ["the row has no strike: give one.", ...advice.slice(0, 5)].join(" "));
    }
    const { side, type, strike, ratio } = PAYOFF;
    return [filled({ side: row.need(side), type: row.need(type), strike: row.need(strike), ratio: row.get(ratio) })];
  }
  // A side of "sell" beside a bought put may turn the deal round, and a ratio does not say which payoff it scales.
  const rival = Object.values(PAYOFF).find((column) => row.hasOwn(column));
  if (rival)
    row.refuse(
      rival,
      `the row also has a strike under ${show(row.cell(given[0].strike).heading)}. Give side, type, strike and ratio, or strikes under such columns, but not both. If it is only a label, add ${header.hints.toName(row.cell(rival).heading)}.`,
    );
  const unfit = [PAYOFF.side, PAYOFF.ratio].find((column) => row.has(column));
  if (unfit) row.refuse(unfit, `the strike is under ${show(row.cell(given[0].strike).heading)}, which takes none.`);
  return given.map(({ side, type, strike: column }) => {
    const strike = row.need(column);
    if (strike === 0 && given.length > 1 && row.has(ASSET))
      table.warn("unusual-input", row.cell(column), "0 is read as a strike. For no such payoff, leave the cell empty.");
    return { side, type, strike };
  });
}

function exerciseOf(row: Row): Exercise | undefined {
  const { date, by, exercised } = EXERCISE;
  // A column of "no" may run down the whole book, swaps and all.
  if (!row.has(date) && !row.hasOwn(by) && !(row.hasOwn(exercised) && row.get(exercised))) return undefined;
  return filled({ date: row.need(date), by: row.need(by), exercised: row.get(exercised) });
}

function isLastOfMonth(day: string): boolean {
  return new Date(Date.parse(day) + 86_400_000).getUTCDate() === 1;
}

/** `end` is `FROM` or `TO`. */
function endOf(row: Row, end: typeof FROM, header: Header): string {
  if (!header.has(end) || (!row.hasOwn(end) && row.has(TERM))) return row.need(TERM);
  const day = row.need(end);
  if (row.cell(end).text.endsWith(NO_DAY) && !(end === TO && isLastOfMonth(day)))
    row.refuse(
      end,
      `it is shown as a month, but holds ${day}. For the whole month type its first day, and for that day show the day.`,
    );
  return day;
}

function dealOf(row: Row, table: Table): PeriodDeal {
  const { header } = table;
  if (row.hasOwn(LEGS) && row.hasOwn(ASSET)) row.refuse(LEGS, "the row also has an asset: keep one.");
  const hasLegs = row.hasOwn(LEGS) || !header.has(ASSET) || (!row.has(ASSET) && row.has(LEGS));
  const fields = Object.fromEntries(Object.entries<Column>(FIELDS).map(([field, column]) => [field, row.get(column)]));
  const underlying = hasLegs ? { legs: row.need(LEGS) } : { asset: row.need(ASSET) };
  const term = { from: endOf(row, FROM, header), to: endOf(row, TO, header) };
  return filled({
    id: row.get(ID) ?? `row ${row.number}`,
    ...underlying,
    ...term,
    quantity: row.need(QUANTITY),
    per: perOf(row.cell(PER), [row.cell(UNIT), ...row.unitsOf(QUANTITY)], { ...term, period: row.get(FIELDS.period) }),
    payoffs: payoffsOf(row, table),
    ...fields,
    exercise: exerciseOf(row),
  });
}

/** Whoever names a collar's floor and forgets its ceiling would price a floor. */
function checkAllPayoffsNamed({ header, unread, rows }: Table): void {
  const { line, hints, renames, places } = header;
  if (!STRIKE_COLUMNS.some((strike) => renames[places.get(strike) ?? -1])) return;
  const holdsStrike = (text = ""): boolean => text !== "" && (looksLikeAmount(text) || /^(?:#|solve$)/i.test(text));
  const forgotten = unread.filter(
    (place) =>
      !renames[place] && adviceOn(line.cells[place], hints) && rows.some((row) => holdsStrike(row.line.cells[place])),
  );
  if (forgotten.length === 0) return;
  const headings = forgotten.slice(0, 5).map((place) => line.cells[place]);
  throw cellRefusal(
    { row: line.row, heading: headings[0] },
    `this would be passed over. ${headings.map((heading) => adviceOn(heading, hints)).join(" ")} If not, add ${hints.toName(headings[0])}.`,
  );
}

/** A daily volume that is read as a month's is thirty times too small. */
function warnOfUnreadUnit({ line }: Row, table: Table, places: number[]): void {
  const { line: top, hints } = table.header;
  const place = places.find((one) => isDaily(line.cells[one] ?? ""));
  if (place === undefined) return;
  const cell = { row: line.row, heading: top.cells[place], text: line.cells[place] };
  const mend = `If it is for a day, add ${hints.toName(cell.heading, "unit")}.`;
  table.warn("unusual-input", cell, `it is passed over, so the quantity is read as each period's. ${mend}`);
}

/** Each spelling would be totalled apart. */
function checkLabels(table: Table, column: Column<string>): void {
  const spellings = new Map<string, string>();
  for (const row of table.rows) {
    const label = row.get(column) ?? "";
    const first = spellings.get(label.toLowerCase()) ?? label;
    spellings.set(label.toLowerCase(), first);
    if (first !== label)
      table.warn(
        "unusual-input",
        row.cell(column),
        `${show(label)} and ${show(first)} differ only in case, and are totalled apart.`,
      );
  }
}

function unreadOf({ line }: Row, { header, unread }: Table): Map<string, string | number> {
  const cells = new Map<string, string | number>();
  for (const place of unread) {
    const [heading, text] = [header.line.cells[place], line.cells[place] ?? ""];
    const name = heading === "" || cells.has(heading) ? `${heading} (column ${place + 1})`.trim() : heading;
    cells.set(
      name,
      line.numbers?.[place] && !text.endsWith("%") ? Number(text) : text.replace(NO_DAY, "").replace(NO_YEAR, ""),
    );
  }
  return cells;
}

export function readDeals(table: Table, onOrigin?: OnOrigin): PeriodDeal[] {
  checkAllPayoffsNamed(table);
  const { line, renames } = table.header;
  const unreadUnits = table.unread.filter((place) => !renames[place] && OF_QUANTITY.test(line.cells[place]));
  const deals: PeriodDeal[] = [];
  table.forEachRow((row) => {
    const deal = dealOf(row, table);
    deals.push(deal);
    if (!deal.per) warnOfUnreadUnit(row, table, unreadUnits);
    onOrigin?.(deal, { rows: [row.number], unread: unreadOf(row, table) });
  });
  for (const label of [FIELDS.book, FIELDS.counterparty]) checkLabels(table, label);
  return deals;
}
