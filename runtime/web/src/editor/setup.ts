import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { SourceFile } from "../api/types";
import { complete } from "./complete";
import { inlineValues } from "./inline";
import { languageOf, LUA } from "./languages";

const completion = autocompletion({ override: [complete], icons: false });

const access = new Compartment();

export const setReadOnly = (readOnly: boolean) => access.reconfigure(EditorState.readOnly.of(readOnly));

export function createState({ name, text }: SourceFile) {
  return EditorState.create({
    doc: text,
    extensions: [
      languageOf(name),
      languageOf(name) === LUA ? completion : [],
      access.of([]),
      inlineValues,
      history(),
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      bracketMatching(),
      indentOnInput(),
      syntaxHighlighting(classHighlighter),
      EditorView.contentAttributes.of({ "aria-label": name }),
      keymap.of([{ key: "Tab", run: acceptCompletion }, indentWithTab, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
    ],
  });
}
