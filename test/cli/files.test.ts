// The command's options for tables, and what it writes.
import { spawnSync } from "node:child_process";
import { existsSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { swaps } from "../sheets/support.js";
import { near } from "../support/requests.js";
import { ROOT } from "../support/server.js";
import { workbook } from "../support/workbooks.js";
import { CURVE, commandInFolder, JANUARY, TODAY } from "./support.js";

const { folder, command } = commandInFolder();
const FILES = { "deals.csv": swaps(JANUARY), "curve.csv": CURVE };
const PUBLISHED = "Month,Last,Settle\nFEB 27,1,74\nMAR 27,1,73";
// 12 days of January fix on February's 74, and 7 on March's 73.
const VALUE = 10 * (70 - (12 * 74 + 7 * 73) / 19) * Math.exp((-0.04 * 39) / 365);

async function tableOf(files, flags) {
  const { out, err, status } = await command(files, flags);
  expect(status, err).toBe(0);
  return parse(out, { columns: true });
}

describe("what tables leave out", () => {
  const book = "Trade ID,Commodity,Term,Volume,Unit,Price,Desk,value\nH-1,WTI,Jan-27,10,bbl/d,70,=A,3";

  test("each flag goes to the tables that can use it, and the deals' own columns come back", async () => {
    const flags = ["--column", "Price=sell swap", "--set", "product=NYMEX:CL", "--date", "12/21/2026", "--rate", "4%"];
    const files = { "book.csv": book, "WTI=curve.csv": PUBLISHED.replace("Settle", "Price") };
    const [row] = await tableOf(files, [...flags, "--csv"]);
    near(Number(row.value), 31 * VALUE, 1e-9);
    expect(row).toMatchObject({ id: "H-1", Desk: "'=A", "value (as booked)": "3" });
    expect((await command(files, flags)).out).toMatch(/Desk +value\nH-1 .* =A +3\n/);
  });

  test("a flag may be kept to one file, where it wins", async () => {
    const files = {
      ...FILES,
      "deals.csv": swaps({ start: "1/1/27", end: "2/1/27" }),
      "eu.csv": swaps({ start: "1/1/27", end: "1/2/27" }),
    };
    const flags = [...TODAY, "--dates", "month-first", "--dates", "eu.csv:day-first", "--table", "periods"];
    expect((await tableOf(files, flags)).map(({ to }) => to)).toEqual([
      "2027-01-29",
      "2027-02-01",
      "2027-01-29",
      "2027-02-01",
    ]);
  });

  test("a file may have an equals sign in its name", async () => {
    writeFileSync(`${folder}/a=b.csv`, CURVE);
    expect((await command({ "deals.csv": swaps(JANUARY) }, [...TODAY, `${folder}/a=b.csv`])).status).toBe(0);
  });

  test.each([
    [{ "b.csv": PUBLISHED }, [], "--set asset=ASSET (or ASSET=b.csv, for this file alone)"],
    [{ "WTI=b.csv": "Date,A,B\n2026-12-18,1,2" }, [], "--set asset=WTI fits no table"],
    [{ "WTI=b.json": {} }, [], "--set asset=WTI fits no table"],
    [{}, ["--column", "Floor=buy put"], '--column "Floor=buy put" fits no table'],
    [{}, ["--set", "curve.csv:per=day"], "--set per=day fits no table"],
    [{}, ["--set", "per=day", "--set", "per=month"], "disagree"],
    [{}, ["--set", "per"], "--set: "],
    [{}, ["--dates", "us"], "--dates: "],
    [{}, ["--paid-since", "1/2/2026"], "add --dates day-first"],
    [{}, ["--table", "lots"], "use one of summary"],
    [{}, ["--table", "scenarios"], "needs scenarios"],
    [{}, ["--table", "hedge", "--csv"], "keep one"],
    [{}, ["--xlsx", `${folder}/curve.csv`], "would write over curve.csv"],
    [{}, ["--xlsx", `${folder}/none/a.xlsx`], "cannot be written: no such file"],
    [{ "b.xls": Buffer.from("d0cf11e0a1b11ae1", "hex") }, [], "save it as .xlsx"],
  ])("with %j and %j, it refuses", async (files, flags, words) =>
    expect(await command({ ...FILES, ...files }, [...TODAY, ...flags])).toEqual({
      status: 1,
      out: "",
      err: expect.stringContaining(words),
    }),
  );

  test("a refusal names a workbook's sheet and row, and the sheets that were passed over", async () => {
    const rows = (text, separator) => text.split("\n").map((line) => line.split(separator));
    const sheets = { Book: rows(swaps(JANUARY), ";"), Curve: rows(CURVE.replace("73", "-5"), ",") };
    expect((await command({ "a.xlsx": workbook(sheets) })).out).toContain(
      'a.xlsx sheet "Book" row 2 (a)\n    a.xlsx sheet "Curve" row 3, price: -5',
    );
    expect((await command({ "a.xlsx": workbook(sheets, { hidden: ["Book"] }) })).err).toMatch(
      /No file holds deals.*"Book" is passed over/s,
    );
  });
});

describe("results", () => {
  const scenarios = { "s.json": { scenarios: [{ id: "up", level: { WTI: 0.1 } }] } };

  test("a table turns on what it needs, and says what it leaves out", async () => {
    const [february] = await tableOf(FILES, [...TODAY, "--table", "hedge"]);
    expect(february).toMatchObject({ group: "all", asset: "WTI", contract: "2027-02" });
    near(Number(february.lots), ((-10 * 12) / 19 / 1000) * Math.exp((-0.04 * 39) / 365), 1e-12);
    const { status, err } = await command({ ...FILES, ...scenarios }, [...TODAY, "--csv", "--periods", "--hedge"]);
    expect([status, ...err.match(/--table \w+/g)]).toEqual([
      0,
      "--table periods",
      "--table hedge",
      "--table scenarios",
    ]);
    expect((await command(FILES, [...TODAY, "--by-deal"])).out).toContain("--by-deal has no scenarios");
  });

  test("a workbook has a sheet for each thing that the answer holds", async () => {
    const sheetsWith = async (files, ...flags) => {
      expect((await command(files, [...TODAY, "--xlsx", `${folder}/out.xlsx`, ...flags])).out).toContain("All deals");
      const xml = strFromU8(unzipSync(readFileSync(`${folder}/out.xlsx`))["xl/workbook.xml"]);
      return [...xml.matchAll(/name="(\w+)"/g)].map(([, name]) => name).join(" ");
    };
    expect(await sheetsWith(FILES)).toBe("summary deals warnings");
    expect(await sheetsWith({ ...FILES, ...scenarios }, "--periods", "--hedge")).toBe(
      "summary deals periods hedge scenarios warnings",
    );
  });

  test("the warnings hold the files' own, and each refusal; the summary has no total that lacks a deal", async () => {
    const files = {
      ...FILES,
      "deals.csv": swaps([
        { ...JANUARY, note: "x" },
        { id: "b", asset: "X" },
      ]),
    };
    const rowsOf = async (name) => parse((await command(files, [...TODAY, "--table", name])).out, { columns: true });
    expect(await rowsOf("warnings")).toMatchObject([
      { kind: "refusal", deal: "b", code: "unknown-asset" },
      { kind: "warning", file: "deals.csv", code: "column-ignored" },
    ]);
    expect(await rowsOf("summary")).toMatchObject([
      { valuationDate: "2026-12-21", group: "all", value: "", failed: "1" },
    ]);
  });

  test.skipIf(!existsSync("/dev/full"))("output that cannot be written is told in one line", () => {
    const args = [`${ROOT}dist/server.js`, "price", `${ROOT}examples/book.csv`, `${ROOT}examples/curve.csv`, ...TODAY];
    const { status, stderr } = spawnSync(process.execPath, args, {
      stdio: ["ignore", openSync("/dev/full", "w"), "pipe"],
    });
    expect([status, String(stderr)]).toEqual([1, "The results cannot be written: no space left on device.\n"]);
  });
});

test("no entry point loads the workbook's code until it is needed", () => {
  const loaded = new Set(
    ["index", "server", "http/app", "workers/worker", "cli/price"].map((name) => `${ROOT}dist/${name}.js`),
  );
  for (const file of loaded)
    for (const [, path] of readFileSync(file, "utf8").matchAll(/^(?:import|export) [^;]*? from "(\.[^"]+)"/gm))
      loaded.add(join(dirname(file), path));
  expect(loaded).toContain(`${ROOT}dist/sheets/results.js`);
  expect([...loaded].filter((file) => file.includes("/sheets/workbook/"))).toEqual([]);
});
