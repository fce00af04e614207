// Joins the example menu, the address, the editor, the controls and the report.
import { Address, OWN, type Place } from "./address.js";
import { headersFor, messageOf, routeOf } from "./api.js";
import { Report } from "./report.js";
import { curlCommand } from "./request/curl.js";
import { type Example, loadExamples } from "./request/examples.js";
import { inRounds } from "./rounds.js";
import { Tables } from "./tables.js";
import { Controls } from "./view/controls.js";
import { Copier } from "./view/copier.js";
import { byId, element } from "./view/dom.js";
import { Editor } from "./view/editor.js";
import { failureNotice } from "./view/notices.js";

const menu = byId<HTMLSelectElement>("example");
const key = byId<HTMLInputElement>("key");
const copyCurl = byId<HTMLButtonElement>("copy");
const ownRequest = new Option("Your own request", OWN);
const address = new Address();
const copier = new Copier();
let examples: Example[] = [];

const editor = new Editor(() => {
  address.write({ name: OWN, text: editor.text }, menu.value === OWN ? "edit" : "step");
  menu.value = OWN;
  controls.startFrom(editor.text);
  refresh();
});
const controls = new Controls((text) => {
  editor.text = text;
  address.write({ name: menu.value, text }, "edit");
  refresh();
});
const report = new Report(editor, key);
const tables = new Tables(editor, key, (text) => open({ name: OWN, text }, "step"));
const askAgain = inRounds((round) => report.run(round));

/** Undefined while the text is not JSON. */
function currentRoute(): string | undefined {
  try {
    return routeOf(JSON.parse(editor.text));
  } catch {
    return undefined;
  }
}

function refresh(): void {
  const route = currentRoute();
  byId("route").textContent = route ? `POST /${route}` : "";
  byId("damaged").replaceChildren();
  copier.hide();
  copyCurl.disabled = !route;
  key.ariaInvalid = "false";
  report.outdate();
  askAgain();
}

/** A place with no text, and no example of its name, is the first example. */
function open({ name, text, isDamaged }: Place, how: "step" | "arrive"): void {
  const example = examples.find((one) => one.name === name) ?? (text === undefined ? examples[0] : undefined);
  menu.value = example?.name ?? OWN;
  editor.text = text ?? example?.text ?? "";
  if (!isDamaged) address.write({ name: menu.value, text }, how);
  controls.startFrom(editor.text);
  refresh();
  if (isDamaged) byId("damaged").append(failureNotice("The link is damaged or was cut short: ask for it again."));
}

async function start(): Promise<void> {
  try {
    examples = await loadExamples();
  } catch (error) {
    ownRequest.text = `No examples: ${messageOf(error)}`;
  }
  for (const label of new Set(examples.map(({ group }) => group))) {
    const options = examples.filter(({ group }) => group === label).map(({ title, name }) => new Option(title, name));
    menu.append(Object.assign(element("optgroup", "", ...options), { label }));
  }
  const follow = async (): Promise<void> => {
    tables.close();
    open(await address.read(), "arrive");
  };
  addEventListener("popstate", follow);
  if (editor.text === "") await follow();
}

menu.append(ownRequest);
menu.addEventListener("change", () => {
  tables.close();
  open({ name: menu.value, text: menu.value === OWN ? address.ownText : undefined }, "step");
});
key.addEventListener("input", refresh);
byId("figures").addEventListener("change", refresh);
copier.offer(copyCurl, async () => {
  const bearer = key.value.trim();
  const { href } = new URL(currentRoute() as string, location.href);
  return { text: curlCommand(href, headersFor(bearer), editor.text), remark: bearer && "It holds your key." };
});
copier.offer(byId("link"), async () => {
  const text = await address.link();
  if (!text) throw new Error("This request is too long for a link: pass it on as a file.");
  return { text, remark: "Whoever has the link can read the request." };
});
void start();
