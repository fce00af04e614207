// A warning as data, and the one place where warnings are grouped and put into words.
import { groupBy } from "../math/groups.js";
import type { Warning } from "./responses.js";

/** Plain data, so that it can pass between threads. */
export interface Notice {
  code: Warning["code"];
  /** What is the matter, and with which asset. Notices with one code and subject differ only in their figures. */
  subject: string;
  /** The input that it is about. Its sentence starts with that, and `words` go on from there. */
  pointer?: string;
  words: string;
  /** Where a smile is read beyond its quotes, and how far those run. Its `words` are only the name: a book has thousands of these, and writes few. */
  beyond?: { x: number; lowest: number; highest: number };
  /** The quotes that a smile is read without: each one's place in its lists, and its strike or delta in words. */
  dropped?: { row: number; quote: string }[];
  /** For what cleaning found in a chain: its rank among those with its code. */
  gravity?: number;
  /** A last sentence, on the notices that it stands for. */
  others?: string;
}

/** A trade may read hundreds of chains, and a book repeats its warnings for each deal and scenario. */
const MOST_OF_A_CODE = 3;
/** These tell of one option, so that each period of a deal would have its own. The first stands for the rest. */
const OF_AN_OPTION: Warning["code"][] = ["smile-extrapolated", "tolerance-not-met", "greeks-imprecise", "contract-gap"];
/** The others tell of a quote, and each is worth reading: up to three years of contracts. */
const MOST_ALIKE = 36;

/** A notice's sentence. A reader of files may name the input in its own way, and a smile's rows by `rowOf`. */
export function detailOf(notice: Notice, input = notice.pointer ?? "", rowOf?: (row: number) => number): string {
  const { words, beyond, dropped, others = "" } = notice;
  if (beyond) {
    const [x, lowest, highest] = [beyond.x, beyond.lowest, beyond.highest].map((figure) => figure.toFixed(2));
    return `The smile of ${words} is read ${x} standard deviations from the forward, and its quotes run from ${lowest} to ${highest}. Past them it goes on in a straight line.${others}`;
  }
  if (!dropped) return input + words + others;
  const named = dropped.map(({ row, quote }) => `${rowOf ? `row ${rowOf(row)}` : row} (${quote})`).join(", ");
  if (rowOf) return `${input} is read without ${named}${words}${others}`;
  return `${input} is read without ${dropped.length > 1 ? "rows" : "row"} ${named}${words} Rows count from 0.${others}`;
}

const sources = new WeakMap<Warning, Notice>();

export function warningOf(notice: Notice): Warning {
  const warning = { code: notice.code, detail: detailOf(notice) };
  if (notice.pointer !== undefined) sources.set(warning, notice);
  return warning;
}

/** What a warning about an input was written from, if that was on this thread. */
export function noticeOf(warning: Warning): Notice | undefined {
  return sources.get(warning);
}

/** The first few of a group. The last of them says how many are left out. */
function firstOf(group: Notice[], most: number, others: (count: number) => string): Notice[] {
  if (group.length <= most) return group;
  return [...group.slice(0, most - 1), { ...group[most - 1], others: others(group.length - most) }];
}

/** Only the gravest few of each code, among the notices that it `limits`. */
function withFew(notices: Notice[], limits: (notice: Notice) => boolean, others: (count: number) => string): Notice[] {
  const groups = groupBy(notices, (notice) => (limits(notice) ? notice.code : notice));
  return [...groups.values()].flatMap((group) =>
    firstOf(
      group.sort((a, b) => (b.gravity ?? 0) - (a.gravity ?? 0)),
      MOST_OF_A_CODE,
      others,
    ),
  );
}

/** A few of each code, for what is said again and again in one answer. Undefined if that is all of them. */
export function briefly(notices: Notice[]): Notice[] | undefined {
  if (notices.length <= MOST_OF_A_CODE) return undefined;
  const few = withFew(
    notices,
    () => true,
    (count) => ` ${count} more with this code are left out here.`,
  );
  return few.length < notices.length ? few : undefined;
}

export function optionWarnings(notices: Notice[]): Warning[] {
  const isFinding = ({ gravity }: Notice): boolean => gravity !== undefined;
  return withFew(notices, isFinding, (count) => ` ${count} more of this kind, none worse, are left out.`).map(
    warningOf,
  );
}

/** The notices of many options. One that they share counts once. */
export class Notices {
  readonly all: Notice[] = [];
  /** By words: the inputs or figures that they have been said of. */
  private readonly said = new Map<string, Set<unknown>>();

  add(notices: Notice[]): void {
    for (const notice of notices) {
      const { words, beyond, pointer } = notice;
      const about = beyond ? Math.round(100 * beyond.x) : pointer;
      const known = this.said.get(words);
      if (known?.has(about)) continue;
      if (known) known.add(about);
      else this.said.set(words, new Set([about]));
      this.all.push(notice);
    }
  }

  /** A few of each code and subject, in the order in which each first came. */
  folded(): Notice[] {
    if (this.all.length <= 1) return this.all;
    const groups = groupBy(this.all, ({ code, subject }) => `${code} ${subject}`);
    return [...groups.values()].flatMap((group) =>
      firstOf(group, OF_AN_OPTION.includes(group[0].code) ? 1 : MOST_ALIKE, (count) => ` (And ${count} more like it.)`),
    );
  }
}
