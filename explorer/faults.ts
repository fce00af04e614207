// Why there is no price: lines for the headline, and marks in the editor.
import { parseTree } from "jsonc-parser";
import { messageOf, Refusal, routeOf } from "./api.js";
import { locate, type Remark, requestIn, SyntaxFault } from "./request/text.js";
import type { Round } from "./rounds.js";
import type { Problem } from "./types.js";
import { type Child, element } from "./view/dom.js";
import type { Editor } from "./view/editor.js";
import { failureNotice, grouped, more } from "./view/notices.js";
import { adviceOn, placeOf } from "./words.js";

/** Places in the request that get a line and a mark. */
const MOST_PLACES = 10;

/** What is said of one place. `advice` is in the page's own words. */
interface Finding {
  pointer: string;
  advice?: string;
  details: string[];
}

/** A book is told of in its own terms, and what many of its deals lack is said once. */
function findingsOf(request: unknown, problems: Problem[]): Finding[] {
  const all = problems.flatMap((problem) => {
    const advice = routeOf(request) === "v1/deals" ? adviceOn(request, problem) : undefined;
    const [first] = problem.errors;
    // The faults that follow a missing date or rate come of that, and go with it.
    const isAlone = advice && /^\/(market|previous)\/\w+$/.test(first.pointer);
    return (isAlone ? [first] : problem.errors).map((fault) => ({
      ...fault,
      advice: fault.pointer === first.pointer ? advice : undefined,
    }));
  });
  return grouped(all, ({ pointer, advice }) => advice ?? pointer).map((alike) => ({
    ...alike[0],
    details: [...new Set(alike.map(({ detail }) => detail))],
  }));
}

const heading = (title: string): HTMLElement => element("h2", "refused", title);

export class Faults {
  constructor(
    private readonly editor: Editor,
    private readonly key: HTMLInputElement,
  ) {}

  /** For a request that got no answer as a whole. */
  ofError(round: Round, text: string, error: unknown): Child[] {
    if (text.trim() === "") return ["Drop your files on the page, paste a request, or pick an example."];
    if (error instanceof SyntaxFault) {
      if (round.isCurrent()) this.editor.mark([error.remark]);
      return [heading("No price"), failureNotice(error.message, " ", this.link("Show", error.remark))];
    }
    if (!(error instanceof Refusal)) return [heading("No price"), failureNotice(messageOf(error))];
    const { problem } = error;
    if (problem.code !== "unauthorized") return [heading("No price"), ...this.ofProblems(round, text, [problem])];
    if (round.isCurrent()) this.key.ariaInvalid = "true";
    return [heading(problem.title), failureNotice("Enter your key in the Key box, at the top of the page.")];
  }

  /** Marks each place at fault in the editor, and returns a line for each. */
  ofProblems(round: Round, text: string, problems: Problem[]): Child[] {
    if (problems.length === 0) return [];
    const [request, root] = [requestIn(text), parseTree(text)];
    const all = findingsOf(request, problems);
    const places = all.slice(0, MOST_PLACES).map((finding) => {
      const { pointer, advice, details } = finding;
      const remark = root && pointer ? { ...locate(root, pointer), message: advice ?? details[0] } : undefined;
      return { ...finding, remark };
    });
    if (round.isCurrent()) this.editor.mark(places.flatMap(({ remark }) => remark ?? []));
    const nameOf = (pointer: string): string => (routeOf(request) === "v1/deals" ? placeOf(request, pointer) : pointer);
    return [
      ...places.map(({ pointer, advice, details, remark }) =>
        advice
          ? failureNotice(advice, more(details, "Details"))
          : failureNotice(
              remark && this.link(nameOf(pointer), remark),
              remark && ": ",
              details[0],
              more(details.slice(1)),
            ),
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
