// Which row is a table's header, and which kind of table that makes it.
import { ASSET } from "./assets.js";
import { keyOf, type Line } from "./cell.js";
import { CHAIN } from "./chain-table.js";
import type { Column } from "./column.js";
import { looksLike } from "./dates.js";
import { DEALS, payoffIn, STRIKE_COLUMNS } from "./deals-table.js";
import { DATE, FIXINGS, FIXINGS_BY_ASSET, FIXINGS_BY_CONTRACT, VALUE } from "./fixings-table.js";
import { CURVES_BY_ASSET, FUTURES, PRICE } from "./futures-table.js";
import { columnOf, Header, type Layout, stemOf } from "./header.js";
import type { Hint, Hints } from "./hints.js";
import { looksLikeAmount } from "./numbers.js";
import { RATES } from "./rates-table.js";

export const MOST_TITLE_ROWS = 100;
const MOST_TITLE_CELLS = 2000;
/** A row with so many names of columns is no title. */
const SURE_NAMES = 3;
const BEST_MERIT = 10_000;

const LAYOUTS = [DEALS, CHAIN, FUTURES, FIXINGS, RATES, CURVES_BY_ASSET, FIXINGS_BY_ASSET, FIXINGS_BY_CONTRACT];
const COLUMNS = LAYOUTS.flatMap(({ columns }) => columns);
const OWN_NAMES = new Set(COLUMNS.flatMap(({ names }) => names.map(keyOf)));
const ALL_NAMES = new Set([...OWN_NAMES, ...COLUMNS.flatMap(({ standIns }) => standIns.map(keyOf))]);

/** The stems of what publishers print beside a price. None is an asset, or a fixing. */
const OF_TRADING =
  /^(?:adj(?:usted)?|est(?:imated)?|prior|prev(?:ious)?|prevday|priorday|net|pct|total|day|daily|px(?!last|settle|close|mid))?(?:open(?:ing)?|high|low|last|latest|bid|ask|offer|mid|change|chg|close|settle|vol|volume|openint(?:erest)?|oi|vwap|time|dividends|stocksplits|)(?:price)?$/;

/** The stems of headings that stand over interest rates, though only "rate" and "discount factor" are read unasked. */
const OF_RATES = /^(?:(?:zero|interest|discount|continuous)?rate|discountfactor|df)$/;

export function isColumnName(name: string): boolean {
  return ALL_NAMES.has(keyOf(name));
}

function isOfTrading(heading: string): boolean {
  const stems = stemOf(heading)
    .replace(/[.*<>]/g, "")
    .split("/");
  return heading !== "" && stems.every((stem) => OF_TRADING.test(stem));
}

function mayBeSeries(heading: string): boolean {
  if (heading === "" || heading.startsWith("#") || isOfTrading(heading) || isColumnName(heading)) return false;
  return looksLike("month", heading) || !(looksLikeAmount(heading) || looksLike("date", heading));
}

/** A name that the table's own shape gives a heading. */
function implied(heading: string, column: Column): Hint {
  return { option: "columns", name: heading, value: column.name };
}

/** The first rule that fits decides, so a table with all that one kind needs is never taken for a later kind. */
function headerAs(line: Line, hints: Hints, renames: (Hint | undefined)[]): Header {
  const names = line.cells.map((heading, place) => renames[place]?.value ?? heading);
  const keys = new Set(names.map(keyOf));
  const has = (...wanted: string[]): boolean => wanted.some((name) => keys.has(keyOf(name)));
  const hasAny = ({ names, standIns }: Column): boolean => has(...names, ...standIns);
  const as = (layout: Layout, series?: number[]): Header => new Header(line, layout, hints, renames, series);

  const isCurve = has("month") && (hasAny(PRICE) || has("balance"));
  if (has("quantity") && (!isCurve || has("start", "from"))) return as(DEALS);
  if (has("month") && has("strike") && (isCurve || has("volatility", "premium"))) return as(CHAIN);
  if (isCurve) return as(FUTURES);
  if (has("asset") && has("date") && has("value") && !has("strike")) return as(FIXINGS);
  const hasTerm = (has("start", "from") && has("end", "to")) || (has("term") && has("volume", "strike"));
  if (hasTerm || STRIKE_COLUMNS.some(hasAny)) return as(DEALS);
  if (has("strike")) return as(CHAIN);
  if (has("month") && hasAny(DATE) && has("value")) return as(FIXINGS);
  const isOfTrades = has("trade id", "counterparty");
  if (!hasAny(DATE) && (isOfTrades || (has("volume") && names.some(payoffIn)))) return as(DEALS);

  const others = [...names.keys()].filter((place) => mayBeSeries(names[place]));
  // "Price ($/bbl)" may be a table's only other column, but it is no asset.
  const assets = has("asset") ? [] : others.filter((place) => !isColumnName(stemOf(names[place])));
  const isOneAsset = hints.find("set", ASSET.name) && names.some(isOfTrading);
  const isWide = assets.length > 0 && !isOneAsset && !isOfTrades && !has("value");
  if (has("month")) return isWide ? as(CURVES_BY_ASSET, assets) : as(FUTURES);
  if (hasAny(VALUE)) return as(FIXINGS);
  if (!has("asset") && names.some((name) => OF_RATES.test(stemOf(name)))) return as(RATES);
  if (!hasAny(DATE)) return as(FIXINGS);
  const months = others.filter((place) => looksLike("month", names[place]));
  // An asset such as RON92 can look like a contract.
  if (2 * months.length > others.length) return as(FIXINGS_BY_CONTRACT, months);
  const rest = [...names.keys()].filter((place) => names[place] !== "" && !columnOf(FIXINGS, names[place]));
  const isNamed = has("asset") || hints.find("set", ASSET.name) || assets.length === 0;
  if (isNamed && rest.length === 1 && others.includes(rest[0]))
    return new Header(line, FIXINGS, hints, renames.with(rest[0], implied(line.cells[rest[0]], VALUE)));
  return isWide ? as(FIXINGS_BY_ASSET, assets) : as(FIXINGS);
}

