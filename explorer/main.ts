// Joins the example menu, the editor, the controls and the report.
import { headersFor, messageOf, routeOf } from "./api.js";
import { Report } from "./report.js";
import { curlCommand } from "./request/curl.js";
import { type Example, loadExamples } from "./request/examples.js";
import { parseRequest } from "./request/text.js";
import { inRounds } from "./rounds.js";
import { Controls } from "./view/controls.js";
import { byId, element } from "./view/dom.js";
import { Editor } from "./view/editor.js";

const menu = byId<HTMLSelectElement>("example");
const key = byId<HTMLInputElement>("key");
const copy = byId<HTMLButtonElement>("copy");
const ownRequest = new Option("Your own request", "");
/** What was last typed, which picking an example does not lose. */
let ownText = "";

const editor = new Editor(() => {
  ownRequest.selected = true;
  ownText = editor.text;
  history.replaceState(null, "", location.pathname);
  controls.startFrom(editor.text);
  refresh();
});
const controls = new Controls((text) => {
  editor.text = text;
  refresh();
});
const report = new Report(editor, key);
const askAgain = inRounds((round) => report.run(round));

/** Undefined while the text is not JSON. */
function currentRoute(): string | undefined {
  try {
    return routeOf(parseRequest(editor.text));
  } catch {
    return undefined;
  }
}

function refresh(): void {
  const route = currentRoute();
  byId("route").textContent = route ? `POST /${route}` : "";
  byId("curl").hidden = true;
  copy.disabled = !route;
  key.ariaInvalid = "false";
  report.outdate();
  askAgain();
}

/** The command is shown too, as a page on plain HTTP may have no clipboard. */
async function copyAsCurl(): Promise<string> {
  const area = byId<HTMLTextAreaElement>("command");
  const bearer = key.value.trim();
  byId("curl").hidden = false;
  area.value = "";
  area.value = curlCommand(new URL(currentRoute() as string, location.href).href, headersFor(bearer), editor.text);
  area.select();
  area.scrollTop = 0;
  const isCopied = await (navigator.clipboard?.writeText(area.value).then(
    () => true,
    () => false,
  ) ?? document.execCommand("copy"));
  return `${isCopied ? "Copied" : "Copy this"}${bearer ? ". It holds your key." : "."}`;
}

function offer(examples: Example[]): void {
  for (const label of new Set(examples.map(({ group }) => group))) {
    const options = examples.filter(({ group }) => group === label).map(({ title, name }) => new Option(title, name));
    menu.append(Object.assign(element("optgroup", "", ...options), { label }));
  }
  const named = (name: string): Example | undefined => examples.find((example) => example.name === name);
  const pick = (example: Example | undefined): void => {
    menu.value = example?.name ?? "";
    history.replaceState(null, "", example ? `#${example.name}` : location.pathname);
    editor.text = example?.text ?? ownText;
    controls.startFrom(editor.text);
    refresh();
  };
  const pickLinked = (): void => pick(named(location.hash.slice(1)) ?? examples[0]);
  menu.addEventListener("change", () => pick(named(menu.value)));
  addEventListener("hashchange", pickLinked);
  if (editor.text === "") pickLinked();
}

menu.append(ownRequest);
key.addEventListener("input", refresh);
byId("figures").addEventListener("change", refresh);
copy.addEventListener("click", async () => {
  byId("copied").textContent = await copyAsCurl().catch(messageOf);
});
loadExamples().then(offer, (error) => {
  ownRequest.text = `No examples: ${messageOf(error)}`;
  refresh();
});
