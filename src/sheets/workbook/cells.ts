// A sheet's cells as text, with its numbers marked and its dates written as YYYY-MM-DD.
import { overLimit } from "../../schema/problem.js";
import { type Line, NO_DAY, NO_YEAR, NOT_AVAILABLE } from "../cell.js";
import { holdToColumns, holdToLimits, MOST_CELLS } from "../size.js";
import { type Archive, damaged, TOO_LARGE_MEND, type XmlVisitor } from "./archive.js";

/** How a number is shown. A `month` is a date with no day, and a `day` one with no year. */
type Shown = "number" | "percent" | "date" | "month" | "day";

interface Style {
  shown: Shown;
  /** The words that it shows beside a number. */
  unit?: string;
}

interface Content {
  text: string;
  isNumber?: boolean;
  unit?: string;
}

/** A text may be stored once and used in every cell, so the file's size does not bound this. */
const MOST_CHARACTERS = 2 ** 25;
/** Excel's own limits. */
const MOST_STYLES = 65_536;
const MOST_FORMAT_LENGTH = 255;

const DAY_SECONDS = 86_400;
/** The serial number of 1 January 1970, counted from 1900 and from 1904. */
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
/** That of the year 10000. */
const MOST_SERIAL = 2_958_465;

/** For a date written as YYYY-MM-DD. Spreadsheets disagree on those before March 1900, which have none. */
export function serialOf(text: string): number | undefined {
  const serial = Date.parse(text) / (1000 * DAY_SECONDS) + UNIX_EPOCH[1900];
  return /^\d{4}-\d\d-\d\d$/.test(text) && serial > 60 ? serial : undefined;
}

/** ECMA-376 part 1, 18.8.30. The higher numbers are the dates of East Asian versions. */
function builtIn(id: number): Shown {
  if (id === 9 || id === 10) return "percent";
  if (id === 16) return "day";
  if (id === 17) return "month";
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
}

function shownBy(format: string): Shown {
  // Without its literal text, its padding, and its colour or locale.
  const code = format.slice(0, MOST_FORMAT_LENGTH).replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, "");
  if (/d/i.test(code)) return /y/i.test(code) ? "date" : "day";
  if (/y|mmm/i.test(code)) return "month";
  return code.includes("%") ? "percent" : "number";
}

function styleOf(format: string): Style {
  const [ofPositives] = format.slice(0, MOST_FORMAT_LENGTH).split(";");
  const unit = [...ofPositives.matchAll(/"([^"]*)"|\\(.)/g)].map(([, quoted, one]) => quoted ?? one).join("");
  return { shown: shownBy(format), unit: /[a-z%]/i.test(unit) ? unit.trim() : undefined };
}

/** A workbook writes a control character as `_x000D_`. */
function tidied(text: string): string {
  return text
    .replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/[\0\u200b\ufeff]/g, "")
    .trim();
}

/** Text in a `t`, but not the reading aid that Japanese text may carry. */
function isText(within: string[]): boolean {
  return within.at(-1) === "t" && within.at(-2) !== "rPh";
}

/** `B7` is row 7, place 1. */
function addressOf(reference: string): { row: number; place: number } {
  const [, letters, row] = /^([A-Z]{1,3})(\d{1,7})$/.exec(reference) ?? [];
  if (!letters) throw damaged("a cell has no valid address");
  let place = 0;
  for (let k = 0; k < letters.length; k++) place = 26 * place + letters.charCodeAt(k) - 64;
  return { row: Number(row), place: place - 1 };
}

interface StoredCell {
  place: number;
  type: string;
  style: number;
  hasFormula: boolean;
  value: string | undefined;
}

/** Reads one workbook's sheets, and holds them together to the limits of one table. */
export class CellReader {
  private readonly strings: string[] = [];
  private readonly styles: Style[] = [];
  private readonly size = { rows: 0, cells: 0, characters: 0 };

  constructor(
    private readonly archive: Archive,
    private readonly firstYear: keyof typeof UNIX_EPOCH,
    private readonly mostHeapBytes: number,
  ) {}

  readStrings(path: string): void {
    let string = "";
    this.archive.parse(path, {
      text(text, within) {
        if (isText(within)) string += text;
      },
      close: (name) => {
        if (name !== "si") return;
        this.hold(this.strings.push(tidied(string)));
        string = "";
      },
    });
  }

  readStyles(path: string): void {
    const formats = new Map<number, Style>();
    this.archive.parse(path, {
      open: (name, attribute, parent) => {
        if (parent !== "numFmts" && parent !== "cellXfs") return;
        const id = Number(attribute("numFmtId") ?? 0);
        if (name === "numFmt") formats.set(id, styleOf(attribute("formatCode") ?? ""));
        else this.styles.push(formats.get(id) ?? { shown: builtIn(id) });
        if (Math.max(formats.size, this.styles.length) > MOST_STYLES) throw damaged("it has too many styles");
      },
    });
  }

