// One round: from the request's text to everything that the page shows of it.

import { priceBook } from "./answers/book.js";
import { dealsAnswer } from "./answers/deals.js";
import { optionsAnswer } from "./answers/options.js";
import { type Answer, LARGE } from "./answers/subject.js";
import { Api, messageOf, routeOf } from "./api.js";
import { Faults } from "./faults.js";
import type { Figure } from "./figures/figure.js";
import { type AnySubject, FIGURES } from "./figures/list.js";
import { linesOf } from "./headline/facts.js";
import { valueAt } from "./request/paths.js";
import { parseRequest } from "./request/text.js";
import type { Round } from "./rounds.js";
import type { DealsRequest, Warning } from "./types.js";
import { byId, type Child, element } from "./view/dom.js";
import type { Editor } from "./view/editor.js";
import { failureNotice } from "./view/notices.js";
import { day } from "./view/numbers.js";
import { Panel } from "./view/panel.js";

/** What the text does not say of itself. */
export interface Source {
  kind: "sample" | "own" | "files";
  /** Whether a control has moved a quote or a strike. */
  isMoved: boolean;
  /** What the files still lack. While there is any, nothing is priced. */
  needs: string[];
  /** From reading the files. */
  warnings: Warning[];
}

function stampOf(request: unknown, { kind, isMoved }: Source, subject?: AnySubject): Child[] {
  const date = valueAt(request, ["market", "valuationDate"]);
  const isQuick = subject?.kind === "deals" && subject.request.quick;
  return [
    date !== undefined && element("strong", "", `Valuation date ${day(date)}`),
    kind === "sample" && element("span", "warned", "Sample data"),
    kind === "files" && element("span", "", "Your files"),
    kind === "files" && isMoved && element("span", "warned", "What if: inputs are moved"),
    isQuick && element("span", "", "Interpolated, within 1 bp of notional"),
  ];
}

function panelFor({ id, title, choices = [] }: Figure<AnySubject>): Panel {
  const bar = element(
    "div",
    "bar",
    element("h2", "", title),
    element("div", "choices", ...choices.map(({ label }) => label)),
  );
  const section = Object.assign(element("section", "", bar), { id, hidden: true });
  byId("figures").append(section);
  return new Panel(section);
}

async function answerTo(api: Api, text: string, request: unknown): Promise<Answer<AnySubject>> {
  const route = routeOf(request);
  if (route === "v1/deals") return dealsAnswer(api, text, request as DealsRequest);
  return optionsAnswer(api, await priceBook(api, route, text, request));
}

export class Report {
  private readonly headline = new Panel(byId("headline"));
  private readonly panels = new Map(FIGURES.map((figure) => [figure, panelFor(figure)]));
  private readonly faults: Faults;

  constructor(
    private readonly editor: Editor,
    private readonly key: HTMLInputElement,
  ) {
    this.faults = new Faults(editor, key);
  }

  outdate(): void {
    for (const panel of [this.headline, ...this.panels.values()]) panel.outdate();
  }

  private async answer(round: Round, source: Source): Promise<{ lines: Child[]; subject?: AnySubject }> {
    const { text } = this.editor;
    if (source.needs.length > 0) {
      const list = element("ul", "needs", ...source.needs.map((need) => element("li", "", need)));
      return { lines: [element("h2", "", "To value your book"), list] };
    }
    try {
      const request = parseRequest(text);
      const api = new Api(this.key.value.trim(), round.signal);
      const { headline, problems, subject } = await answerTo(api, text, request);
      const warnings = [...headline.warnings, ...source.warnings];
      const faults = this.faults.ofProblems(round, text, problems);
      return { lines: linesOf({ ...headline, warnings }, stampOf(request, source, subject), faults), subject };
    } catch (error) {
      return { lines: this.faults.ofError(round, text, error) };
    }
  }

  /** Resolves when the figures that the next round waits for are drawn. */
  async run(round: Round, source: Source): Promise<void> {
    const { lines, subject } = await this.answer(round, source);
    this.headline.show(round, () => lines);
    const isLarge = (subject?.size ?? 0) > LARGE;
    const draw = async (figures: Figure<AnySubject>[]): Promise<void> => {
      const drawn = figures.map((figure) => this.draw(round, figure, subject));
      await Promise.all(drawn.filter((_, k) => !figures[k].isSlow));
    };
    await draw(FIGURES.filter(({ isHeavy }) => !(isLarge && isHeavy)));
    if (isLarge && round.isCurrent()) void draw(FIGURES.filter(({ isHeavy }) => isHeavy));
  }

  private async draw(round: Round, figure: Figure<AnySubject>, subject: AnySubject | undefined): Promise<void> {
    const panel = this.panels.get(figure) as Panel;
    try {
      const view = subject && (await figure.load(subject));
      const scope = figure.scope && subject?.scopes?.[figure.scope];
      panel.show(round, view && ((...frame) => [scope && element("p", "scope", scope), ...view(...frame)]));
    } catch (error) {
      panel.show(round, () => [failureNotice(`Not drawn. ${messageOf(error)}`)]);
    }
  }
}
