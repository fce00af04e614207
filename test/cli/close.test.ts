// The month's close on the command line, on the files that the manual follows.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { swaps } from "../sheets/support.js";
import { near } from "../support/requests.js";
import { ROOT } from "../support/server.js";
import { CURVE, commandInFolder, JANUARY, TODAY } from "./support.js";

const { folder, command } = commandInFolder();
const inExamples = (name) => `${ROOT}examples/close/${name}`;
const COLUMNS = ["--column", "Floor=buy put", "--column", "Ceiling=sell call"];
const FEBRUARY = [
  inExamples("hedges.xlsx"),
  `WTI=${inExamples("settlements.csv")}`,
  ...COLUMNS,
  "--date",
  "2027-02-26",
];
const CLOSE = [...FEBRUARY, "--previous", inExamples("january.csv"), "--previous-date", "2027-01-29"];

const rowsOf = async (flags, table, files = {}) =>
  parse((await command(files, [...flags, "--table", table])).out, { columns: true });

test("the manual's command prints what the manual shows", async () => {
  const [, line, shown] = /price (.*?)```\n\n```text\n(.*?)```/s.exec(readFileSync(`${ROOT}docs/close.md`, "utf8"));
  const args = line.match(/"[^"]+"|[^\s\\]+/g).map((word) => {
    if (word === "close.xlsx") return `${folder}/${word}`;
    return word.replaceAll('"', "").replace(/\w+\.(csv|xlsx)$/, inExamples);
  });
  const { status, out } = await command({}, args);
  expect([status, out.startsWith("Counterparty"), ...new Set(out.match(/\[[a-z-]+]/g))]).toEqual([
    0,
    true,
    "[column-ignored]",
  ]);
  for (const part of shown.split("...\n")) expect(out).toContain(part);
});

test("January's payment is the swap's strike less the mean of the file's settlements", async () => {
  const january = parse(readFileSync(inExamples("settlements.csv")), { columns: true }).filter((row) =>
    row.Date.startsWith("1/"),
  );
  const average = january.reduce((sum, row) => sum + Number(row.Settle), 0) / january.length;
  for (const flags of [CLOSE, [...FEBRUARY, "--paid-since", "1/29/2027"]]) {
    const [swap] = await rowsOf(flags, "paid");
    expect(swap).toMatchObject({ id: "H-101", counterparty: "North Bank", month: "2027-01", payment: "2027-02-05" });
    near(Number(swap.cashFlow), 1500 * 31 * (76.25 - average), 1e-6);
  }
});

test("each row of the profit and of the summary runs from its opening value to its closing one", async () => {
  const [deals, totals] = [await rowsOf(CLOSE, "profit"), await rowsOf(CLOSE, "summary")];
  expect(totals.map(({ since, group, name }) => [since, group, name].join())).toEqual([
    "2027-01-29,all,",
    "2027-01-29,counterparty,North Bank",
    "2027-01-29,counterparty,South Bank",
  ]);
  expect(deals.map((row) => Number(row.new) !== 0)).toEqual([false, false, false, true]);
  for (const row of [...deals, ...totals]) {
    const parts = ["opening", "new", "time", "price.WTI", "volatility.WTI", "correlation", "rate"];
    near(
      parts.reduce((sum, part) => sum + Number(row[part]), -row.settled),
      Number(row.value),
      1e-6,
    );
  }
  expect((await rowsOf(CLOSE, "periods")).slice(0, 2)).toMatchObject([
    { month: "2027-02", fixed: "true" },
    { month: "2027-03", fixed: "false" },
  ]);
});

const FILES = {
  "deals.csv": swaps([
    { ...JANUARY, counterparty: "A" },
    { ...JANUARY, id: "b", quantity: "20" },
  ]),
  "curve.csv": CURVE,
};
const SAME_DAY = [...TODAY, "--previous-date", "2026-12-21"];

test("deals with no counterparty have a row, and an earlier rate of its own shows in the rest", async () => {
  const files = { ...FILES, "--previous=old.csv": CURVE.replace("74", "75").replace("73", "74") };
  const { out } = await command(files, [...SAME_DAY.with(3, "0"), "--previous-rate", "0"]);
  expect(out.replace(/ +/g, " ").split("\n").slice(1, 4)).toEqual([
    "A -46.32 0.00 0.00 10.00 0.00 0.00 0.00 -36.32",
    "(none) -92.63 0.00 0.00 20.00 0.00 0.00 0.00 -72.63",
    "All deals -138.95 0.00 0.00 30.00 0.00 0.00 0.00 -108.95",
  ]);
  const [all] = await rowsOf([...SAME_DAY, "--previous-rate", "-0.5%"], "summary", {
    ...FILES,
    "--previous=old.csv": CURVE,
  });
  near(Number(all.rate), Number(all.profit), 1e-9);
  expect(Number(all.rate)).toBeGreaterThan(0.1);
});

test("a fault in the earlier market names its file and row", async () => {
  const { status, out } = await command({ ...FILES, "--previous=old.csv": CURVE.replace("73", "-5") }, SAME_DAY);
  expect([status, out]).toEqual([1, expect.stringContaining("old.csv row 3, price: -5")]);
});

test.each([
  [{}, SAME_DAY, "add --previous FILE"],
  [{ "--previous=old.csv": CURVE }, TODAY, "add --previous-date"],
  [{ "--previous=old.csv": CURVE }, [...TODAY, "--previous-date", "2026-12-22"], "which --previous-date gives"],
  [{}, [...TODAY, "--table", "paid"], "which --paid-since gives"],
])("with %j and %j, it refuses", async (files, flags, words) =>
  expect(await command({ ...FILES, ...files }, flags)).toEqual({
    status: 1,
    out: "",
    err: expect.stringContaining(words),
  }),
);

test("--quick is the request's, and a swaption's periods have no value", async () => {
  const swaption = { ...JANUARY, end: "2027-01-15", "exercise date": "2026-12-30", "exercise by": "owner" };
  const files = { "deals.csv": swaps(swaption), "curve.csv": CURVE };
  expect(await rowsOf([...TODAY, "--quick"], "periods", files)).toMatchObject([{ cashFlow: "-40", value: "" }]);
  expect((await command({ ...files, "a.json": { quick: false } }, [...TODAY, "--quick"])).err).toContain(
    "/quick is false",
  );
});
