// What a quantity is for: by `per`, by a unit such as bbl/d, or by a heading such as "Daily volume".
import { type PeriodDeal, periodDealSchema } from "../schema/deal.js";
import { show } from "../schema/problem.js";
import { type Cell, cellRefusal, keyOf } from "./cell.js";

type Per = NonNullable<PeriodDeal["per"]>;
/** `day` is either kind of day, and a calendar day unless something else says which. `term` is the deal's whole life. */
type Span = Per | "day" | "month" | "quarter" | "term";

const PERS = periodDealSchema.shape.per.unwrap().options;
const SPAN_WORDS = new Map<string, Span>([
  ...PERS.map((per): [string, Span] => [keyOf(per), per]),
  ["day", "calendar-day"],
  ["daily", "calendar-day"],
  ["month", "month"],
  ["monthly", "month"],
  ["quarter", "quarter"],
  ["quarterly", "quarter"],
]);

const SPANS: [RegExp, Span][] = [
  [/\b(?:pricing|trading|business|working)[ -]day\b/, "pricing-day"],
  [/\bcalendar[ -]day\b/, "calendar-day"],
  [/(?<!\d[ -])\b(?:[cp]?d|day|daily|(?:b|bo|boe|bbls?|mcfe?|mmbtu|dth|gj|g|gal|t)p?d)\b/, "day"],
  [/(?<!\d[ -])\b(?:mo|mon|mn?th|month|monthly|pcm|bpm)\b|(?:\/ ?|\bper )m\b/, "month"],
  [/\b(?:qtr|quarter|quarterly)\b|(?:\/ ?|\bper )q\b/, "quarter"],
  [/\bperiod\b/, "period"],
  [/\btotal\b/, "term"],
];
/** Any other divisor is taken for a span that is not known, unless it is an amount of goods. */
const OTHER_SPAN = /\/|\b(?:per|(?:hour|week|year|annual)(?:ly)?|days?|months?|wk|yr|p\.?a|mw|[km]?tpa)\b/;
/** MMBtu, Mcf, MWh and MT are themselves what a price is for. */
const SCALE =
  /\b(?:k|m{1,3})(?:(?:b|bo|boe|bbls?|gal|lbs?|oz|bu|therms?)(?:p?d)?\b| [a-z])|\b(?:(?:mm|b|t)cfe?(?:p?d)?|bbtu|mmmbtu|mdth|km?t|[gt]wh|[tp]j|lots?|contracts|cargo(?:e?s)?|hundreds?|thousands?|millions?|\d+k|e\dm3)\b|^contract$|000|10\^/;
const OF_A_PRICE =
  /^(?:[a-z]{0,2}[$€£¥¢]|usd|eur|gbp|cad) ?(?:\/|per\b)|(?:\/ ?|per )(?:metric |troy )?(?:bbl|barrel|gal|gallon|mmbtu|mcf|dth|gj|th|therm|mwh|m?t|ton|tonne|kg|lb|pound|oz|ounce|bu|bushel|m3|unit)s?\W*$/;

function tidied(unit: string): string {
  return unit.toLowerCase().replace(/[\s_]+/g, " ");
}

function spanIn(unit: string): Span | undefined {
  return SPANS.find(([pattern]) => pattern.test(unit))?.[1];
}

export function isDaily(text: string): boolean {
  const unit = tidied(text);
  return !OF_A_PRICE.test(unit) && (spanIn(unit)?.endsWith("day") ?? false);
}

function spanOfUnit(cell: Cell): Span | undefined {
  const unit = tidied(cell.text);
  if (unit.startsWith("#")) throw cellRefusal(cell, `${show(cell.text)} is an error, and no unit: mend it.`);
  if (OF_A_PRICE.test(unit) || unit === "n/a" || !/[a-z]|^\W*000/.test(unit)) return undefined;
  if (SCALE.test(unit))
    throw cellRefusal(
      cell,
      `${show(cell.text)} has a scale. Multiply the quantity out into the units that the price is for, and name those, as in bbl/d.`,
    );
  const span = spanIn(unit);
  if (!span && OTHER_SPAN.test(unit))
    throw cellRefusal(
      cell,
      `${show(cell.text)} is not known to be for a day or a period: restate the quantity, and its unit, as in bbl/d or bbl per month.`,
    );
  return span;
}

export function spanOfPer(cell: Cell): Span {
  const span = SPAN_WORDS.get(keyOf(cell.text));
  if (!span) throw cellRefusal(cell, `${show(cell.text)} is not valid: use one of ${PERS.join(", ")}, day, month.`);
  return span;
}

type Term = Pick<PeriodDeal, "from" | "to" | "period">;

/** What `per` may be, for a quantity that a cell says is for that span. */
function persFor(span: Span, cell: Cell, { from, to, period = "month" }: Term): Per[] {
  if (span === "day") return ["calendar-day", "pricing-day"];
  if (span !== "month" && span !== "quarter" && span !== "term") return [span];
  const isOneMonth = /^\d{4}-\d\d/.test(from) && to.startsWith(from.slice(0, 7));
  if (span === "term" ? period === "whole" || isOneMonth : span === period) return ["period"];
  throw cellRefusal(
    cell,
    `${show(cell.text)} is for a ${span === "term" ? "whole term" : span}, but the deal's period is ${show(period)}: give the quantity for that period, or for a day, and name that.`,
  );
}

/** `units` are the cells that may tell, which may be empty. They must agree with `per`, and with one another. */
export function perOf(per: Cell, units: Cell[], term: Term): Per | undefined {
  const told = [
    ...(per.text ? [{ cell: per, span: spanOfPer(per) }] : []),
    ...units.map((cell) => ({ cell, span: cell.text ? spanOfUnit(cell) : undefined })),
  ];
  let found: { cell: Cell; pers: Per[] } | undefined;
  for (const { cell, span } of told) {
    if (!span) continue;
    const pers = persFor(span, cell, term).filter((one) => !found || found.pers.includes(one));
    if (found && pers.length === 0) {
      const other = found.cell.option ?? `${show(found.cell.text)} under ${show(found.cell.heading)}`;
      throw cellRefusal(cell, `${show(cell.text)} disagrees with ${other}: keep the one that is right.`);
    }
    found = { cell, pers };
  }
  return found?.pers[0];
}
