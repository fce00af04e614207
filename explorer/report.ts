// One round: from the request's text to everything that the page shows of it.
import { parseTree } from "jsonc-parser";
import type { Problem } from "../src/index.js";
import { answerTo, problemsOf } from "./answer.js";
import { Api, messageOf, Refusal } from "./api.js";
import { type Figure, type Subject, subjectOf } from "./figures/figure.js";
import { forwards } from "./figures/forwards.js";
import { greeks } from "./figures/greeks.js";
import { hedge } from "./figures/hedge.js";
import { orders } from "./figures/orders.js";
import { scenarios } from "./figures/scenarios.js";
import { smiles } from "./figures/smiles.js";
import { strikes } from "./figures/strikes.js";
import { timeline } from "./figures/timeline.js";
import { trades } from "./figures/trades.js";
import { unknown } from "./figures/unknown.js";
import { headlineOf } from "./headline.js";
import { locate, parseRequest, type Remark, SyntaxFault } from "./request/text.js";
import type { Round } from "./rounds.js";
import { byId, type Child, element } from "./view/dom.js";
import type { Editor } from "./view/editor.js";
import { failureNotice } from "./view/notices.js";
import { count } from "./view/numbers.js";
import { Panel } from "./view/panel.js";

const FIGURES: Figure[] = [unknown, scenarios, trades, forwards, strikes, greeks, smiles, hedge, timeline, orders];
const MOST_FAULTS = 10;

function panelFor({ id, title, choice }: Figure): Panel {
  const section = element("section", "", element("div", "bar", element("h2", "", title), choice?.label));
  Object.assign(section, { id, hidden: true });
  byId("figures").append(section);
  return new Panel(section);
}

function scopeOf({ scope }: Figure, { whole, trade, prices }: Subject): Child {
  if (!scope || !whole || whole.results.length < 2) return undefined;
  const all = whole.total.failed > 0 ? `The ${count(prices.length, "trade")} that priced` : "The whole book";
  return element("p", "scope", scope === "book" ? all : `Trade ${trade.id} alone`);
}

export class Report {
  private readonly headline = new Panel(byId("headline"));
  private readonly panels = new Map(FIGURES.map((figure) => [figure, panelFor(figure)]));

  constructor(
    private readonly editor: Editor,
    private readonly key: HTMLInputElement,
  ) {}

  outdate(): void {
    for (const panel of [this.headline, ...this.panels.values()]) panel.outdate();
  }

  /** Resolves when all but the slow figures are drawn. */
  async run(round: Round): Promise<void> {
    const { text } = this.editor;
    const api = new Api(this.key.value.trim(), round.signal);
    let subject: Subject | undefined;
    let lines: Child[];
    try {
      const answer = await answerTo(api, text, parseRequest(text));
      lines = [...headlineOf(answer), ...this.faults(round, text, problemsOf(answer.whole?.results))];
      subject = subjectOf(api, answer);
    } catch (error) {
      lines = this.refusal(round, text, error);
    }
    this.headline.show(round, () => lines);
    const drawn = FIGURES.map((figure) => this.draw(round, figure, subject));
    await Promise.all(drawn.filter((_, k) => !FIGURES[k].isSlow));
  }

  private async draw(round: Round, figure: Figure, subject: Subject | undefined): Promise<void> {
    const panel = this.panels.get(figure) as Panel;
    try {
      const view = subject && (await figure.load(subject));
      panel.show(round, view && ((width) => [scopeOf(figure, subject), ...view(width)]));
    } catch (error) {
      panel.show(round, () => [failureNotice(`Not drawn. ${messageOf(error)}`)]);
    }
  }

  private refusal(round: Round, text: string, error: unknown): Child[] {
    const heading = (title: string): HTMLElement => element("h2", "refused", title);
    if (text.trim() === "") return ["Paste a request, or pick an example."];
    if (error instanceof SyntaxFault) {
      if (round.isCurrent()) this.editor.mark([error.remark]);
      return [heading("No price"), this.notice("Show", error.remark)];
    }
    if (!(error instanceof Refusal)) return [heading("No price"), failureNotice(messageOf(error))];
    const { problem } = error;
    if (problem.code !== "unauthorized") return [heading(problem.title), ...this.faults(round, text, [problem])];
    if (round.isCurrent()) this.key.ariaInvalid = "true";
    return [heading(problem.title), failureNotice("Enter your key in the Key box, at the top of the page.")];
  }

  /** Marks each fault in the editor, and returns a line for each. */
  private faults(round: Round, text: string, problems: Problem[]): Child[] {
    const distinct = new Map(problems.flatMap(({ errors }) => errors.map((one) => [one.pointer + one.detail, one])));
    const root = distinct.size > 0 ? parseTree(text) : undefined;
    const faults = [...distinct.values()].slice(0, MOST_FAULTS).map(({ pointer, detail }) => ({
      pointer,
      detail,
      remark: root && pointer ? { ...locate(root, pointer), message: detail } : undefined,
    }));
    if (round.isCurrent()) this.editor.mark(faults.flatMap(({ remark }) => remark ?? []));
    return faults.map(({ pointer, detail, remark }) => (remark ? this.notice(pointer, remark) : failureNotice(detail)));
  }

  private notice(place: string, remark: Remark): HTMLElement {
    const button = element("button", "link", place);
    button.addEventListener("click", () => this.editor.reveal(remark));
    return failureNotice(remark.message, " ", button);
  }
}
