import { signal } from "@preact/signals";
import { show } from "../state/view";
import { chosenFile, chosenProgram } from "./shown";

/** The line that the editor has yet to go to. */
export const wantedLine = signal<number>();

/** A link to a line in the editor, which then shows the values of the given program. */
export function Place({ file, line, program }: { file?: string; line?: number; program?: string }) {
  function go() {
    chosenFile.value = file;
    chosenProgram.value = program ?? chosenProgram.value;
    wantedLine.value = line;
    show("editor");
  }
  return file ? <button type="button" class="link code" onClick={go}>{line ? `${file}:${line}` : file}</button> : null;
}
