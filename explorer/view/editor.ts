import type { Remark } from "../request/text.js";
import { byId, element } from "./dom.js";

/** A browser lays out a text area anew on each change, in about 3 ms for 1,000 letters. A longer text is folded away. */
const MOST_LETTERS = 15_000;

/** The request's text area. A copy of its text lies under it, and carries the marks and the message. */
export class Editor {
  private readonly area = byId<HTMLTextAreaElement>("text");
  private readonly mirror = byId("mirror");
  private readonly frame = byId("editor");
  private readonly unfold = byId("unfold");
  private remarks: Remark[] = [];
  private wasTyped = false;

  constructor(onEdit: () => void) {
    this.area.addEventListener("input", (event) => {
      this.wasTyped = (event as InputEvent).inputType !== "insertFromPaste";
      this.mark([]);
      onEdit();
    });
    this.unfold.addEventListener("click", () => {
      this.setFolded(!this.frame.hidden);
      this.mark(this.remarks);
      this.area.focus({ preventScroll: true });
    });
  }

  /** A byte-order mark reads as a space, which keeps every offset. */
  get text(): string {
    return this.area.value.replace(/^\uFEFF/, " ");
  }

  set text(text: string) {
    if (text.length > MOST_LETTERS) this.setFolded(true);
    this.area.value = text;
    this.wasTyped = false;
    this.mark([]);
  }

  setFolded(isFolded: boolean): void {
    this.frame.hidden = isFolded;
    this.unfold.textContent = isFolded ? "Show the JSON" : "Hide the JSON";
  }

  /** Marks each place, and puts one's message under it. The view stays still for someone who is typing. */
  mark(remarks: Remark[], shown: Remark | undefined = remarks[0]): void {
    const { text } = this;
    this.remarks = remarks;
    this.area.ariaInvalid = String(remarks.length > 0);
    const callout = element("span", "callout", shown?.message);
    callout.addEventListener("click", () => callout.remove());
    const parts: (Node | string)[] = [];
    let end = 0;
    for (const remark of remarks.toSorted((a, b) => a.offset - b.offset)) {
      const start = Math.max(remark.offset, end);
      parts.push(text.slice(end, start));
      end = Math.max(remark.offset + remark.length, end);
      if (end > start) parts.push(element("mark", "", text.slice(start, end)));
      if (remark === shown) parts.push(callout);
    }
    this.mirror.replaceChildren(...parts, `${text.slice(end)}\n`);
    if (shown && !this.wasTyped) this.frame.scrollTop = callout.offsetTop - this.frame.clientHeight / 3;
  }

  /** Goes to a place that is marked now. */
  reveal(remark: Remark): void {
    if (!this.remarks.includes(remark)) return;
    this.setFolded(false);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(remark.offset, remark.offset + remark.length);
    this.wasTyped = false;
    this.mark(this.remarks, remark);
    this.frame.scrollIntoView({ block: "nearest" });
  }
}
