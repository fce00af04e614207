// What a quantity is for: by `per`, by a unit such as bbl/d, or by a heading such as "Daily volume".
import { type PeriodDeal, periodDealSchema } from "../schema/deal.js";
import { show } from "../schema/problem.js";
import { type Cell, cellRefusal, keyOf } from "./cell.js";

type Per = NonNullable<PeriodDeal["per"]>;
/** `day` is either kind of day, and a calendar day unless something else says which. */
type Span = Per | "day" | "month" | "quarter";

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

const EACH = String.raw`(?:/ ?|\bper |\ba )`;
const SPANS: [RegExp, Span][] = [
  [/\b(?:pricing|trading|business|working)[ -]day\b/, "pricing-day"],
  [/\bcalendar[ -]day\b/, "calendar-day"],
  [
    new RegExp(
      String.raw`${EACH}(?:c?d|day)\b|\bp\.d\b|\bdaily\b|\b(?:b|bo|boe|bbls?|mcfe?|mmbtu|dth|gj|g|gal|t)p?d\b`,
    ),
    "day",
  ],
  [new RegExp(String.raw`${EACH}(?:calendar )?(?:m|mo|mon|mth|mnth|month)\b|\bmonthly\b|\bbpm\b`), "month"],
  [new RegExp(String.raw`${EACH}(?:q|qtr|quarter)\b|\bquarterly\b`), "quarter"],
  [new RegExp(String.raw`${EACH}period\b`), "period"],
];
/** Any other divisor is taken for a span that is not known, unless it is an amount of goods. */
const OTHER_SPAN = /\/|\bper\b|\ba (?:week|year)|\b(?:hourly|weekly|yearly|annual|mw|[km]?tpa)\b/;
/** MMBtu, Mcf, MWh and MT are themselves what a price is for. */
const SCALE =
  /\b(?:k|m{1,3})(?:(?:b|bo|boe|bbls?|gal)(?:p?d)?\b| [a-z])|\b(?:(?:mm|b|t)cfe?(?:p?d)?|bbtu|mmmbtu|mdth|km?t|[gt]wh|[tp]j|lots?|contracts|thousands?|millions?|\d+k)\b|^contract$|000/;
const OF_A_PRICE =
  /^(?:[a-z]{0,2}[$€£¥¢]|usd|eur|gbp|cad) ?(?:\/|per\b)|(?:\/ ?|per )(?:metric |troy )?(?:bbl|barrel|gal|gallon|mmbtu|mcf|dth|gj|th|therm|mwh|m?t|ton|tonne|kg|lb|pound|oz|ounce|bu|bushel|m3|unit)s?\W*$/;

function spanOfUnit(cell: Cell): Span | undefined {
  const unit = cell.text.toLowerCase().replace(/[\s_]+/g, " ");
  if (unit.startsWith("#")) throw cellRefusal(cell, `${show(cell.text)} is an error, and no unit: mend it.`);
  if (OF_A_PRICE.test(unit) || !/[a-z]/.test(unit)) return undefined;
  if (SCALE.test(unit))
    throw cellRefusal(
      cell,
      `${show(cell.text)} has a scale. Multiply the quantity out into the units that the price is for, and name those, as in bbl/d.`,
    );
  const span = SPANS.find(([pattern]) => pattern.test(unit))?.[1];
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

/** `units` are the cells that may tell, which may be empty. They must agree with `per`, and with one another. */
export function perOf(per: Cell, units: Cell[], period: PeriodDeal["period"] = "month"): Per | undefined {
  const told = [
    ...(per.text ? [{ cell: per, span: spanOfPer(per) }] : []),
    ...units.map((cell) => ({ cell, span: cell.text ? spanOfUnit(cell) : undefined })),
  ];
  let found: { cell: Cell; pers: Per[] } | undefined;
  for (const { cell, span } of told) {
    if (!span) continue;
    const isPeriod = span === "month" || span === "quarter";
    if (isPeriod && span !== period)
      throw cellRefusal(
        cell,
        `${show(cell.text)} is for a ${span}, but the deal's period is ${show(period)}: give the quantity for that period, or for a day.`,
      );
    const own: Per[] = isPeriod ? ["period"] : span === "day" ? ["calendar-day", "pricing-day"] : [span];
    const pers = own.filter((one) => !found || found.pers.includes(one));
    if (found && pers.length === 0) {
      const other = found.cell.option ?? `${show(found.cell.text)} under ${show(found.cell.heading)}`;
      throw cellRefusal(cell, `${show(cell.text)} disagrees with ${other}: keep the one that is right.`);
    }
    found = { cell, pers };
  }
  return found?.pers[0];
}