  /** `cells` are about to be read. */
  private hold(cells = 0): void {
    const { size, archive } = this;
    const all = size.cells + cells;
    if (all > MOST_CELLS) throw overLimit("", `The workbook has ${all} cells or more`, MOST_CELLS, TOO_LARGE_MEND);
    if (size.characters > MOST_CHARACTERS)
      throw overLimit("", `Its cells have ${size.characters} characters or more`, MOST_CHARACTERS, TOO_LARGE_MEND);
    // A cell's text keeps the XML around it alive, at up to two bytes a character.
    holdToLimits(size.rows, all, 2 * archive.inflatedBytes, this.mostHeapBytes);
  }

  private dateText(serial: number, shown: Shown): string {
    const seconds = Math.round((serial - UNIX_EPOCH[this.firstYear]) * DAY_SECONDS);
    const text = new Date(1000 * seconds).toISOString().slice(0, 19).replace("T", " ").replace(" 00:00:00", "");
    if (shown === "day" && /-[23]\d$/.test(text)) return text + NO_YEAR;
    if (shown !== "month") return text;
    // A month is stored as its first day.
    return /-01$/.test(text) ? text.slice(0, 7) : text + NO_DAY;
  }

  private contentOf({ type, style, hasFormula, value }: StoredCell): Content {
    if (type === "e" || (hasFormula && (type === "str" ? value === undefined : !value))) return { text: NOT_AVAILABLE };
    if (!value) return { text: "" };
    if (type === "s") return { text: this.strings[Number(value)] ?? NOT_AVAILABLE };
    if (type === "b") return { text: value === "1" || value === "true" ? "TRUE" : "FALSE" };
    if (type !== "n") return { text: tidied(value) };
    const number = value.trim() === "" ? Number.NaN : Number(value);
    const { shown, unit }: Style = this.styles[style] ?? { shown: "number" };
    if (!Number.isFinite(number)) return { text: NOT_AVAILABLE };
    if (shown === "percent") return { text: `${Number((100 * number).toPrecision(15))}%`, isNumber: true };
    return shown === "number" || number < 1 || number > MOST_SERIAL
      ? { text: String(number), isNumber: true, unit }
      : { text: this.dateText(number, shown) };
  }

  private put(line: Line, place: number, { text, isNumber, unit }: Content): void {
    const { cells, row } = line;
    holdToColumns(row, place + 1);
    if (cells.length === 0) this.size.rows++;
    for (; cells.length <= place; this.size.cells++) cells.push("");
    cells[place] = text;
    if (isNumber && line.numbers) line.numbers[place] = true;
    if (unit) {
      line.units ??= [];
      line.units[place] = unit;
    }
    this.size.characters += text.length;
    this.hold();
  }

  /** A cell that is merged down several rows is seen in each of them: a ceiling may serve two collars. */
  private fillDown(lines: Map<number, Line>, range: string): void {
    const [top, bottom = top] = range.split(":").map(addressOf);
    const first = lines.get(top.row);
    const text = first?.cells[top.place];
    for (let row = top.row + 1; text && row <= bottom.row; row++) {
      const line = lines.get(row);
      // Ranges may overlap, so each visit counts.
      this.size.cells++;
      this.hold();
      if (line && !line.cells[top.place])
        this.put(line, top.place, { text, isNumber: first.numbers?.[top.place], unit: first.units?.[top.place] });
    }
  }

  /** The rows that hold something, in order. */
  readLines(path: string): Line[] {
    const lines = new Map<number, Line>();
    let row = 0;
    let cell: StoredCell = { place: -1, type: "n", style: 0, hasFormula: false, value: undefined };
    const open: XmlVisitor["open"] = (name, attribute) => {
      if (name === "c") {
        const reference = attribute("r");
        const place = reference ? addressOf(reference).place : cell.place + 1;
        cell = {
          place,
          type: attribute("t") ?? "n",
          style: Number(attribute("s") ?? 0),
          hasFormula: false,
          value: undefined,
        };
      } else if (name === "v" || name === "is") cell.value ??= "";
      else if (name === "f") cell.hasFormula = true;
      else if (name === "row") {
        const next = Number(attribute("r") ?? row + 1);
        if (!Number.isInteger(next) || next <= row) throw damaged("its rows are out of order");
        [row, cell.place] = [next, -1];
      } else if (name === "mergeCell") this.fillDown(lines, attribute("ref") ?? "");
    };
    const text = (part: string, within: string[]): void => {
      if (within.at(-1) === "v" || isText(within)) cell.value = (cell.value ?? "") + part;
    };
    const close = (name: string): void => {
      const content = name === "c" ? this.contentOf(cell) : undefined;
      if (!content?.text) return;
      if (!lines.has(row)) lines.set(row, { row, cells: [], numbers: [] });
      this.put(lines.get(row) as Line, cell.place, content);
    };
    this.archive.parse(path, { open, text, close }, (cells) => this.hold(cells));
    return [...lines.values()];
  }
}
