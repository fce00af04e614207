// The warnings of many options. One that they share is given once.
import type { Warning } from "../../schema/responses.js";

/** These tell of one option, so that each period would have its own. The first of a kind stands for the rest. */
const OF_AN_OPTION: Warning["code"][] = ["smile-extrapolated", "tolerance-not-met", "greeks-imprecise", "contract-gap"];
/** The others tell of a quote, and each is worth reading: up to three years of contracts. */
const MOST_ALIKE = 36;

export class Notices {
  private readonly details = new Set<string>();
  private readonly kinds = new Map<string, { listed: Warning[]; others: number }>();

  add(warnings: Warning[]): void {
    for (const { code, detail } of warnings) {
      if (this.details.has(detail)) continue;
      this.details.add(detail);
      // Up to its first figure, a detail says what is the matter, and with which asset.
      const key = code + detail.slice(0, detail.search(/[ (]-?\d|$/));
      const kind = this.kinds.get(key) ?? { listed: [], others: 0 };
      this.kinds.set(key, kind);
      if (kind.listed.length < (OF_AN_OPTION.includes(code) ? 1 : MOST_ALIKE)) kind.listed.push({ code, detail });
      else kind.others++;
    }
  }

  list(): Warning[] {
    return [...this.kinds.values()].flatMap(({ listed, others }) => {
      const { code, detail } = listed[listed.length - 1];
      return others === 0 ? listed : listed.with(-1, { code, detail: `${detail} (And ${others} more like it.)` });
    });
  }
}
