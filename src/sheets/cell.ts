// A place in a table, and refusals that name one.
import { type PricingError, refusal, show } from "../schema/problem.js";

export interface CellAddress {
  /** As a spreadsheet numbers it: from 1, with titles and empty rows. */
  row: number;
  /** Its column's name, as the header has it. */
  heading: string;
}

export interface Cell extends CellAddress {
  text: string;
}

/** A table has no JSON Pointers, so its refusals give the place in words. */
export function tableRefusal(detail: string): PricingError {
  return refusal("invalid-request", "", detail);
}

export function aboutCell({ row, heading }: CellAddress, detail: string): string {
  return `Row ${row}, column ${show(heading)}: ${detail}`;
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
