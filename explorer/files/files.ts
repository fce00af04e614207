// The user's files: dropped, opened or pasted, and kept until they are removed or the tab is closed.
import { Api } from "../api.js";
import { TERM_NAMES, type TermName, type TermValue, termIn } from "../request/terms.js";
import { isCells } from "../request/text.js";
import { keep, recall } from "../storage.js";
import type { SheetOptions } from "../types.js";
import { byId, element, present } from "../view/dom.js";
import { warningNotice } from "../view/notices.js";
import { Panel, type View } from "../view/panel.js";
import { type Book, bookOf, partOf, type Typed } from "./book.js";
import { load, optionsInWords, read, remember, type UserFile } from "./file.js";
import { contentsOf, reading } from "./reading.js";

const STORED = "files";

export class Files {
  private readonly state = recall<{ files: UserFile[]; typed: Typed }>("tab", STORED) ?? { files: [], typed: {} };
  private readonly list = byId("file-list");
  private readonly panel = new Panel(byId("tables"));
  /** The files whose reading the user has unfolded. */
  private readonly unfolded = new WeakSet<UserFile>();
  private isKept = true;
  private changes: Promise<void> = Promise.resolve();
  private underWay = 0;

  /** `onChange` is called as a change begins, and again when it is done. */
  constructor(
    private readonly key: HTMLInputElement,
    private readonly onChange: () => void,
  ) {
    for (const [id, isPrevious] of [
      ["today", false],
      ["previous", true],
    ] as const) {
      const picker = byId<HTMLInputElement>(`pick-${id}`);
      byId(`add-${id}`).addEventListener("click", () => picker.click());
      picker.addEventListener("change", () => {
        this.add([...(picker.files ?? [])], { isPrevious });
        picker.value = "";
      });
    }
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, (event) => this.onDrag(event));
    addEventListener("paste", (event) => this.onPaste(event));
  }

  /** Undefined while a file is being read. */
  get book(): Book | undefined {
    return this.underWay > 0 ? undefined : bookOf(this.state.files, this.state.typed);
  }

  setTerm(name: TermName, value?: TermValue): void {
    this.state.typed[name] = value;
    this.save();
  }

  /** Which file gives a term, if one does. */
  noteOn(name: TermName): string {
    const giver = this.state.files.find((file) => termIn(partOf(file), name) !== undefined);
    return giver ? `${this.state.typed[name] === undefined ? "from" : "in place of that in"} ${giver.name}` : "";
  }

  /** Reads again those that were not read, as for want of a key. */
  retry(): void {
    const unread = this.state.files.filter(({ part }) => !part);
    if (unread.length > 0) this.change(() => this.read(unread));
  }

  /** Files are listed only while they are what is priced. */
  show(isShown: boolean): void {
    const files = isShown ? this.state.files : [];
    const focused = document.activeElement?.getAttribute("aria-label");
    const unkept = isShown && !this.isKept && warningNotice("These files are too large to keep: a reload loses them.");
    this.list.replaceChildren(...present([...files.map((file) => this.row(file)), unkept]));
    const view: View = (_width, fold) =>
      files.map((file) => reading(file, fold, this.unfolded, (edit) => this.setOptions(file, edit)));
    const round = { signal: new AbortController().signal, isCurrent: () => true };
    this.panel.show(round, files.length > 0 ? view : undefined);
    if (focused && document.activeElement === document.body)
      document.querySelector<HTMLElement>(`[aria-label="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }

  private row(file: UserFile): HTMLElement {
    const role = element("select", "", new Option("This close"), new Option("Last close"));
    role.selectedIndex = Number(file.isPrevious);
    role.ariaLabel = `Which close ${file.name} is for`;
    role.addEventListener("change", () =>
      this.change(() => {
        file.isPrevious = role.selectedIndex === 1;
      }),
    );
    const remove = Object.assign(element("button", "", "×"), { ariaLabel: `Remove ${file.name}`, title: "Remove" });
    remove.addEventListener("click", () =>
      this.change(() => {
        this.state.files = this.state.files.filter((other) => other !== file);
      }),
    );
    const contents = file.part ? element("small", "", contentsOf(file)) : element("small", "refused", "Not read");
    const recalled =
      file.isRecalled && element("small", "", `As last time, ${optionsInWords(file.options).join(", ")}`);
    return element("div", "file", element("span", "", file.name, contents, recalled), role, remove);
  }

  private onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const isPrevious = event.target === byId("add-previous");
    document.body.classList.toggle("dropping", event.type === "dragover");
    document.body.classList.toggle("previous", isPrevious);
    if (event.type === "drop") this.add([...event.dataTransfer.files], { isPrevious });
  }

  private onPaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!isCells(text)) return;
    event.preventDefault();
    let number = 1;
    while (this.state.files.some(({ name }) => name === `Pasted cells ${number}`)) number++;
    this.add([new File([text], `Pasted cells ${number}`)], { isPrevious: false, isPasted: true });
  }

  /** A file takes the place of an earlier one with its name, for the same close. */
  private add(brought: File[], how: Pick<UserFile, "isPrevious" | "isPasted">): void {
    if (brought.length === 0) return;
    this.change(async () => {
      const added = await Promise.all(brought.map((file) => load(file, how)));
      const isReplaced = ({ name, isPrevious }: UserFile): boolean =>
        isPrevious === how.isPrevious && added.some((file) => file.name === name);
      this.state.files = [...this.state.files.filter((file) => !isReplaced(file)), ...added];
      await this.read(added);
    });
  }

  private setOptions(file: UserFile, edit: (options: SheetOptions) => SheetOptions): void {
    this.change(() => {
      Object.assign(file, { options: edit(file.options), isRecalled: false });
      remember(file);
      // Last month's copy of the file may be waiting for the same names.
      const waiting = this.state.files.filter(
        (other) => !other.part && (other.isRecalled || !optionsInWords(other.options)[0]),
      );
      for (const other of waiting) if (other !== file) other.layouts = undefined;
      return this.read([...new Set([file, ...waiting])]);
    });
  }

  /** A rate that a file brings is newer than one that was typed before it, and so is a date. */
  private async read(files: UserFile[]): Promise<void> {
    const api = new Api(this.key.value.trim());
    const unread = files.filter(({ part }) => !part);
    await Promise.all(files.map((file) => read(api, file)));
    for (const name of TERM_NAMES)
      if (unread.some((file) => termIn(partOf(file), name) !== undefined)) this.state.typed[name] = undefined;
  }

  /** One at a time, so that the last change is the one that stands. */
  private change(make: () => void | Promise<void>): void {
    this.underWay++;
    this.panel.outdate();
    this.onChange();
    this.changes = this.changes.then(make).finally(() => {
      this.underWay--;
      this.save();
    });
  }

  private save(): void {
    this.isKept = keep("tab", STORED, this.state);
    this.onChange();
  }
}
