import { element } from "./dom.js";

/** A menu that outlives the figure under it, so that it keeps its value and the focus. */
export class Choice {
  private readonly select = element("select", "");
  readonly label: HTMLElement;

  constructor(name: string) {
    this.label = element("label", "choice", name, this.select);
    this.label.hidden = true;
  }

  /** Offers `options`, and returns the index of the one chosen. Other options start again from the first. */
  among(options: string[]): number {
    const offered = Array.from(this.select.options, ({ value }) => value);
    if (JSON.stringify(offered) !== JSON.stringify(options))
      this.select.replaceChildren(...options.map((text) => new Option(text, text)));
    this.label.hidden = options.length < 2;
    return this.select.selectedIndex;
  }
}
