// A place in a table, and refusals that name one.
import { type PricingError, refusal, show } from "../schema/problem.js";

export interface CellAddress {
  /** As a spreadsheet numbers it: from 1, with titles and empty rows. */
  row: number;
  /** Its column's name, as the header has it. */
  heading: string;
  /** For a value that no cell holds: the option that gave it, as the caller wrote that. */
  option?: string;
}

export interface Cell extends CellAddress {
  text: string;
  /** A workbook's own number. Its text has a decimal point and no thousands, whatever the other cells have. */
  isNumber?: boolean;
}

/** A row, before its columns are known. */
export interface Line {
  row: number;
  cells: string[];
  /** In a workbook: true for each cell that is a number. */
  numbers?: boolean[];
  /** In a workbook: the words that a number's format shows beside it, such as bbl/d. */
  units?: string[];
}

/** What a workbook's error, or a formula that was never worked out, is read as. */
export const NOT_AVAILABLE = "#N/A";

/** Follows a workbook's date that may have been typed as a month: a spreadsheet takes Jan-27 for 27 January of this year. */
export const NO_YEAR = " with no year shown";
/** Follows one that is shown as a month, and is not its first day: EOMONTH makes such dates. */
export const NO_DAY = " with no day shown";

/** A table has no JSON Pointers, so its refusals give the place in words. */
export function tableRefusal(detail: string): PricingError {
  return refusal("invalid-request", "", detail);
}

export function aboutCell({ row, heading, option }: CellAddress, detail: string): string {
  return `${option ?? `Row ${row}, column ${show(heading)}`}: ${detail}`;
}

export function cellRefusal(place: CellAddress, detail: string): PricingError {
  return tableRefusal(aboutCell(place, detail));
}

/** A name or a keyword, without what people vary in typing one. */
export function keyOf(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]/g, "");
}
