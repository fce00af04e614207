import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dealsAsWorkbook, priceDeals, readSheet, readWorkbook, tableAsCsv } from "../../src/index.js";
import { WORKBOOK_TYPE } from "../../src/schema/sheet.js";
import { example } from "../support/requests.js";
import { ROOT, serve } from "../support/server.js";
import { findProgram, run, scratchFolder } from "../support/tools.js";
import { sheetXml, stating, typed, workbook, workbookFiles, zipOf } from "../support/workbooks.js";

const AS_WORKBOOK = { headers: { "content-type": WORKBOOK_TYPE } };

function convert(folder, format, ...args) {
  const profile = `-env:UserInstallation=file://${folder}/profile`;
  run(folder, findProgram("soffice"), profile, "--headless", "--convert-to", format, "--outdir", "out", ...args);
}

test("LibreOffice turns tables into workbooks, with typed cells, that mean the same", async () => {
  const folder = scratchFolder();
  const names = [
    "test/fixtures/sheets/clean-deals.csv",
    "test/fixtures/sheets/clean-futures.csv",
    "examples/close/settlements.csv",
  ];
  // Commas, quotes, UTF-8 and US English, with dates and percentages recognised.
  convert(folder, "xlsx", "--infilter=CSV:44,34,76,1,,1033,false,true", ...names.map((name) => `${ROOT}${name}`));
  for (const name of names) {
    const options = { set: { asset: "WTI" } };
    const { deals, market } = await readWorkbook(
      readFileSync(`${folder}/out/${/([\w-]+)\./.exec(name)[1]}.xlsx`),
      {},
      options,
    );
    expect({ deals, market, warnings: [] }).toEqual({
      ...readSheet(readFileSync(`${ROOT}${name}`), {}, options),
      warnings: [],
    });
  }
});

test("LibreOffice opens our workbook with the same numbers, and runs no text as a formula", async () => {
  const request = { ...example("hedge-book"), periods: true, byDeal: true };
  request.deals[0].id = "=1+1";
  request.deals[1].id = 'a<b & "c" _x0041_ é\u0007';
  const response = priceDeals(request);
  const folder = scratchFolder();
  writeFileSync(`${folder}/ours.xlsx`, await dealsAsWorkbook(response, request));
  // Every sheet, with its stored values and not those shown.
  convert(folder, "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1", "ours.xlsx");
  const sheet = (name) => parse(readFileSync(`${folder}/out/ours-${name}.csv`), { columns: true });
  for (const name of ["summary", "deals", "periods", "hedge", "scenarios"]) {
    const ours = parse(tableAsCsv(response, name, request), { columns: true });
    const theirs = sheet(name);
    expect(theirs, name).toHaveLength(ours.length);
    for (const [k, row] of ours.entries())
      for (const [column, text] of Object.entries(row).filter(([, cell]) => cell !== "")) {
        const cell = theirs[k][column];
        if (/^\d{4}-\d\d-\d\d$/.test(text))
          expect(Date.parse(cell.length === 10 && cell[4] === "-" ? cell : `${cell} UTC`)).toBe(Date.parse(text));
        else if (Number.isNaN(Number(text)))
          expect(cell).toBe(column === "fixed" ? text.toUpperCase() : text.replace(/^'/, ""));
        else expect(Math.abs(cell - text), `${name} ${column}`).toBeLessThanOrEqual(1e-13 * Math.abs(text) + 1e-18);
      }
  }
  expect(sheet("deals")[0].id).toBe("=1+1");
});

test("the densest workbooks are read, or are over a limit, on the least heap that their size allows", async () => {
  const { post } = await serve({ MAX_BODY_BYTES: String(2 ** 21), WORKER_HEAP_MB: "104" });
  const rows = (count, row) =>
    `<worksheet><sheetData>${Array.from({ length: count }, (_, k) => `<row>${row(k)}</row>`).join("")}</sheetData></worksheet>`;
  const cells = (values) => values.map((value) => `<c t="str"><v>${value}</v></c>`).join("");
  const day = (k) => new Date(864e5 * k).toISOString().slice(0, 10);
  const assets = [...Array(100).keys()];
  const wide = (count) =>
    rows(count, (k) => cells(k === 0 ? ["Date", ...assets.map((j) => `A${j}x`)] : [day(k), ...assets]));
  const bomb = workbook({ A: " ".repeat(2 ** 28) });
  const outcomes = [
    [200, workbook({ A: wide(200) })],
    [413, workbook({ A: wide(2000) })],
    [413, workbook(Object.fromEntries(assets.map((k) => [k, wide(30)])))],
    [413, workbook({ A: rows(1, () => "") }, { strings: "<si/>".repeat(2e6) })],
    [413, bomb],
    [400, stating(bomb, "xl/s0.xml", 1000)],
  ];
  for (const [status, bytes] of outcomes) {
    const start = performance.now();
    const answer = await post("/v1/sheets", bytes, AS_WORKBOOK);
    expect(answer.status, answer.text.slice(0, 300)).toBe(status);
    if (bytes.length === bomb.length) expect(performance.now() - start).toBeLessThan(1000);
  }
});

test("a long run of anything, anywhere in a workbook, gets a quick answer", async () => {
  const { post } = await serve();
  const sheet = [
    ["Date", "A", "B"],
    [typed.day("2027-01-15"), typed.money(1), typed.raw('t="s"><v>0</v>')],
  ];
  const files = workbookFiles({ A: sheetXml(sheet, '<mergeCell ref="B2:B3"/>') }, { strings: "<si><t>1</t></si>" });
  const scrap = fc.constantFrom(
    ...'<>"&[_ 1d(',
    "<a>",
    "<a/>",
    ' a="1"',
    "&amp;",
    "_x0041_",
    "<!--",
    "<c><v>1</v></c>",
    "../",
  );
  const drawn = fc.tuple(
    fc.constantFrom(...Object.keys(files)),
    fc.nat(2000),
    scrap,
    fc.constantFrom(25, 20_000, 400_000),
  );
  for (const [path, where, text, times] of fc.sample(fc.noBias(drawn), { seed: 20261221, numRuns: 300 })) {
    const at = where % files[path].length;
    const bytes = zipOf({ ...files, [path]: files[path].slice(0, at) + text.repeat(times) + files[path].slice(at) });
    const start = performance.now();
    const { status } = await post("/v1/sheets", bytes, AS_WORKBOOK);
    const what = JSON.stringify([path, at, text, times]);
    expect([200, 400, 413, 415], what).toContain(status);
    // Work that grew with the square of the run would take minutes.
    expect(performance.now() - start, what).toBeLessThan(10_000);
  }
});
