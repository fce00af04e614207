import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PricingError, price } from "../../src/index.js";
import { sheetResponseSchema } from "../../src/schema/sheet.js";
import { holds } from "../support/arbitraries.js";
import { read, saved } from "./support.js";

const oneOf = fc.constantFrom;
const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const amount = fc.tuple(whole(1, 3e6), oneOf(1, 10, 100, 1000)).map(([digits, scale]) => digits / scale);
const signed = fc.tuple(oneOf(1, -1), amount).map(([sign, size]) => sign * size);
const dayOrMonth = fc
  .tuple(whole(20_800, 22_000), oneOf(7, 10))
  .map(([day, length]) => new Date(day * 864e5).toISOString().slice(0, length));
const label = oneOf("H-1", "Añelo", "a, b; c", 'the "big" one', "two\nlines", "=1+1", "007", "1,5");
const name = oneOf("WTI", "WTI-MID", "Brent dated");
const PAYOFFS = ["buy put", "sell put", "buy call", "sell call", "buy swap", "sell swap"];

const deal = fc
  .record(
    {
      id: label,
      book: label,
      sum: fc.oneof(
        fc.record({ asset: name }),
        fc.record({ legs: fc.array(fc.record({ asset: name, weight: signed }), { minLength: 1, maxLength: 3 }) }),
      ),
      from: dayOrMonth,
      to: dayOrMonth,
      quantity: amount,
      per: oneOf("period", "calendar-day", "pricing-day"),
      premium: signed,
      paymentLag: whole(0, 30),
      kinds: fc.subarray(PAYOFFS, { minLength: 1 }),
      strikes: fc.array(fc.oneof(signed, oneOf("solve")), { minLength: 6, maxLength: 6 }),
    },
    { requiredKeys: ["id", "sum", "from", "to", "quantity", "kinds", "strikes"] },
  )
  .map(({ sum, kinds, strikes, ...rest }) => ({
    ...rest,
    ...sum,
    payoffs: kinds.map((kind, k) => ({ side: kind.split(" ")[0], type: kind.split(" ")[1], strike: strikes[k] })),
  }));

// Numbers and dates are written by the platform's own locales, so that the test does not share the reader's idea of them.
const style = fc.record({
  separator: oneOf(",", ";", "\t"),
  lineEnd: oneOf("\n", "\r\n", "\r"),
  encoding: oneOf("utf8", "utf16le", "latin1"),
  numbers: oneOf("en-US", "de-DE", "fr-FR", "de-CH"),
  grouping: fc.boolean(),
  money: oneOf({}, { style: "currency", currency: "USD", currencyDisplay: "narrowSymbol", currencySign: "accounting" }),
  dates: oneOf("en-US", "en-GB", "de-DE", "nl-NL", "sv-SE", "ja-JP"),
  month: oneOf("iso", "name", "code"),
  heading: oneOf(
    (text) => text,
    (text) => text.toUpperCase().replace(" ", "_"),
  ),
  title: oneOf([], [["Hedges; as of, today"], []]),
  order: fc.shuffledSubarray([...Array(16).keys()], { minLength: 16 }),
});

function written(
  deals,
  { separator, lineEnd, encoding, numbers, grouping, money, dates, month, heading, title, order },
) {
  const [plain, priced, weighed] = [{}, money, { useGrouping: false }].map(
    (options) => new Intl.NumberFormat(numbers, { useGrouping: grouping, maximumFractionDigits: 3, ...options }),
  );
  const number = (value, format = plain) => (typeof value === "number" ? format.format(value) : value);
  const days = new Intl.DateTimeFormat(dates, { timeZone: "UTC" });
  const date = (text) => {
    const day = new Date(text);
    if (text.length === 10) return days.format(day);
    if (month === "code") return `CL${"FGHJKMNQUVXZ"[day.getUTCMonth()]}${text.slice(2, 4)}`;
    return month === "iso" ? text : `${day.toUTCString().slice(8, 11)}-${text.slice(2, 4)}`;
  };
  const term = ({ asset, weight }) => `${weight < 0 ? "-" : "+"} ${number(Math.abs(weight), weighed)} ${asset}`;
  const header = [
    "id",
    "book",
    "asset",
    "legs",
    "start",
    "end",
    "quantity",
    "per",
    "premium",
    "payment lag",
    ...PAYOFFS,
  ];
  const rows = deals.map((one) => [
    ...[one.id, one.book, one.asset, one.legs?.map(term).join(" "), date(one.from), date(one.to)],
    ...[number(one.quantity), one.per, number(one.premium, priced), number(one.paymentLag)],
    ...PAYOFFS.map((kind) => number(one.payoffs.find(({ side, type }) => kind === `${side} ${type}`)?.strike, priced)),
  ]);
  const quoted = (cell = "") =>
    cell.includes(separator) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const lines = [...title, ...[header.map(heading), ...rows].map((row) => order.map((k) => row[k]))];
  const text = lines.map((line) => line.map(quoted).join(separator)).join(lineEnd);
  if (encoding !== "latin1") return Buffer.from(`\ufeff${text}`, encoding);
  return Buffer.from(text.replaceAll("’", "\x92").replaceAll("\u202f", "\xa0"), encoding);
}

