// A priced book as an .xlsx workbook, deflated as it is written, so that it is never whole on the heap.
import { Zip, ZipDeflate } from "fflate";
import type { DealsResponse } from "../../schema/deal-responses.js";
import { overLimit } from "../../schema/problem.js";
import type { Format, ResultTable, Value } from "../result-table.js";
import { type Context, resultTable, tablesIn } from "../results.js";
import { serialOf } from "./cells.js";

/** Excel's own limits. */
const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const MOST_TEXT = 32_767;

const PIECE_CHARACTERS = 2 ** 16;
/** Columns are made wide enough for the first so many cells. */
const MEASURED_CELLS = 50_000;
const WIDTHS = { least: 10, most: 100 };
/** One answer always gives the same bytes. A zip's times are local, and start in 1980. */
const WRITTEN_AT = new Date(1980, 0, 2);

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;

const NUMBER_FORMATS = {
  date: "yyyy\\-mm\\-dd",
  money: "#,##0.00",
  price: "#,##0.0000",
  amount: "#,##0.00",
  count: "#,##0",
  boolean: "&quot;TRUE&quot;;&quot;TRUE&quot;;&quot;FALSE&quot;",
};
const DECIMALS = { money: 2, price: 4, amount: 2, count: 0 };
/** Those below are built in. */
const FIRST_FORMAT_ID = 164;

/** Indented, so that a text stands clear of the figure before it. */
const LEFT = '<alignment horizontal="left" indent="1"/>';
const HEADING = 'fontId="1" fillId="2" applyFont="1" applyFill="1" applyAlignment="1"';
const STYLES = {
  plain: "<xf/>",
  text: `<xf applyAlignment="1">${LEFT}</xf>`,
  /** Keeps a text from becoming a formula even when its cell is edited. */
  quoted: `<xf quotePrefix="1" applyAlignment="1">${LEFT}</xf>`,
  heading: `<xf ${HEADING}>${LEFT}</xf>`,
  figuresHeading: `<xf ${HEADING}><alignment horizontal="right"/></xf>`,
  ...Object.fromEntries(
    Object.keys(NUMBER_FORMATS).map((name, k) => [
      name,
      `<xf numFmtId="${FIRST_FORMAT_ID + k}" applyNumberFormat="1"/>`,
    ]),
  ),
};
const STYLE_IDS = new Map(Object.keys(STYLES).map((name, k) => [name, k]));

function listed(tag: string, items: string[]): string {
  return `<${tag} count="${items.length}">${items.join("")}</${tag}>`;
}

