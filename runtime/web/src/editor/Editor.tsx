import { signal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { repeat } from "../api/repeat";
import { isRefusal, messageOf } from "../api/request";
import { api } from "../api/routes";
import { canChange, online, status, version } from "../state/controller";
import { Dialog, openDialog } from "../ui/Dialog";
import { useSettled } from "../ui/hooks";
import { Select } from "../ui/parts";
import { askToApply } from "./ApplyDialog";
import { buffers, edits, readFile, refresh, type Buffer } from "./buffers";
import { Code } from "./Code";
import { asWarnings, Problems, type Finding } from "./Problems";
import { chosenFile, chosenProgram, programs, runners, shownFile, shownProgram } from "./shown";

const onDisk = signal<string[]>([]);

export function Editor() {
  const name = shownFile.value;
  const buffer = buffers.value.get(name);
  const failure = useDisk(name);
  const faults = programs.value.flatMap(([program, { file, fault }]) => (fault ? { ...fault, message: whose(program, file) + fault.message } : []));
  const checked = useCheck(buffer);
  // A fault's line is one of the text that runs.
  const runs = !buffer?.edited.value && !status.value?.files_differ.includes(name);
  const marked = [...checked, ...(runs ? faults : [])].filter((problem) => problem.file === name);
  const listed = [...checked, ...faults.map((fault) => ({ ...fault, message: `Fault: ${fault.message}` }))];
  return (
    <main class="split">
      <Files current={name} />
      <div class="pane">
        <Toolbar name={name} buffer={buffer} />
        {failure && <p class="banner bad">{failure}</p>}
        {buffer && <Code key={name} buffer={buffer} program={shownProgram.value} problems={marked} />}
        <footer class="findings live">{listed.length > 0 ? <Problems problems={listed} /> : canChange.value && "No problems."}</footer>
      </div>
    </main>
  );
}

/** Names a program if its file does not. */
function whose(program: string, file: string) {
  return programs.value.some(([name, other]) => name !== program && other.file === file) ? `in ${program}: ` : "";
}

/** Keeps the list and the shown file in step with the disk, and returns what stands in the way. */
function useDisk(name: string) {
  const [failure, setFailure] = useState("");
  async function read() {
    onDisk.value = await api.files();
    await refresh(name);
    setFailure("");
  }
  useEffect(() => (online.value ? repeat(2000, read, (error) => setFailure(messageOf(error))) : undefined), [name, online.value, version.value]);
  return online.value && failure;
}

/** Checks the project whenever typing pauses. */
function useCheck(buffer?: Buffer) {
  const [problems, setProblems] = useState<Finding[]>([]);
  const settled = useSettled(edits.value, 300);
  useEffect(() => {
    if (!canChange.value) return;
    async function check(stopped: AbortSignal) {
      const { problems, warnings } = await api.check(settled);
      if (!stopped.aborted) setProblems([...problems, ...asWarnings(warnings)]);
      stop();
    }
    const stop = repeat(2000, check, (error) => isRefusal(error, 429) || setProblems([{ message: `Not checked: ${messageOf(error)}` }]));
    return stop;
  }, [settled, canChange.value, version.value, buffer?.base.value.digest]);
  return problems;
}

function Files({ current }: { current: string }) {
  const edited = edits.value.map((file) => file.name);
  return (
    <nav class="side" aria-label="Files">
      {[...new Set([...onDisk.value, ...edited])].map((name) => (
        <button key={name} aria-current={name === current} onClick={() => (chosenFile.value = name)}>
          {name}
          {edited.includes(name) ? <span class="warn">edited</span> : status.value?.files_differ.includes(name) && <span class="warn">differs</span>}
        </button>
      ))}
    </nav>
  );
}

function Toolbar({ name, buffer }: { name: string; buffer?: Buffer }) {
  return (
    <div class="toolbar">
      <h2>{name}</h2>
      {runners.value.length > 1 && <Select label="Values of" options={runners.value} value={shownProgram.value ?? ""} onChange={(program) => (chosenProgram.value = program)} />}
      <span class="warn">{remark(name, buffer)}</span>
      <button class="end" disabled={!buffer?.edited.value || !canChange.value} onClick={() => askToDiscard(name)}>Discard</button>
      <button class="primary" title="Ctrl+S" disabled={!canChange.value} onClick={askToApply}>Apply…</button>
    </div>
  );
}

function remark(name: string, buffer?: Buffer) {
  if (buffer?.outdated.value) return "The file has changed on disk since your edits began.";
  if (buffer?.edited.value) return "Edited. The values are those of the version that runs.";
  if (status.value?.files_differ.includes(name)) return `This is the file on disk, not version ${version.value}, which runs.`;
}

function askToDiscard(name: string) {
  async function run() {
    const buffer = buffers.value.get(name);
    buffer?.load(await readFile(name).catch(() => buffer.base.value));
  }
  openDialog(<Dialog title={`Discard your edits to ${name}?`} action="Discard" run={run}><p>Ctrl+Z brings them back.</p></Dialog>);
}