test("a drawn book in a drawn style reads back as itself, or is refused as having two readings", () => {
  const outcomes = { read: 0, refused: 0 };
  holds(fc.tuple(fc.array(deal, { minLength: 1, maxLength: 4 }), style), 60, ([deals, drawn]) => {
    try {
      expect(read(written(deals, drawn))).toEqual({ deals, warnings: [] });
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof PricingError && error.message.includes("no other cell settles it"))) throw error;
      outcomes.refused++;
    }
  });
  expect(outcomes.refused).toBeLessThan(outcomes.read / 5);
});

test("a damaged table gives a valid part of a request, or a refusal", () => {
  const tables = [
    ...["american-deals", "european-deals", "european-futures"].map((name) => saved(name).toString("latin1")),
    "legs,start,end,quantity,side,type,strike\n42 RBOB - WTI,F27,G27,1,buy,put,20",
    "asset,month,strike,type,premium\nA,F27,70,C,2\nA,F27,60,P,1",
    "asset\tdate\tvalue\nA\t13/1/27\t(2,5)",
    "Date,A,B\n,$,$\n1/13/27,70.1s,.\nTotal,1,2",
    "Month,A,B\nQ2 27,-4.5,(0.4)\nCLG27 (Feb '27),1,",
    "Tenor,Date,Rate\n1M,1/21/2027,3.92%",
    "Trade ID,Trade Date,Commodity,Term,Volume,Unit,sell swap,margined\na,3/13/26 9:30,A,Cal 27,1,bbl/d,70,yes",
  ];
  const scrap = oneOf(...'",;\t\n\r\0.-%($e 0é', "\xff\xfe", "__proto__", "1e999", " + ", "9".repeat(400), "");
  const edit = fc.tuple(whole(0, 1e6), whole(0, 6), scrap);
  const outcomes = new Set();
  holds(fc.tuple(oneOf(...tables), fc.array(edit, { minLength: 1, maxLength: 3 })), 120, ([table, edits]) => {
    const cut = (text, [at, length, put]) =>
      text.slice(0, at % text.length) + put + text.slice((at % text.length) + length);
    try {
      sheetResponseSchema.parse(read(Buffer.from(edits.reduce(cut, table), "latin1")));
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof PricingError && error.status < 500)) throw error;
      outcomes.add("refused");
    }
  });
  expect(outcomes.size).toBe(2);
});

const CHAINS = new URL("../../../shared/data/chains.json", import.meta.url);

describe.skipIf(!existsSync(CHAINS))("a real chain", () => {
  test.each(["wti-2012-10-01", "wti-2026-02-11-2026-12"])("%s prices from a table as it does from JSON", (name) => {
    const { valuationDate, month, forward, smile } = JSON.parse(readFileSync(CHAINS, "utf8"))[name];
    const quotes = smile.premiums ?? smile.volatilities;
    const rows = smile.strikes.map((strike, k) => ["WTI", month, strike, smile.types[k], quotes[k]].join(";"));
    const table = `Asset;Month;Strike;Type;${smile.premiums ? "Premium" : "Volatility"}\n${rows.join("\n")}`;
    const [contract] = read(table.replaceAll(".", ",")).market.assets.WTI.contracts;
    const expiry = new Date(Date.parse(valuationDate) + 30 * 864e5).toISOString().slice(0, 10);
    const priceOn = (one) =>
      price({
        option: { type: "put", strike: 0.9 * forward, expiry, legs: [{ asset: "WTI", weight: 1, contract: month }] },
        market: {
          valuationDate,
          rate: 0.04,
          assets: { WTI: { product: "NYMEX:CL", contracts: [{ ...one, price: forward }] } },
        },
      });
    expect(priceOn(contract)).toEqual(priceOn({ month, smile }));
  });
});
