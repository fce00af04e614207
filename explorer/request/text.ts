// Places in a request's text.
import stringify from "json-stringify-pretty-compact";
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { pathOf } from "./paths.js";

export interface Span {
  offset: number;
  length: number;
}

/** A message about a place in the text. */
export interface Remark extends Span {
  message: string;
}

export class SyntaxFault extends Error {
  constructor(readonly remark: Remark) {
    super(remark.message);
  }
}

/** The request, without the nulls that the service reads as absent. Throws a `SyntaxFault`. */
export function parseRequest(text: string): unknown {
  try {
    return JSON.parse(text, (_key, value) => value ?? undefined);
  } catch (error) {
    const found: ParseError[] = [];
    parseTree(text, found, { disallowComments: true });
    if (found.length === 0) throw error;
    const [{ offset, length, error: code }] = found;
    const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
    const line = text.slice(0, offset).split("\n").length;
    throw new SyntaxFault({ offset, length, message: `This is not JSON: ${words.toLowerCase()} on line ${line}.` });
  }
}

/** Undefined while the text is not JSON. */
export function requestIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Whether pasted text is a table: several lines with separators, and no part of JSON. */
export function isCells(text: string): boolean {
  const isJson = /^\s*[[{]/.test(text) || /"\s*:/.test(text);
  return !isJson && /\n\s*\S/.test(text.trim()) && /[a-z] *[\t,;]|[a-z]"[\t,;]"/i.test(text);
}

/** Laid out for the editor's width. */
export function textOf(request: unknown): string {
  return stringify(request, { maxLength: 69 });
}

/** An object's members or a list's items. Anything else has none. */
export function entriesOf(node: Node | undefined): [string, Node][] {
  const children = node?.children ?? [];
  if (node?.type === "array") return children.map((item, k) => [String(k), item]);
  return children.flatMap(({ children: [key, value] = [] }): [string, Node][] => (value ? [[key.value, value]] : []));
}

export function itemsOf(node: Node | undefined): Node[] {
  return entriesOf(node).map(([, item]) => item);
}

export function childOf(node: Node | undefined, key: string): Node | undefined {
  return entriesOf(node).findLast(([name]) => name === key)?.[1];
}

/** The field that a JSON Pointer names or, if it is absent, the nearest one around it. */
export function locate(root: Node, pointer: string): Span {
  let node = root;
  for (const key of pathOf(pointer)) {
    const child = childOf(node, key);
    if (!child) break;
    node = child;
  }
  const { offset } = node.parent?.type === "property" ? node.parent : node;
  return { offset, length: node.offset + (node.children ? 1 : node.length) - offset };
}
