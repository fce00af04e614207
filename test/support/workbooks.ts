import { strToU8, zipSync } from "fflate";

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const FORMATS = [
  "General",
  "m/d/yyyy",
  "mmm\\-yy",
  "0.0%",
  "&quot;day&quot; #,##0.00_);[Red]\\(0.00\\)",
  "[$-409]d mmm yyyy h:mm",
  "d\\-mmm",
  "#,##0&quot; bbl/d&quot;",
];

const serial = (text: string, from = "1899-12-30") => (Date.parse(text) - Date.parse(from)) / 864e5;
const styled = (style: number, value: number) => ({ xml: `s="${style}"><v>${value}</v>` });

/** Cells with a type or a format of their own. */
export const typed = {
  day: (text: string, from?: string) => styled(1, serial(text, from)),
  month: (text: string) => styled(2, serial(text)),
  percent: (value: number) => styled(3, value),
  money: (value: number) => styled(4, value),
  time: (text: string) => styled(5, serial(`${text}Z`)),
  yearless: (text: string) => styled(6, serial(text)),
  daily: (value: number) => styled(7, value),
  error: { xml: 't="e"><f>1/0</f><v>#DIV/0!</v>' },
  raw: (xml: string) => ({ xml }),
};

type Cell = string | number | boolean | { xml: string } | null;
type Sheets = Record<string, Cell[][] | string>;

function cellXml(value: Cell, address: string) {
  if (value == null) return "";
  if (typeof value === "number") return `<c r="${address}"><v>${value}</v></c>`;
  if (typeof value === "boolean") return `<c r="${address}" t="b"><v>${Number(value)}</v></c>`;
  if (typeof value === "object") return `<c r="${address}" ${value.xml}</c>`;
  return `<c r="${address}" t="inlineStr"><is><t>${value.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</t></is></c>`;
}

export function sheetXml(rows: Cell[][], after = "") {
  const rowXml = (cells: Cell[], k: number) =>
    `<row r="${k + 1}">${cells.map((cell, j) => cellXml(cell, String.fromCharCode(65 + j) + (k + 1))).join("")}</row>`;
  return `<worksheet ${MAIN}><sheetData>${rows.map(rowXml).join("")}</sheetData>${after}</worksheet>`;
}

/** A workbook's files. Each sheet is a list of rows, or its XML. */
export function workbookFiles(sheets: Sheets, { hidden = [] as string[], date1904 = false, strings = "" } = {}) {
  const names = Object.keys(sheets);
  const links = (targets: string[][]) =>
    `<Relationships>${targets.map(([type, to], k) => `<Relationship Id="r${k}" Type="${LINKS}/${type}" Target="${to}"/>`).join("")}</Relationships>`;
  const listed = names.map(
    (name, k) => `<sheet name="${name}" r:id="r${k}"${hidden.includes(name) ? ' state="hidden"' : ""}/>`,
  );
  return {
    "_rels/.rels": links([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${LINKS}"><workbookPr date1904="${date1904}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": links([
      ...names.map((_, k) => ["worksheet", `s${k}.xml`]),
      ["styles", "styles.xml"],
      ["sharedStrings", "/xl/strings.xml"],
    ]),
    "xl/styles.xml": `<styleSheet ${MAIN}><numFmts>${FORMATS.map((code, k) => `<numFmt numFmtId="${164 + k}" formatCode="${code}"/>`).join("")}</numFmts><cellXfs>${FORMATS.map((_, k) => `<xf numFmtId="${164 + k}"/>`).join("")}</cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst ${MAIN}>${strings}</sst>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, k) => [`xl/s${k}.xml`, typeof rows === "string" ? rows : sheetXml(rows)]),
    ),
  };
}

export const zipOf = (files: Record<string, string>, level: 0 | 1 = 1) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])), {
      level,
      mtime: "2027-01-01",
    }),
  );

export const workbook = (sheets: Sheets, options = {}) => zipOf(workbookFiles(sheets, options));

/** The same zip, whose directory states another inflated size for one file. */
export function stating(zip: Buffer, path: string, size: number) {
  const copy = Buffer.from(zip);
  copy.writeUInt32LE(size, copy.lastIndexOf(path) - 46 + 24);
  return copy;
}
