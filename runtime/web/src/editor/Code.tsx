import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { instances, isEngineer, tags } from "../state/controller";
import { useReadings } from "../state/readings";
import type { Buffer } from "./buffers";
import { showValues } from "./inline";
import { findUses } from "./names";
import { wantedLine } from "./Place";
import type { Finding } from "./Problems";
import { setReadOnly } from "./setup";

interface Props {
  buffer: Buffer;
  /** The program whose variables the file declares, if any. */
  program?: string;
  problems: Finding[];
}

export function Code({ buffer, program, problems }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const view = useMemo(() => createView(buffer), []);
  const loads = buffer.loads.value;

  useLayoutEffect(() => {
    box.current?.append(view.dom);
    view.dispatch({ scrollIntoView: true });
    view.focus();
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => void (view.state === buffer.state || view.setState(buffer.state)), [loads]);
  useLayoutEffect(() => view.dispatch({ effects: setReadOnly(!isEngineer.value) }), [isEngineer.value]);
  useEffect(() => view.dispatch(setDiagnostics(view.state, problems.map((p) => diagnostic(view.state.doc, p)))), [JSON.stringify(problems), loads]);
  useEffect(() => goToWantedLine(view), [wantedLine.value]);
  useInlineValues(view, buffer.text.value, program);

  return <div class="source" ref={box} />;
}

function createView(buffer: Buffer) {
  return new EditorView({
    state: buffer.state,
    dispatchTransactions(transactions, view) {
      if (view.state !== buffer.state) return view.setState(buffer.state); // meant for a text that was just replaced
      view.update(transactions);
      buffer.state = view.state;
      if (transactions.some((tr) => tr.docChanged)) buffer.text.value = view.state.doc.toString();
    },
  });
}

const lineAt = (doc: Text, line = 1) => doc.line(Math.max(1, Math.min(line, doc.lines)));

function diagnostic(doc: Text, { line, message, warning }: Finding): Diagnostic {
  const { from, to, text } = lineAt(doc, line);
  return { from: from + Math.max(0, text.search(/\S/)), to, message, severity: warning ? "warning" : "error" };
}

function goToWantedLine(view: EditorView) {
  if (!wantedLine.value) return;
  const { from } = lineAt(view.state.doc, wantedLine.value);
  wantedLine.value = undefined;
  view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
  view.focus();
}

function useInlineValues(view: EditorView, text: string, program?: string) {
  const known = tags.value;
  const own = instances.value[program ?? ""];
  const usesOn = useMemo(() => findUses(text, program, (name) => (known.get(name)?.kind ?? "command") !== "command", own), [text, program, known, own]);
  const uses = new Map(useVisibleLines(view).map((line) => [line, usesOn(line)]));
  const feed = useReadings([...new Set([...uses.values()].flat().map((use) => use.name))].sort());
  useLayoutEffect(() => showValues(view, uses, feed));
}

function useVisibleLines(view: EditorView): number[] {
  const [, setScroll] = useState(0);
  useEffect(() => view.scrollDOM.addEventListener("scroll", () => setScroll(view.scrollDOM.scrollTop)), []);
  const first = view.state.doc.lineAt(view.lineBlockAtHeight(view.scrollDOM.scrollTop).from).number;
  return Array.from({ length: Math.ceil(innerHeight / view.defaultLineHeight) }, (_, i) => first + i);
}
