// Text for a terminal: safe, lined up and wrapped.

/** Control characters, and those that break a line or turn its direction. */
const UNSAFE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
const DOUBLE_WIDTH = /[\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;
const NO_WIDTH = /[\p{Mn}\u200d]/gu;

/** One line of a caller's text, with what a terminal would act on spelt out as JSON spells it. */
export function visible(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function widthOf(text: string): number {
  return [...text.replace(DOUBLE_WIDTH, "  ").replace(NO_WIDTH, "")].length;
}

/** The first row is the header. The columns from `figures` up to `end` are set right, and the rest left. A column with only a header is left out. */
export function lineUp(rows: string[][], figures: number, end = Infinity): string[] {
  const cells = rows.map((row) => row.map(visible));
  const columns = cells[0]
    .map((_, k) => ({ k, width: cells.reduce((most, row) => Math.max(most, widthOf(row[k] ?? "")), 0) }))
    .filter(({ k }) => cells.some((row, at) => at > 0 && row[k]));
  return cells.map((row) =>
    columns
      .map(({ k, width }) => {
        const text = row[k] ?? "";
        const gap = " ".repeat(width - widthOf(text));
        return k < figures || k >= end ? text + gap : gap + text;
      })
      .join("  ")
      .trimEnd(),
  );
}

/** An indented paragraph. `width` is undefined off a terminal, where one line is easier to search. */
export function wrap(text: string, indent: string, width: number | undefined): string[] {
  const lines: string[] = [];
  for (const word of visible(text).split(" ")) {
    const last = lines.length - 1;
    if (last < 0 || (width && widthOf(`${lines[last]} ${word}`) > width)) lines.push(indent + word);
    else lines[last] += ` ${word}`;
  }
  return lines;
}
