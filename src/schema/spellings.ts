// The ways that clients write a value, turned into the schema's own. Anything ambiguous is left for the schema to refuse.

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const MIDNIGHT = /(?:[Tt ]00:00(?::00(?:[.,]0+)?)? ?(?:[Zz]|[+-]\d\d(?::?\d\d)?)?)?/;
const CALENDAR_DATE = new RegExp(`^(\\d{4})([-/]?)(\\d\\d)\\2(\\d\\d)${MIDNIGHT.source}$`);
const DAY_THEN_MONTH = new RegExp(
  `^(?<day>\\d\\d?)[ -]?(?<month>[A-Za-z]{3,9})[ -]?(?<year>\\d{4})${MIDNIGHT.source}$`,
);
const MONTH_THEN_DAY = /^(?<month>[A-Za-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})$/;
const YEAR_THEN_MONTH = /^(?<year>\d{4})[-/]?(?<month>\d\d)$/;
const MONTH_THEN_YEAR = /^(?<month>\d\d?)[-/.](?<year>\d{4})$/;
const WORD_THEN_YEAR = /^(?<month>(?:[A-Za-z\d]{1,6} )?\d?[A-Za-z]{1,9})[ -]?['’]?(?<year>\d\d|\d{4})$/;
const QUARTERS = [
  /^(?<year>\d{4})[ -]?Q(?<quarter>[1-4])$/i,
  // Q27 and Q2027 are August, so something must part the quarter from its year.
  /^Q(?<quarter>[1-4])(?:[ /-]| ?['’])(?<year>\d\d|\d{4})$/i,
  /^(?<quarter>[1-4])Q[ -]?['’]?(?<year>\d\d|\d{4})$/i,
];
const YEAR = /^(?:Cal|CY)[ -]?['’]?(?:20)?(\d\d)$/i;
const MONTHS = "january february march april may june july august september october november december".split(" ");

export const MONTH_CODES = "FGHJKMNQUVXZ";
/** A root has a letter, as 1Q27 and 2H27 are a quarter and a half. */
const CONTRACT_CODE = new RegExp(`^(?:\\d?[A-Z][A-Z\\d]{0,5} ?)?([${MONTH_CODES}])$`);
/** Seasons, and months in other languages, that end in some other month's code. */
const NO_CODES = new Set("SUM WIN SPRING AUTUMN JANV GEN FEV MRZ MAG MAJ JUIN GIU LUG".split(" "));

/** From 1 to 12 for the start of an English name, else 0. */
function monthNamed(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(word.toLowerCase())) + 1;
}

/** From 1 to 12 for a code such as J or CLJ, else 0. Capitals and small letters together make a word, not a code. */
function monthCoded(word: string): number {
  const capitals = word.toUpperCase();
  if (NO_CODES.has(capitals) || (word !== capitals && word !== word.toLowerCase())) return 0;
  return MONTH_CODES.indexOf(CONTRACT_CODE.exec(capitals)?.[1] ?? "?") + 1;
}

export function twoDigits(value: number | string): string {
  return String(value).padStart(2, "0");
}

/** Two digits are a year of this century. */
export function fullYear(year: string): string {
  return year.length === 2 ? `20${year}` : year;
}

/** `YYYY-MM-DD` for a date in any spelling that is known. Else the text. */
export function spellDate(text: string): string {
  const parts = (DAY_THEN_MONTH.exec(text) ?? MONTH_THEN_DAY.exec(text))?.groups;
  const month = parts ? monthNamed(parts.month) : 0;
  if (parts && month > 0) return `${parts.year}-${twoDigits(month)}-${twoDigits(parts.day)}`;
  return text.replace(CALENDAR_DATE, "$1-$3-$4");
}

/** `YYYY-MM` for a month in any spelling that is known, its first day among them. Else a text that is no month. */
export function spellMonth(text: string): string {
  const date = spellDate(text);
  if (looksLikeDate(date)) return date.replace(/-01$/, "");
  const parts = (YEAR_THEN_MONTH.exec(text) ?? MONTH_THEN_YEAR.exec(text) ?? WORD_THEN_YEAR.exec(text))?.groups;
  if (!parts) return text;
  // A name comes before a code: JAN27 is not the July of a root JA.
  const month = /^\d+$/.test(parts.month) ? Number(parts.month) : monthNamed(parts.month) || monthCoded(parts.month);
  return `${fullYear(parts.year)}-${twoDigits(month)}`;
}

/** `YYYY-Qn` or `CalYY` for a quarter or a calendar year in any spelling that is known. */
function spellQuarterOrYear(text: string): string | undefined {
  const parts = QUARTERS.map((spelling) => spelling.exec(text)).find(Boolean)?.groups;
  if (parts) return `${fullYear(parts.year)}-Q${parts.quarter}`;
  return YEAR.test(text) ? text.replace(YEAR, "Cal$1") : undefined;
}

/** The clean form of a month, a quarter or a year. Else a text that is none of them. */
export function spellMonths(text: string): string {
  return spellQuarterOrYear(text) ?? spellMonth(text);
}

export function looksLikeDate(text: string): boolean {
  return CALENDAR_DATE.test(text.trim());
}

export function looksLikeNumber(text: string): boolean {
  return DECIMAL.test(text.trim());
}
