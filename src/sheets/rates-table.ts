// A curve of interest rates or discount factors, one pillar a row.
import { z } from "zod";
import { marketSchema } from "../schema/market.js";
import { show } from "../schema/problem.js";
import type { SheetResponse } from "../schema/sheet.js";
import { column, exactly, number } from "./column.js";
import { DATE } from "./fixings-table.js";
import type { Layout } from "./header.js";
import type { OnOrigin, Row, Table } from "./table.js";

/** A figure over this is far more likely a percentage than a rate. */
const MOST_BARE_RATE = 0.25;

const RATE = column(exactly("rate"), number("share"), z.number());
const FACTOR = column(
  exactly("discount factor"),
  number("share"),
  marketSchema.shape.discountFactors.unwrap().element.shape.value,
);

export const RATES: Layout = {
  kind: "rates",
  description: 'interest rates, as it has a heading such as "rate" or "discount factor"',
  columns: [DATE, RATE, FACTOR],
  needs: [[DATE], [RATE, FACTOR]],
};

function rateOf(row: Row): number {
  const rate = row.need(RATE);
  const { text } = row.cell(RATE);
  const isInPercent = row.unitsOf(RATE).some((unit) => /%|percent/i.test(unit.text));
  if (!text.includes("%") && (Math.abs(rate) > MOST_BARE_RATE || isInPercent))
    row.refuse(
      RATE,
      `${show(text)} may be a percentage. If it is, write ${text}%. If not, multiply it by 100 and add %.`,
    );
  if (Math.abs(rate) > 1) row.refuse(RATE, `${show(text)} is not valid: write a rate from -100% to 100%.`);
  return rate;
}

export function readRates(table: Table, onOrigin?: OnOrigin): SheetResponse["market"] {
  const { header } = table;
  const areFactors = header.has(FACTOR);
  const pillars = new Map<string | number, { date: string | number; value: number }>();
  table.forEachRow((row) => {
    if (areFactors && row.has(RATE)) {
      const mend = header.hints.toName(row.cell(RATE).heading);
      row.refuse(RATE, `the table also has discount factors, and the two may not agree: keep one, as with ${mend}.`);
    }
    const pillar = { date: row.need(DATE), value: areFactors ? row.need(FACTOR) : rateOf(row) };
    if ((pillars.get(pillar.date) ?? pillar).value !== pillar.value)
      row.refuse(DATE, `an earlier row gives ${pillar.date} another value: keep one.`);
    pillars.set(pillar.date, pillar);
    onOrigin?.(pillar, { rows: [row.number] });
  });
  return { assets: {}, [areFactors ? "discountFactors" : "rate"]: [...pillars.values()] };
}
