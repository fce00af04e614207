// Numbers as spreadsheets show them: 31,000, $65.00, (500), 33% and 1.234,5.
import { show } from "../schema/problem.js";
import { type Cell, cellRefusal } from "./cell.js";
import { Convention, type Readings } from "./convention.js";

/** Only a price may have a currency's sign, and only a share, such as a volatility, a percent sign. */
export type NumberForm = "quantity" | "price" | "share" | "weight";

const MOST_LENGTH = 60;
const PARTS = /^([^\d.,]*)([\d.,](?:[\d.,'’\s]*[\d.,])?)(?:e([+-]?\d{1,3}))?(\D*)$/i;
const CURRENCY = /[$€£¥]/;
/** What may stand around the digits, which are `n`. A unit is `u`. */
const SURROUNDS = /^(?:[+-]?u?n|u[+-]n|[+-]?nu|\(u?n\)|u\(n\)|\(nu\)|\(n\)u)$/;
/** With a decimal point, and with a decimal comma. */
const DIGITS = [
  /^(?<whole>\d*|[1-9]\d{0,2}(?<gap>[,'’\s])\d{3}(?:\k<gap>\d{3})*)(?:\.(?<fraction>\d*))?$/,
  /^(?<whole>\d*|[1-9]\d{0,2}(?<gap>[.'’\s])\d{3}(?:\k<gap>\d{3})*)(?:,(?<fraction>\d+))?$/,
];

function readingsOf(text: string, form: NumberForm): Readings<number> {
  const parts = text.length <= MOST_LENGTH && PARTS.exec(text);
  if (!parts) return [undefined, undefined];
  const [, before, digits, exponent, after] = parts;
  const around = `${before}0${after}`.replace(/\s/g, "").replace(/[−–]/, "-");
  const isPercent = (form === "share" || form === "weight") && around.includes("%");
  const shape = around.replace(/[a-z]/g, "?").replace("0", "n");
  const unit = isPercent ? "%" : form === "price" ? CURRENCY : undefined;
  if (!SURROUNDS.test(unit ? shape.replace(unit, "u") : shape)) return [undefined, undefined];
  const sign = /[-(]/.test(around) ? "-" : "";
  // Moving the exponent gives the very number that the decimal would, where dividing by 100 may not.
  const power = Number(exponent ?? 0) - (isPercent ? 2 : 0);
  const mayBeThousands = form !== "share" && !isPercent && exponent === undefined;
  return DIGITS.map((pattern) => {
    const { whole, gap, fraction } = pattern.exec(digits)?.groups ?? {};
    if (!(whole || fraction) || (gap && !mayBeThousands)) return undefined;
    return Number(`${sign}${whole.replace(/\D/g, "")}.${fraction ?? ""}e${power}`) + 0;
  }) as Readings<number>;
}

function mendFor({ text }: Cell, form: NumberForm): string {
  if (text.includes("%") && (form === "price" || form === "quantity")) return "write the amount, not a percentage";
  if (CURRENCY.test(text) && form !== "price") return "this is no sum of money, so take the currency's sign out";
  return "write one with no word or unit, or leave the cell empty";
}

/** One file's numbers. Observe them all before reading any. */
export class Numbers {
  private readonly mark = new Convention(["a decimal point", "a decimal comma"]);
  /** Which marks stand in numbers that can be read both ways, in quantities and elsewhere. */
  private readonly unsure = { quantity: new Set<string>(), other: new Set<string>() };
  /** The first cell with each currency's sign. */
  readonly currencies = new Map<string, Cell>();

  observe(cell: Cell, form: NumberForm): void {
    const readings = readingsOf(cell.text, form);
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
  settle(separator: string): void {
    const { quantity, other } = this.unsure;
    const signs = [separator === ",", quantity.has(","), other.has(".")].filter(Boolean);
    if (signs.length >= 2 && !quantity.has(".")) this.mark.presumeFirst();
  }

  read(cell: Cell, form: NumberForm): number {
    const mend = "write it with no thousands separator, or with more or fewer than three decimals";
    const value = this.mark.read(cell, readingsOf(cell.text, form), mend);
    if (value === undefined) throw cellRefusal(cell, `${show(cell.text)} is not a number: ${mendFor(cell, form)}.`);
    return value;
  }
}
