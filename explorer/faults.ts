// Why there is no price: lines for the headline, and marks in the editor.
import { parseTree } from "jsonc-parser";
import { messageOf, Refusal } from "./api.js";
import { locate, type Remark, SyntaxFault } from "./request/text.js";
import type { Round } from "./rounds.js";
import type { Problem } from "./types.js";
import { type Child, element } from "./view/dom.js";
import type { Editor } from "./view/editor.js";
import { failureNotice, grouped, more } from "./view/notices.js";

/** Places in the request that get a line and a mark. */
const MOST_PLACES = 10;

const heading = (title: string): HTMLElement => element("h2", "refused", title);

export class Faults {
  constructor(
    private readonly editor: Editor,
    private readonly key: HTMLInputElement,
  ) {}

  /** For a request that got no answer as a whole. */
  ofError(round: Round, text: string, error: unknown): Child[] {
    if (text.trim() === "") return ["Paste a request, drop a table on the page, or pick an example."];
    if (error instanceof SyntaxFault) {
      if (round.isCurrent()) this.editor.mark([error.remark]);
      return [heading("No price"), failureNotice(error.message, " ", this.link("Show", error.remark))];
    }
    if (!(error instanceof Refusal)) return [heading("No price"), failureNotice(messageOf(error))];
    const { problem } = error;
    if (problem.code !== "unauthorized") return [heading(problem.title), ...this.ofProblems(round, text, [problem])];
    if (round.isCurrent()) this.key.ariaInvalid = "true";
    return [heading(problem.title), failureNotice("Enter your key in the Key box, at the top of the page.")];
  }

  /** Marks each place at fault in the editor, and returns a line for each. */
  ofProblems(round: Round, text: string, problems: Problem[]): Child[] {
    const all = grouped(
      problems.flatMap(({ errors }) => errors),
      ({ pointer }) => pointer,
    );
    const root = all.length > 0 ? parseTree(text) : undefined;
    const places = all.slice(0, MOST_PLACES).map((faults) => {
      const [{ pointer }] = faults;
      const [message, ...rest] = new Set(faults.map(({ detail }) => detail));
      return { pointer, message, rest, remark: root && pointer ? { ...locate(root, pointer), message } : undefined };
    });
    if (round.isCurrent()) this.editor.mark(places.flatMap(({ remark }) => remark ?? []));
    return [
      ...places.map(({ pointer, message, rest, remark }) =>
        failureNotice(message, " ", remark && this.link(pointer, remark), more(rest)),
      ),
      all.length > places.length && failureNotice(`And faults in ${all.length - places.length} more places.`),
    ];
  }

  private link(place: string, remark: Remark): HTMLElement {
    const button = element("button", "link", place);
    button.addEventListener("click", () => this.editor.reveal(remark));
    return button;
  }
}
