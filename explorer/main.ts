// Joins the menu, the address, the files, the editor, the controls and the report. The editor's text is what is priced.
import { Address, FILES, type How, OWN, type Place } from "./address.js";
import { headersFor, messageOf, routeOf } from "./api.js";
import { Files } from "./files/files.js";
import { Report, type Source } from "./report.js";
import { curlCommand } from "./request/curl.js";
import { asSent } from "./request/deals.js";
import { type Example, loadExamples } from "./request/examples.js";
import { withTerm } from "./request/terms.js";
import { requestIn, textOf } from "./request/text.js";
import { inRounds } from "./rounds.js";
import { Controls } from "./view/controls.js";
import { Copier } from "./view/copier.js";
import { byId, element } from "./view/dom.js";
import { Editor } from "./view/editor.js";
import { failureNotice } from "./view/notices.js";
import { Terms } from "./view/terms.js";

/** What an address with no name opens. */
const FIRST_EXAMPLE = "producer-book";

const menu = byId<HTMLSelectElement>("example");
const key = byId<HTMLInputElement>("key");
const copyCurl = byId<HTMLButtonElement>("copy");
const ownRequest = new Option("Your own request", OWN);
const address = new Address();
const copier = new Copier();
let examples: Example[] = [];
/** Undefined while a file is being read. */
let source: Omit<Source, "isMoved"> | undefined;

const editor = new Editor(() => {
  address.write({ name: OWN, text: editor.text }, menu.value === OWN ? "edit" : "step");
  menu.value = OWN;
  startFromText();
});
const controls = new Controls((text) => {
  editor.text = text;
  // The files are kept as they are, so that a reload ends a what-if.
  if (menu.value !== FILES) address.write({ name: menu.value, text }, "edit");
  refresh();
});
const terms = new Terms((name, value) => {
  if (menu.value === FILES) return files.setTerm(name, value);
  editor.text = textOf(withTerm(requestIn(controls.anchor), name, value));
  address.write({ name: menu.value, text: editor.text }, "edit");
  startFromText();
});
const files = new Files(key, () => (menu.value === FILES ? startFromFiles() : openFiles("step")));
const report = new Report(editor, key);
const askAgain = inRounds(async (round) => source && report.run(round, { ...source, isMoved: controls.isMoved }));

function refresh(): void {
  const request = requestIn(editor.text);
  byId("route").textContent = request === undefined ? "" : `POST /${routeOf(request)}`;
  byId("damaged").replaceChildren();
  copier.hide();
  copyCurl.disabled = request === undefined;
  key.ariaInvalid = "false";
  report.outdate();
  askAgain();
}

/** For an example, or the user's own request. */
function startFromText(): void {
  source = { kind: menu.value === OWN ? "own" : "sample", needs: [], warnings: [] };
  files.show(false);
  terms.show(requestIn(editor.text));
  controls.startFrom(editor.text);
  refresh();
}

function startFromFiles(): void {
  const { book } = files;
  source = book && { kind: "files", ...book };
  if (book) {
    editor.text = textOf(book.request);
    files.show(true);
    terms.show(book.request, (name) => files.noteOn(name));
    controls.startFrom(editor.text);
  }
  refresh();
}

/** A book leads with its files and totals, and an option with its text. */
function layOut(isBook: boolean): void {
  document.body.classList.toggle("book", isBook);
  editor.setFolded(isBook);
}

function openFiles(how: How): void {
  menu.value = FILES;
  address.write({ name: FILES }, how);
  layOut(true);
  // While the files are read, no control may put the request before them back.
  editor.text = "{}";
  controls.startFrom(editor.text);
  startFromFiles();
}

function openText({ name, text, isDamaged }: Place, how: How): void {
  const named = (wanted: string): Example | undefined => examples.find((one) => one.name === wanted);
  const example = named(name) ?? (text === undefined ? named(FIRST_EXAMPLE) : undefined);
  const shown = text ?? example?.text ?? "";
  menu.value = example?.name ?? OWN;
  layOut(routeOf(requestIn(shown)) === "v1/deals");
  editor.text = shown;
  if (!isDamaged) address.write({ name: menu.value, text }, how);
  startFromText();
  if (isDamaged) byId("damaged").append(failureNotice("The link is damaged or was cut short: ask for it again."));
}

function open(place: Place, how: How): void {
  if (place.name === FILES && place.text === undefined) openFiles(how);
  else openText(place, how);
}

async function start(): Promise<void> {
  try {
    examples = await loadExamples();
  } catch (error) {
    ownRequest.text = `No examples: ${messageOf(error)}`;
  }
  for (const group of new Set(examples.map((one) => one.group))) {
    const options = examples.filter((one) => one.group === group).map(({ title, name }) => new Option(title, name));
    menu.append(Object.assign(element("optgroup", "", ...options), { label: `Examples: ${group}` }));
  }
  const follow = async (): Promise<void> => open(await address.read(), "arrive");
  addEventListener("popstate", follow);
  if (editor.text === "") await follow();
}

menu.append(ownRequest, new Option("Your files", FILES));
menu.addEventListener("change", () =>
  open({ name: menu.value, text: menu.value === OWN ? address.ownText : undefined }, "step"),
);
key.addEventListener("input", () => {
  if (menu.value === FILES) files.retry();
  refresh();
});
byId("figures").addEventListener("change", refresh);
copier.offer(copyCurl, async () => {
  const bearer = key.value.trim();
  const request = requestIn(editor.text);
  const { href } = new URL(routeOf(request), location.href);
  const text = curlCommand(href, headersFor(bearer), asSent(editor.text, request));
  return { text, remark: bearer && "It holds your key." };
});
copier.offer(byId("link"), async () => {
  const text = await address.link(menu.value === FILES ? { name: OWN, text: editor.text } : undefined);
  if (!text) throw new Error("This request is too long for a link: pass it on as a file.");
  return { text, remark: "Whoever has the link can read the request." };
});
void start();
