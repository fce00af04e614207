// Numbers as spreadsheets show them: 31,000, $65.00, (500), 33% and 1.234,5.
import { show } from "../schema/problem.js";
import { type Cell, cellRefusal, NOT_AVAILABLE } from "./cell.js";
import { type Choices, Convention, type Readings } from "./convention.js";
import type { Hints } from "./hints.js";

/** Only a price may have a currency's sign, and only a share, such as a volatility, a percent sign. */
export type NumberForm = "quantity" | "price" | "share" | "weight";

const MARKS: Choices = { option: "decimal", values: [".", ","], names: ["a decimal point", "a decimal comma"] };

const MOST_LENGTH = 60;
const PARTS = /^([^\d.,]*)([\d.,](?:[\d.,'’\s]*[\d.,])?)(?:e([+-]?\d{1,3}))?(\D*)$/i;
const CURRENCY = /[$€£¥]/;
/** What may stand around the digits, which are `0`. A unit is `1`. */
const SURROUNDS = /^(?:[+-]?1?0|1[+-]0|[+-]?01|\(1?0\)|1\(0\)|\(01\)|\(0\)1)$/;
/** The whole part, what parts its thousands, and the fraction: with a decimal point, and with a decimal comma. */
const WITH_POINT = /^(\d*|[1-9]\d{0,2}([,'’\s])\d{3}(?:\2\d{3})*)(?:\.(\d*))?$/;
const WITH_COMMA = /^(\d*|[1-9]\d{0,2}([.'’\s])\d{3}(?:\2\d{3})*)(?:,(\d+))?$/;
const UNITS = { quantity: undefined, price: CURRENCY, share: "%", weight: "%" };

/** 1 or -1, or undefined if this cannot stand around a number of that form. */
function signOf(before: string, after: string, form: NumberForm): number | undefined {
  if (before === "" && after === "") return 1;
  const around = `${before}0${after}`.replace(/\s/g, "").replace(/[−–]/, "-");
  const unit = UNITS[form];
  if (!SURROUNDS.test(unit ? around.replace(unit, "1") : around)) return undefined;
  return /[-(]/.test(around) ? -1 : 1;
}

function readingsOf({ text, isNumber }: Cell, form: NumberForm): Readings<number> {
  const parts = text.length <= MOST_LENGTH && PARTS.exec(text);
  const sign = parts && signOf(parts[1], parts[4], form);
  if (!parts || !sign) return [undefined, undefined];
  // Moving the exponent gives the very number that the decimal would, where dividing by 100 may not.
  const power = Number(parts[3] ?? 0) - (text.includes("%") ? 2 : 0);
  const mayBeThousands = form !== "share" && power === 0 && parts[3] === undefined;
  const reading = (pattern: RegExp): number | undefined => {
    const digits = pattern.exec(parts[2]);
    if (!digits || !(digits[1] || digits[3]) || (digits[2] && !mayBeThousands)) return undefined;
    const whole = digits[2] ? digits[1].replaceAll(digits[2], "") : digits[1];
    return sign * Number(`${whole}.${digits[3] ?? ""}e${power}`) + 0;
  };
  return [reading(WITH_POINT), reading(isNumber ? WITH_POINT : WITH_COMMA)];
}

export function looksLikeAmount(text: string): boolean {
  const cell = { row: 0, heading: "", text };
  return readingsOf(cell, text.includes("%") ? "share" : "price").some((reading) => reading !== undefined);
}

function mendFor({ text }: Cell, form: NumberForm): string {
  if (text === NOT_AVAILABLE)
    return "it is an error, or a formula with no stored value. Mend it, or have a spreadsheet work it out and save it";
  if (text.includes("%") && (form === "price" || form === "quantity")) return "write the amount, not a percentage";
  if (CURRENCY.test(text) && form !== "price") return "this is no sum of money, so take the currency's sign out";
  return "write one with no word or unit. Empty the cell only if there is no such figure";
}

/** One file's numbers. Observe them all before reading any. */
export class Numbers {
  private readonly mark: Convention;
  /** Which marks stand in numbers that can be read both ways, in quantities and elsewhere. */
  private readonly unsure = { quantity: new Set<string>(), other: new Set<string>() };
  /** The first cell with each currency's sign. */
  readonly currencies = new Map<string, Cell>();

  constructor(hints: Hints, isBinding: boolean) {
    this.mark = new Convention(MARKS, hints, isBinding);
  }

  observe(cell: Cell, form: NumberForm): void {
    const readings = readingsOf(cell, form);
    this.mark.observe(cell, readings);
    if (!readings.includes(undefined) && readings[0] !== readings[1])
      this.unsure[form === "quantity" ? form : "other"].add(cell.text.includes(",") ? "," : ".");
    const currency = CURRENCY.exec(cell.text)?.[0];
    if (currency && !this.currencies.has(currency)) this.currencies.set(currency, cell);
  }

  /**
   * Every number may be like 1,000 or 65.000. Any two of three signs then settle on a decimal point: commas between the
   * cells, a comma in a quantity, and a point elsewhere. One is not enough, as any can occur beside decimal commas.
   */
  settle(separator: string | undefined): void {
    const { quantity, other } = this.unsure;
    const signs = [separator === ",", quantity.has(","), other.has(".")].filter(Boolean);
    if (signs.length >= 2 && !quantity.has(".")) this.mark.presumeFirst();
  }

  read(cell: Cell, form: NumberForm): number {
    const value = this.mark.read(cell, readingsOf(cell, form));
    if (value === undefined) throw cellRefusal(cell, `${show(cell.text)} is not a number: ${mendFor(cell, form)}.`);
    return value;
  }
}
