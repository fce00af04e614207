import type { Round } from "../rounds.js";
import { type Child, element, present } from "./dom.js";
import { figure } from "./numbers.js";

/** The rows to draw of a list that may be long and, if it is over `most`, a button that says so and shows the rest. */
export type Fold = <Row>(rows: Row[], most: number, noun: string) => [Row[], Child];

/** Draws at a width in pixels. */
export type View = (width: number, fold: Fold) => Child[];

/** A part of the page that shows answers. It is `aria-busy`, and so faded, unless they are the current request's. */
export class Panel {
  private readonly body = element("div", "body");
  private view: View | undefined;
  private width = 0;
  /** The lists that are shown in full, by their nouns. */
  private readonly unfolded = new Set<string>();

  constructor(readonly section: HTMLElement) {
    section.append(this.body);
    new ResizeObserver(() => this.body.clientWidth !== this.width && requestAnimationFrame(() => this.draw())).observe(
      section,
    );
  }

  private readonly fold: Fold = (rows, most, noun) => {
    if (rows.length <= most) return [rows, undefined];
    const isOpen = this.unfolded.has(noun);
    const button = element(
      "button",
      "fold",
      `Show ${isOpen ? `only ${most} of` : "all"} ${figure(rows.length)} ${noun}`,
    );
    button.name = noun;
    button.addEventListener("click", () => {
      if (!this.unfolded.delete(noun)) this.unfolded.add(noun);
      this.draw();
      this.body.querySelector<HTMLElement>(`button[name="${noun}"]`)?.focus({ preventScroll: !isOpen });
    });
    return [isOpen ? rows : rows.slice(0, most), button];
  };

  private draw(): void {
    this.section.hidden = !this.view;
    this.width = this.body.clientWidth;
    this.body.replaceChildren(...present(this.view?.(this.width, this.fold) ?? []));
  }

  outdate(): void {
    this.section.ariaBusy = "true";
  }

  /** With no view, the panel is empty and hidden. */
  show(round: Round, view: View | undefined): void {
    if (round.signal.aborted) return;
    this.view = view;
    this.draw();
    this.section.ariaBusy = String(!round.isCurrent());
  }
}