function suits({ value }: Hint, layout: Layout): boolean {
  return value === "" || columnOf(layout, value) !== undefined || (layout.wide !== undefined && !isColumnName(value));
}

/** One option serves many tables, and `Price=sell swap` is not meant for the curve: each takes those that it can use. */
function headerOf(line: Line, hints: Hints, dateAt?: number): Header {
  const renames = line.cells.map((heading, place) => {
    if (place === dateAt) return implied(heading, DATE);
    return heading === "" && place > 0 ? undefined : hints.find("columns", heading);
  });
  if (!renames.some(Boolean)) return headerAs(line, hints, renames);
  const fitting = LAYOUTS.flatMap((layout) => {
    const header = headerAs(
      line,
      hints,
      renames.map((hint) => (hint && suits(hint, layout) ? hint : undefined)),
    );
    // A heading that an option names as one of our columns is no asset.
    const isMisnamed = header.series.some((place) => renames[place] && !header.renames[place]);
    return header.layout === layout && header.isKnown && !isMisnamed ? [header] : [];
  });
  const named = ({ renames: taken }: Header): number => taken.filter((hint, k) => hint && hint === renames[k]).length;
  return fitting.sort((a, b) => named(b) - named(a))[0] ?? headerAs(line, hints, renames);
}

function countNames({ line, renames }: Header, names: Set<string>): number {
  const keys = line.cells.map((heading, place) => keyOf(renames[place]?.value ?? heading));
  return new Set(keys.filter((key) => names.has(key))).size;
}

/** Whether a sheet is meant as a table of ours: it has most of what one needs. A summary of the book has less. */
export function isMeant({ isKnown, layout, places }: Header): boolean {
  const met = layout.needs.filter((group) => group.some((column) => places.has(column)));
  return isKnown || 2 * met.length > layout.needs.length;
}

/** Whether it has all that a table needs, under our own names. A log of dates and comments only has a table's shape. */
export function isPlainly(header: Header): boolean {
  return header.lacks.length === 0 && countNames(header, ALL_NAMES) >= SURE_NAMES;
}

/**
 * How much a row is like a header. Best is one with three of our own names; then one with three or more of any that we
 * know; then one that is all that a table needs; and last a row of mere words, so that a refusal can quote it.
 */
function meritOf(header: Header): number {
  const names = countNames(header, ALL_NAMES);
  // pandas gives a frame's index no heading.
  const cells = header.line.cells.filter((heading, place) => heading || (place === 0 && names > 0));
  if (cells.length < 2) return 0;
  if (countNames(header, OWN_NAMES) >= SURE_NAMES) return BEST_MERIT;
  if (names >= SURE_NAMES) return 100 + names;
  if (header.isKnown) return 10 + names;
  const hasFigures = cells.some((cell) => looksLikeAmount(cell) || looksLike("date", cell));
  return hasFigures && names < 2 ? 0 : names + 1 - 1 / cells.length;
}

/** pandas writes the name of a frame's index in a row of its own, under headings of one level or two. */
function dateRowUnder(line: Line, below: Line[]): Line | undefined {
  const isDate = (heading: string): boolean => columnOf(FIXINGS, heading) === DATE;
  if (line.cells.some(isDate)) return undefined;
  return below.find(
    ({ cells }) => isDate(cells[0]) && cells.length === line.cells.length && cells.filter(Boolean).length === 1,
  );
}

export interface Found {
  header: Header;
  above: Line[];
  lastRow: number;
  merit: number;
}

/** Among a table's first lines: the first of the best. */
export function findHeader(lines: Line[], hints: Hints): Found | undefined {
  let best: Found | undefined;
  let cells = 0;
  for (const [k, line] of lines.entries()) {
    const filled = line.cells.filter(Boolean).length;
    if (filled === 0) continue;
    if (cells > MOST_TITLE_CELLS) break;
    cells += filled;
    const dates = dateRowUnder(line, lines.slice(k + 1, k + 3));
    const header = headerOf(line, hints, dates && 0);
    const merit = meritOf(header);
    if (merit > (best?.merit ?? 0)) best = { header, above: lines.slice(0, k), lastRow: (dates ?? line).row, merit };
    if (merit === BEST_MERIT) break;
  }
  return best;
}
