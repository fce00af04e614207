import type { Round } from "../rounds.js";
import { type Child, element, present } from "./dom.js";

/** Draws at a width in pixels. */
export type View = (width: number) => Child[];

/** A part of the page that shows answers. It is `aria-busy`, and so faded, unless they are the current request's. */
export class Panel {
  private readonly body = element("div", "body");
  private view: View | undefined;
  private width = 0;

  constructor(readonly section: HTMLElement) {
    section.append(this.body);
    new ResizeObserver(() => this.body.clientWidth !== this.width && requestAnimationFrame(() => this.draw())).observe(
      section,
    );
  }

  private draw(): void {
    this.section.hidden = !this.view;
    this.width = this.body.clientWidth;
    this.body.replaceChildren(...present(this.view?.(this.width) ?? []));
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
