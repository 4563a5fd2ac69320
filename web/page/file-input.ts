// Files that are dropped on the page or chosen in the system's dialog.

import { find } from "./dom.js";

export function onFiles(open: (files: File[]) => void) {
  const input = find<HTMLInputElement>("#files");
  const highlight = (isOn: boolean) => document.body.classList.toggle("dropping", isOn);
  find("#open").onclick = () => input.click();
  input.onchange = () => {
    if (input.files?.length) open([...input.files]);
    // Else choosing the same file again would be no change.
    input.value = "";
  };
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open([...event.dataTransfer.files]);
  });
}
