// Files and folders that are dropped on the page or chosen in the system's dialog.

import type { ChosenFile } from "../src/input.js";
import { find } from "./dom.js";

const chosen = (file: File): ChosenFile => ({
  path: file.webkitRelativePath || file.name,
  blob: file,
});

export function onFiles(open: (files: Promise<ChosenFile[]>) => void) {
  for (const [button, field] of Object.entries({ "#open": "#files", "#open-folder": "#folder" })) {
    const input = find<HTMLInputElement>(field);
    find(button).onclick = () => input.click();
    input.onchange = () => {
      if (input.files?.length) open(Promise.resolve([...input.files].map(chosen)));
      // Else choosing the same file again would be no change.
      input.value = "";
    };
  }
  const highlight = (isOn: boolean) => document.body.classList.toggle("dropping", isOn);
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
    // The items are gone once this handler returns, so each is asked at once.
    const items = [...event.dataTransfer.items].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesIn(entry) : file ? [chosen(file)] : [];
    });
    open(Promise.all(items).then((files) => files.flat()));
  });
}

async function filesIn(entry: FileSystemEntry): Promise<ChosenFile[]> {
  const path = entry.fullPath.slice(1);
  const waitFor = <T>(ask: (resolve: (value: T) => void, reject: () => void) => void) =>
    new Promise<T>((resolve, reject) =>
      ask(resolve, () => reject(new Error(`${path}: cannot be read`))),
    );
  if (entry.isFile) {
    return [
      {
        path,
        blob: await waitFor<File>((...both) => (entry as FileSystemFileEntry).file(...both)),
      },
    ];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // Each call gives only some of a folder's entries.
  for (let files: ChosenFile[] = []; ; ) {
    const entries = await waitFor<FileSystemEntry[]>((...both) => reader.readEntries(...both));
    if (entries.length === 0) return files;
    files = files.concat(...(await Promise.all(entries.map(filesIn))));
  }
}
