// An input of a request that a control can move. A move rewrites the text, so the text is always what is priced.
import type { Node } from "jsonc-parser";
import { tidy } from "../view/numbers.js";
import type { Span } from "./text.js";

export interface Quote extends Span {
  value: number;
  /** How far it goes when its knob goes by 1. Default 1. */
  gearing?: number;
}

export interface Knob {
  label: string;
  /** What a user would not guess of it. */
  note?: string;
  /** The deal whose strike it is, and where that stands in the book. */
  deal?: { place: number; name: string };
  /** What its control shows before a move. */
  value: number;
  quotes: Quote[];
  isPercent?: boolean;
  step: number;
  /** The slider's reach, in steps. */
  down: number;
  up: number;
}

export const STEPS = 60;

/** The service reads a decimal in a string as a number. */
export function quotesOf(nodes: (Node | undefined)[]): Quote[] {
  return nodes.flatMap((node) => {
    const isNumeric =
      node?.type === "number" || (node?.type === "string" && /^\s*[-+.\d][-+.\deE]*\s*$/.test(node.value));
    const value = Number(node?.value);
    return node && isNumeric && Number.isFinite(value) ? [{ offset: node.offset, length: node.length, value }] : [];
  });
}

/**
 * It shows the first quote, and moves them all by the same amount. With no quotes there is no knob. The slider keeps
 * every quote from `least` to `most`, and goes `reach` steps at most.
 */
export function knob(
  label: string,
  quotes: Quote[],
  step: number,
  { least = -Infinity, most = Infinity, reach = STEPS } = {},
): Knob[] {
  if (quotes.length === 0) return [];
  const [{ value }] = quotes;
  const room = (gap: (value: number) => number): number =>
    quotes.reduce((steps, one) => Math.max(Math.min(steps, Math.floor(gap(one.value) / step + 1e-9)), 0), reach);
  const note = quotes.some((one) => one.value !== value) ? `${quotes.length} quotes move together` : undefined;
  return [{ label, note, value, quotes, step, down: room((one) => one - least), up: room((one) => most - one) }];
}

/** The text that the knobs were found in, with each one's move made. Two knobs may move one quote. */
export function withMoves(text: string, moves: Map<Knob, number>): string {
  const edits = new Map<number, Quote & { move: number }>();
  for (const [{ quotes }, move] of moves)
    for (const quote of quotes)
      edits.set(quote.offset, { ...quote, move: (edits.get(quote.offset)?.move ?? 0) + move * (quote.gearing ?? 1) });
  let end = 0;
  const parts = [...edits.values()]
    .filter(({ move }) => move !== 0)
    .sort((a, b) => a.offset - b.offset)
    .map(({ offset, length, value, move }) => {
      const before = text.slice(end, offset);
      end = offset + length;
      return before + tidy(value + move, value);
    });
  return parts.join("") + text.slice(end);
}
