import { spellDate } from "../../src/schema/spellings.js";
import { TERM_NAMES, TERMS, type Term, type TermName, type TermValue, termIn } from "../request/terms.js";
import { byId, element } from "./dom.js";
import { tidy } from "./numbers.js";

function readBox({ kind }: Term, box: HTMLInputElement): TermValue | undefined {
  if (typeof kind === "object") return box.checked ? kind.ticked : undefined;
  if (box.value === "") return undefined;
  return kind === "date" ? box.value : tidy(box.valueAsNumber / (kind === "percent" ? 100 : 1));
}

function fillBox({ kind }: Term, box: HTMLInputElement, value: unknown): void {
  if (typeof kind === "object") box.checked = value === kind.ticked;
  else if (value === undefined || typeof value === "object") box.value = "";
  else if (kind === "date") box.value = spellDate(String(value));
  else box.value = String(tidy(Number(value) * (kind === "percent" ? 100 : 1)));
  box.placeholder = typeof value !== "object" ? "" : Array.isArray(value) ? "a curve" : "by pair";
}

/** A box for each term. */
export class Terms {
  private readonly list = byId("terms");
  private readonly rows = TERM_NAMES.map((name) => this.row(name));

  constructor(private readonly onSet: (name: TermName, value?: TermValue) => void) {}

  private row(name: TermName) {
    const term: Term = TERMS[name];
    const { label, kind } = term;
    const type = typeof kind === "object" ? "checkbox" : kind === "date" ? kind : "number";
    const box = Object.assign(element("input", ""), { type, step: "any" });
    const note = element("small", "");
    const row = element("label", type, element("span", "", label, kind === "percent" && ", %"), box, note);
    box.addEventListener("input", () => this.onSet(name, readBox(term, box)));
    this.list.append(row);
    return { name, term, row, box, note };
  }

  /** `noteOn` says where a term's value is from. Without it, a correlation has its slider and needs no box. */
  show(request: unknown, noteOn?: (name: TermName) => string): void {
    this.list.inert = request === undefined;
    if (this.list.inert) return;
    for (const { name, term, row, box, note } of this.rows) {
      const value = termIn(request, name);
      const isTyping = box === document.activeElement;
      const hasSlider = name === "correlation" && value !== undefined && !noteOn;
      row.hidden = !isTyping && (hasSlider || (value === undefined && !term.suits(request)));
      note.textContent = noteOn?.(name) ?? "";
      if (!isTyping) fillBox(term, box, value);
    }
  }
}
