import { type Knob, withMoves } from "../request/knob.js";
import { knobsOf } from "../request/knobs.js";
import { requestIn } from "../request/text.js";
import { Choice } from "./choice.js";
import { byId, element } from "./dom.js";
import { grouped } from "./notices.js";
import { tidy } from "./numbers.js";

function input(
  properties: Partial<Pick<HTMLInputElement, "type" | "min" | "max" | "step" | "ariaLabel">>,
): HTMLInputElement {
  return Object.assign(element("input", ""), properties);
}

/** A slider and a box for each knob of the text that was last typed or picked. */
export class Controls {
  private readonly list = byId("knobs");
  private readonly reset = byId<HTMLButtonElement>("reset");
  private readonly moves = new Map<Knob, number>();
  private readonly deal = new Choice("Deal");
  private readonly ofDeal = element("div", "");
  /** A book shows the knobs of one deal at a time. */
  private byDeal: Knob[][] = [];
  /** The text before any move. */
  anchor = "";

  constructor(private readonly onMove: (text: string) => void) {
    this.reset.addEventListener("click", () => {
      this.startFrom(this.anchor);
      onMove(this.anchor);
    });
    this.deal.label.addEventListener("change", () => this.showDeal());
  }

  get isMoved(): boolean {
    return [...this.moves.values()].some((move) => move !== 0);
  }

  /** While the text is not JSON, the controls keep their place, and do nothing. */
  startFrom(text: string): void {
    this.reset.disabled = true;
    this.list.inert = requestIn(text) === undefined;
    if (this.list.inert) return;
    this.anchor = text;
    this.moves.clear();
    const knobs = knobsOf(text);
    this.byDeal = grouped(
      knobs.filter(({ deal }) => deal),
      ({ deal }) => String(deal?.place),
    );
    this.showDeal();
    const rest = knobs.filter(({ deal }) => !deal).map((knob) => this.row(knob));
    this.list.replaceChildren(this.deal.label, this.ofDeal, ...rest);
  }

  private showDeal(): void {
    const knobs = this.byDeal[this.deal.among(this.byDeal.map(([{ deal }]) => deal?.name ?? ""))] ?? [];
    this.ofDeal.replaceChildren(...knobs.map((knob) => this.row(knob)));
  }

  private row(knob: Knob): HTMLElement {
    const { label, note, value, step, down, up, isPercent } = knob;
    const unit = isPercent ? 100 : 1;
    const slider = input({ type: "range", min: String(-down), max: String(up), ariaLabel: label });
    const box = input({ type: "number", step: "any", ariaLabel: `${label}${isPercent ? ", in percent" : ""}` });
    const row = element(
      "div",
      "knob",
      element("span", "", label, note && element("small", "", note)),
      slider,
      box,
      element("span", "", isPercent && "%"),
    );
    const fillBox = (): void => {
      box.value = String(tidy((value + (this.moves.get(knob) ?? 0)) * unit, value));
      slider.ariaValueText = box.value;
    };
    const moveBy = (move: number): void => {
      this.moves.set(knob, move);
      row.classList.toggle("moved", move !== 0);
      this.reset.disabled = false;
      this.onMove(withMoves(this.anchor, this.moves));
    };
    slider.addEventListener("input", () => {
      moveBy(slider.valueAsNumber * step);
      fillBox();
    });
    box.addEventListener("input", () => {
      if (Number.isNaN(box.valueAsNumber)) return;
      const move = box.valueAsNumber / unit - value;
      slider.valueAsNumber = move / step;
      moveBy(move);
    });
    box.addEventListener("blur", fillBox);
    slider.valueAsNumber = (this.moves.get(knob) ?? 0) / step;
    row.classList.toggle("moved", Boolean(this.moves.get(knob)));
    fillBox();
    return row;
  }
}
