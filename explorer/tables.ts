// Files that are dropped or opened, and cells that are pasted. The service reads each table, and the page shows how.

import { Api, messageOf, Refusal } from "./api.js";
import { joinTables, notFromTables } from "./request/join.js";
import { isCells, parseRequest, textOf } from "./request/text.js";
import type { SheetResponse } from "./types.js";
import { byId, type Child, element } from "./view/dom.js";
import type { Editor } from "./view/editor.js";
import { failureNotice, more, warningNotice } from "./view/notices.js";
import { type Fold, Panel } from "./view/panel.js";
import { reading } from "./view/reading.js";

type Read = { name: string } & ({ sheet: SheetResponse } | { json: string } | { faults: string[] });

async function readFile(api: Api, file: File): Promise<Read> {
  const { name } = file;
  try {
    return /\.json$/i.test(name) ? { name, json: await file.text() } : { name, sheet: await api.sheet(file) };
  } catch (error) {
    return {
      name,
      faults: error instanceof Refusal ? error.problem.errors.map(({ detail }) => detail) : [messageOf(error)],
    };
  }
}

function linesOf(read: Read, fold: Fold): Child[] {
  if ("sheet" in read) return reading(read.name, read.sheet, fold);
  if ("json" in read) return [element("h3", "", `${read.name}: a request`)];
  const [first, ...rest] = read.faults;
  return [
    element("h3", "refused", `${read.name} was not read`),
    failureNotice(first, more(rest, `${rest.length} more`)),
  ];
}

export class Tables {
  private readonly panel = new Panel(byId("tables"));
  private reader = new AbortController();

  /** `onRead` gets the text of the request that the files make. */
  constructor(
    private readonly editor: Editor,
    private readonly key: HTMLInputElement,
    private readonly onRead: (text: string) => void,
  ) {
    const picker = byId<HTMLInputElement>("files");
    byId("open").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      void this.take([...(picker.files ?? [])]);
      picker.value = "";
    });
    byId("close-tables").addEventListener("click", () => this.close());
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, (event) => this.onDrag(event));
    addEventListener("paste", (event) => this.onPaste(event));
  }

  close(): void {
    this.begin().show(undefined);
  }

  /** Drops any reading that is under way. */
  private begin(): { signal: AbortSignal; show(view: Parameters<Panel["show"]>[1]): void } {
    this.reader.abort();
    this.reader = new AbortController();
    const { signal } = this.reader;
    return { signal, show: (view) => this.panel.show({ signal, isCurrent: () => true }, view) };
  }

  private onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") void this.take([...event.dataTransfer.files]);
  }

  private onPaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!isCells(text)) return;
    event.preventDefault();
    void this.take([new File([text], "Pasted cells")]);
  }

  /** All of the files count, or none: half of them would price the new deals on the old curve. */
  private async take(files: File[]): Promise<void> {
    if (files.length === 0) return;
    const { signal, show } = this.begin();
    this.panel.outdate();
    const api = new Api(this.key.value.trim(), signal);
    const reads = await Promise.all(files.map((file) => readFile(api, file)));
    if (signal.aborted) return;
    let verdict: Child;
    try {
      verdict = this.join(reads);
    } catch (error) {
      verdict = failureNotice(element("strong", "", "The request is as it was."), " ", messageOf(error));
    }
    show((_width, fold) => [verdict, ...reads.flatMap((read) => linesOf(read, fold))]);
    this.panel.section.scrollIntoView({ block: "nearest" });
  }

  private join(reads: Read[]): Child {
    if (reads.some((read) => "faults" in read)) throw new Error("Mend the table, and bring it again.");
    const sheets = reads.flatMap((read) => ("sheet" in read ? [read.sheet] : []));
    const requests = reads.flatMap((read) => ("json" in read ? [read.json.replace(/^\uFEFF/, "")] : []));
    if (requests.length > 1) throw new Error("Bring one JSON file at a time.");
    const [text = this.editor.text] = requests;
    const request = sheets.length > 0 && joinTables(parseRequest(text.trim() || "{}"), sheets);
    this.onRead(request ? textOf(request) : text);
    const kept = request && requests.length === 0 ? notFromTables(request, sheets) : [];
    return (
      kept.length > 0 && warningNotice(element("strong", "", "Kept from the request before: "), `${kept.join("; ")}.`)
    );
  }
}