function stylesXml(): string {
  const font = '<sz val="11"/><name val="Calibri"/>';
  const fills = ['patternType="none">', 'patternType="gray125">', 'patternType="solid"><fgColor rgb="FFDDE5F0"/>'];
  return [
    `<styleSheet xmlns="${MAIN}">`,
    listed(
      "numFmts",
      Object.values(NUMBER_FORMATS).map(
        (code, k) => `<numFmt numFmtId="${FIRST_FORMAT_ID + k}" formatCode="${code}"/>`,
      ),
    ),
    listed("fonts", [`<font>${font}</font>`, `<font><b/>${font}</font>`]),
    listed(
      "fills",
      fills.map((fill) => `<fill><patternFill ${fill}</patternFill></fill>`),
    ),
    listed("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    listed("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    listed("cellXfs", Object.values(STYLES)),
    listed("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

function linksXml(links: [type: string, target: string][]): string {
  const items = links.map(
    ([type, target], k) => `<Relationship Id="rId${k + 1}" Type="${LINKS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

/** The files that tie the sheets together, by path. */
function frameOf(names: string[]): Record<string, string> {
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const paths = names.map((_, k) => `worksheets/sheet${k + 1}.xml`);
  const sheets = names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="rId${k + 1}"/>`);
  return {
    "[Content_Types].xml": [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      part("workbook.xml", "sheet.main"),
      part("styles.xml", "styles"),
      ...paths.map((path) => part(path, "worksheet")),
      "</Types>",
    ].join(""),
    "_rels/.rels": linksXml([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><bookViews><workbookView/></bookViews><sheets>${sheets.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": linksXml([
      ...paths.map((path): [string, string] => ["worksheet", path]),
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": stylesXml(),
  };
}

/** What XML cannot hold is written as `_x0007_`, and so is the start of a text that looks like that. */
function escaped(text: string): string {
  const cut = text.length > MOST_TEXT ? `${text.slice(0, MOST_TEXT - 1)}…` : text;
  return cut
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]|_(?=x[\dA-F]{4}_)/giu, (character) => {
      return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
    })
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** 0 is A, and 26 is AA. */
function lettersOf(place: number): string {
  return (place >= 26 ? lettersOf(Math.floor(place / 26) - 1) : "") + String.fromCharCode(65 + (place % 26));
}

function textXml(address: string, text: string, style: string): string {
  return `<c r="${address}" s="${STYLE_IDS.get(style)}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
}

function cellXml(address: string, value: Value, format: Format): string {
  if (value == null || value === "") return "";
  const number = (figure: number, style: Format | "plain"): string =>
    `<c r="${address}" s="${STYLE_IDS.get(style)}"><v>${figure}</v></c>`;
  if (typeof value === "boolean")
    return `<c r="${address}" s="${STYLE_IDS.get("boolean")}" t="b"><v>${Number(value)}</v></c>`;
  // A small Greek would show as 0.00.
  if (typeof value === "number" && format === "amount" && Math.abs(value) < 0.1) return number(value, "plain");
  if (typeof value === "number") return number(value, format === "date" ? "price" : format);
  const serial = format === "date" ? serialOf(value) : undefined;
  return serial ? number(serial, "date") : textXml(address, value, /^[=+\-@]/.test(value) ? "quoted" : "text");
}

function widthOf(value: Value, format: Format): number {
  if (typeof value !== "number" || format === "text") return String(value ?? "").length;
  const digits = Math.abs(value).toFixed(0).length;
  return 1 + digits + Math.floor((digits - 1) / 3) + 1 + DECIMALS[format === "date" ? "price" : format];
}

function widthsOf({ columns, rows }: ResultTable): number[] {
  const widths = columns.map(({ name }) => Math.max(name.length + 1, WIDTHS.least));
  let cells = 0;
  for (const row of rows()) {
    for (const [k, value] of row.entries()) widths[k] = Math.max(widths[k], widthOf(value, columns[k].format));
    cells += row.length;
    if (cells > MEASURED_CELLS) break;
  }
  return widths.map((width) => Math.min(width + 3, WIDTHS.most));
}

function* sheetXml(name: string, table: ResultTable): Generator<string> {
  const { columns } = table;
  const mend = "ask for that table as CSV";
  if (columns.length > MOST_COLUMNS)
    throw overLimit("", `The sheet "${name}" has ${columns.length} columns`, MOST_COLUMNS, mend);
  const letters = columns.map((_, place) => lettersOf(place));
  const widths = widthsOf(table).map(
    (width, k) => `<col min="${k + 1}" max="${k + 1}" width="${width}" customWidth="1"/>`,
  );
  const headings = columns.map(({ name, format }, k) =>
    textXml(`${letters[k]}1`, name, format === "text" ? "heading" : "figuresHeading"),
  );
  yield `<worksheet xmlns="${MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`;
  yield '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
  yield `<cols>${widths.join("")}</cols><sheetData><row r="1">${headings.join("")}</row>`;
  let row = 1;
  for (const values of table.rows()) {
    if (++row > MOST_ROWS) throw overLimit("", `The sheet "${name}" has ${row} rows or more`, MOST_ROWS, mend);
    yield `<row r="${row}">${values.map((value, k) => cellXml(letters[k] + row, value, columns[k].format)).join("")}</row>`;
  }
  yield '</sheetData><pageSetup orientation="landscape" fitToHeight="0"/></worksheet>';
}

function* zipped(files: [path: string, xml: Iterable<string>][]): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const encoder = new TextEncoder();
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    // A copy has a buffer of its own, which can move to another thread.
    pieces.push(piece.slice());
  });
  for (const [path, xml] of files) {
    const file = Object.assign(new ZipDeflate(path, { level: 1 }), { mtime: WRITTEN_AT });
    zip.add(file);
    let text = XML;
    for (const more of xml) {
      text += more;
      if (text.length < PIECE_CHARACTERS) continue;
      file.push(encoder.encode(text));
      text = "";
      yield* pieces.splice(0);
    }
    file.push(encoder.encode(text), true);
  }
  zip.end();
  yield* pieces;
}

/** A sheet for each thing that the answer holds, piece by piece. */
export function workbookOf(response: DealsResponse, context: Context = {}): Generator<Uint8Array> {
  const names = tablesIn(response);
  return zipped([
    ...Object.entries(frameOf(names)).map(([path, xml]): [string, string[]] => [path, [xml]]),
    ...names.map((name, k): [string, Iterable<string>] => [
      `xl/worksheets/sheet${k + 1}.xml`,
      sheetXml(name, resultTable(response, name, context, false)),
    ]),
  ]);
}
