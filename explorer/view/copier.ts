import { messageOf } from "../api.js";
import { byId } from "./dom.js";

/** What is copied is shown too, as a page on plain HTTP may have no clipboard. */
export class Copier {
  private readonly frame = byId("copy-result");
  private readonly area = byId<HTMLTextAreaElement>("copy-text");

  /** When the button is pressed, copies the text that `make` gives, and shows its remark. */
  offer(button: HTMLElement, make: () => Promise<{ text: string; remark?: string }>): void {
    button.addEventListener("click", async () => {
      this.frame.hidden = false;
      this.area.value = "";
      byId("copied").textContent = await make().then(
        async ({ text, remark = "" }) => `${(await this.copy(text)) ? "Copied" : "Copy this"}. ${remark}`.trim(),
        messageOf,
      );
    });
  }

  hide(): void {
    this.frame.hidden = true;
  }

  private async copy(text: string): Promise<boolean> {
    this.area.value = text;
    this.area.select();
    this.area.scrollTop = 0;
    if (!navigator.clipboard) return document.execCommand("copy");
    return navigator.clipboard.writeText(text).then(
      () => true,
      () => false,
    );
  }
}
