// The XML files in a workbook's zip, inflated and parsed within bounds.
// read-excel-file would not do: it has no bound on what it inflates, and does not say which sheets are hidden.
import { crc32, inflateRawSync } from "node:zlib";
import { Parser } from "saxen";
import { overLimit, type PricingError } from "../../schema/problem.js";
import { tableRefusal } from "../cell.js";

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const END_OF_DIRECTORY_64 = Buffer.from("PK\x06\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
/** A field with this value is in the zip64 record. */
const ESCAPE = 0xffffffff;
const STORED = 0;
const MOST_ENTRIES = 10_000;
/** A sheet at the limit of cells has about half as many. */
const MOST_TAGS = 6_000_000;
const [SLASH, CELL, CLOSE] = Buffer.from("/c>");
const MOST_DEPTH = 50;
const PIECE_BYTES = 2 ** 16;
/** One tag or text may run over this many pieces. A cell's text is at most 32,767 characters. */
const MOST_PIECES = 8;

export const TOO_LARGE_MEND = "hide or delete the sheets that are not needed, or save the table as CSV";

export function damaged(what: string): PricingError {
  return tableRefusal(`The workbook cannot be read, as ${what}: open it, and save it again as .xlsx.`);
}

interface Entry {
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  /** Of its local header. */
  offset: number;
}

function entryAt(zip: Buffer, at: number): { name: string; entry: Entry; next: number } {
  const extraAt = at + 46 + zip.readUInt16LE(at + 28);
  const extraEnd = extraAt + zip.readUInt16LE(at + 30);
  let wideAt = extraAt;
  while (wideAt + 4 <= extraEnd && zip.readUInt16LE(wideAt) !== 1) wideAt += 4 + zip.readUInt16LE(wideAt + 2);
  wideAt -= 4;
  const [size, packedSize, offset] = [24, 20, 42].map((field) => {
    const value = zip.readUInt32LE(at + field);
    if (value !== ESCAPE) return value;
    wideAt += 8;
    return Number(zip.readBigUInt64LE(wideAt));
  });
  const name = zip.toString("utf8", at + 46, extraAt);
  const entry = { method: zip.readUInt16LE(at + 10), checksum: zip.readUInt32LE(at + 16), size, packedSize, offset };
  return { name, entry, next: extraEnd + zip.readUInt16LE(at + 32) };
}

/** Names in a workbook have no case. */
function keyOfPath(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}

function directoryOf(zip: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw damaged("it is no zip file, or is cut short");
  try {
    let at = zip.readUInt32LE(end + 16);
    if (at === ESCAPE) at = Number(zip.readBigUInt64LE(zip.lastIndexOf(END_OF_DIRECTORY_64) + 48));
    for (let count = 1; zip.readUInt32LE(at) === DIRECTORY_ENTRY; count++) {
      if (count > MOST_ENTRIES)
        throw overLimit("", `The workbook holds ${count} files or more`, MOST_ENTRIES, TOO_LARGE_MEND);
      const { name, entry, next } = entryAt(zip, at);
      entries.set(keyOfPath(name), entry);
      at = next;
    }
  } catch (error) {
    throw error instanceof RangeError ? damaged("its list of files is damaged") : error;
  }
  return entries;
}

/** Names come without their prefixes. */
export interface XmlVisitor {
  /** `attribute` is good only during the call. A name such as `:id` takes any prefix. */
  open?(name: string, attribute: (name: string) => string | undefined, parent: string | undefined): void;
  text?(text: string, within: string[]): void;
  close?(name: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function parseXml(xml: Buffer, { open, text, close }: XmlVisitor): void {
  const within: string[] = [];
  let idlePieces = 0;
  const parser = new Parser()
    .on("openTag", (tag, attributes, decode) => {
      idlePieces = 0;
      const name = localName(tag);
      const attribute = (wanted: string): string | undefined => {
        const all = attributes();
        const key = wanted.startsWith(":") ? Object.keys(all).find((one) => one.endsWith(wanted)) : wanted;
        return key && all[key] && decode(all[key]);
      };
      open?.(name, attribute, within.at(-1));
      if (within.push(name) > MOST_DEPTH) throw damaged("its XML is nested too deeply");
    })
    .on("closeTag", () => {
      const name = within.pop() ?? "";
      close?.(name);
    })
    .on("text", (raw, decode) => text?.(decode(raw), within))
    .on("cdata", (raw) => text?.(raw, within))
    .on("error", () => {
      throw damaged("its XML is not well formed");
    });
  const decoder = new TextDecoder(xml[0] === 0xff ? "utf-16le" : "utf-8");
  for (let at = 0; at < xml.length; at += PIECE_BYTES) {
    if (++idlePieces > MOST_PIECES) throw damaged("a tag or a text in it does not end");
    parser.write(decoder.decode(xml.subarray(at, at + PIECE_BYTES), { stream: true }));
  }
  parser.end();
}

export class Archive {
  private readonly entries: Map<string, Entry>;
  private tags = 0;
  /** So far. */
  inflatedBytes = 0;

  constructor(
    private readonly zip: Buffer,
    private readonly mostBytes: number,
  ) {
    this.entries = directoryOf(zip);
  }

  has(path: string): boolean {
    return this.entries.has(keyOfPath(path));
  }

  /** Refuses files that would be too large to read, by their stated sizes. A file is never inflated past its own. */
  admit(paths: string[]): void {
    const size = paths.reduce((sum, path) => sum + (this.entries.get(keyOfPath(path))?.size ?? 0), this.inflatedBytes);
    if (size > this.mostBytes)
      throw overLimit("", `The workbook inflates to ${size} bytes`, this.mostBytes, TOO_LARGE_MEND);
  }

  private inflate(path: string): Buffer {
    const { zip } = this;
    const entry = this.entries.get(keyOfPath(path));
    if (!entry) throw damaged("one of its files is missing");
    this.admit([path]);
    const { method, size, packedSize, offset } = entry;
    this.inflatedBytes += Math.max(size, packedSize);
    let bytes: Buffer;
    try {
      const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
      const packed = zip.subarray(start, start + packedSize);
      bytes = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1, chunkSize: size + 64 });
    } catch {
      throw damaged("a file in it does not inflate to the size that it states");
    }
    if (bytes.length !== size || crc32(bytes) !== entry.checksum) throw damaged("a file in it has been corrupted");
    return bytes;
  }

  /** `before` is told how many cells hold something, before any is parsed. */
  parse(path: string, visitor: XmlVisitor, before?: (cells: number) => void): void {
    const xml = this.inflate(path);
    let [tags, cells] = [0, 0];
    for (let at = 2; at < xml.length; at++) {
      if (xml[at] !== CLOSE) continue;
      tags++;
      if (xml[at - 1] === CELL && xml[at - 2] === SLASH) cells++;
    }
    before?.(cells);
    this.tags += tags;
    if (this.tags > MOST_TAGS) throw overLimit("", `The workbook has ${this.tags} XML tags`, MOST_TAGS, TOO_LARGE_MEND);
    parseXml(xml, visitor);
  }
}
