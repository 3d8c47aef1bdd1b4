import { useState } from "preact/hooks";
import { messageOf } from "../api/request";
import { api } from "../api/routes";
import { offeringReset } from "../editor/ResetDialog";
import type { Version } from "../api/types";
import { canChange, online, version as running } from "../state/controller";
import { Dialog, openDialog } from "../ui/Dialog";
import { Diff } from "../ui/Diff";
import { formatTime } from "../ui/format";
import { useAnswer } from "../ui/hooks";
import { notify } from "../ui/notice";

export function History() {
  const [chosen, choose] = useState<number>();
  const { answer: versions = [], error } = useAnswer(api.history, [running.value, online.value]);
  const current = versions.find(({ version }) => version === (chosen ?? running.value));
  return (
    <main class="split history">
      <nav class="side" aria-label="Versions">
        {versions.toReversed().map(({ version, time, who, summary }) => (
          <button key={version} aria-current={version === current?.version} onClick={() => choose(version)}>
            <b>Version {version}</b> {version === running.value && <span class="state good live">runs</span>}
            <small>{formatTime(time)} {who && `· ${who}`}</small>
            <small>{summary}</small>
          </button>
        ))}
      </nav>
      {current ? <Details {...current} /> : <p class="empty">{error ? messageOf(error) : ""}</p>}
    </main>
  );
}

function Details({ version }: Version) {
  const { answer, error } = useAnswer(() => api.version(version), [version]);
  return (
    <div class="pane">
      <div class="toolbar">
        <h2>Version {version}</h2>
        <span class="muted">Its difference from the one that ran before it</span>
        <button class="end" disabled={!canChange.value || version === running.value} onClick={() => askToRollBack(version)}>Roll back</button>
      </div>
      {answer?.diff ? <Diff text={answer.diff} /> : <p class="empty">{error ? messageOf(error) : answer && "No difference."}</p>}
    </div>
  );
}

function askToRollBack(version: number) {
  const run = () => offeringReset((reset) => api.rollBack(version, reset).then(() => notify(`Version ${version} runs.`)));
  openDialog(
    <Dialog title={`Roll back to version ${version}?`} action="Roll back" danger run={run}>
      <p>It takes over between two cycles, and state is carried as in any reload. The files on disk stay as they are.</p>
      <p>A faulted program that it changes runs again.</p>
    </Dialog>,
  );
}
