// The warnings of many options, with those that are alike given once.
import type { Warning } from "../../schema/responses.js";

/** A name in quotes, which stays, or a date or a figure. */
const FIGURES = /("(?:[^"\\]|\\.)*")|(?<!\w)-?\d[\d.e+-]*/g;

export class Notices {
  private readonly details = new Set<string>();
  private readonly kinds = new Map<string, { first: Warning; others: number }>();

  add(warnings: Warning[]): void {
    for (const warning of warnings) {
      if (this.details.has(warning.detail)) continue;
      this.details.add(warning.detail);
      const kind = warning.detail.replace(FIGURES, "$1");
      const known = this.kinds.get(kind);
      if (known) known.others++;
      else this.kinds.set(kind, { first: warning, others: 0 });
    }
  }

  list(): Warning[] {
    return Array.from(this.kinds.values(), ({ first: { code, detail }, others }) => ({
      code,
      detail: others === 0 ? detail : `${detail} (And ${others} more like it, with other dates or figures.)`,
    }));
  }
}
