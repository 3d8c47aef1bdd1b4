import { isRefusal, messageOf, Refusal } from "../api/request";
import { api } from "../api/routes";
import type { Preview, SourceFile } from "../api/types";
import { canChange, version } from "../state/controller";
import { closeDialog, Dialog, openDialog } from "../ui/Dialog";
import { Diff } from "../ui/Diff";
import { useAnswer } from "../ui/hooks";
import { notify } from "../ui/notice";
import { edits, markSaved } from "./buffers";
import { ConflictDialog, findConflicts } from "./ConflictDialog";
import { asWarnings, Problems } from "./Problems";
import { Rehearsal } from "./Rehearsal";
import { offeringReset } from "./ResetDialog";
import { StateReport } from "./StateReport";

export function askToApply() {
  if (canChange.value) openDialog(<ApplyDialog files={edits.value} />);
}

/** Shows what the edits would do, and applies exactly those that it has shown. */
function ApplyDialog({ files }: { files: SourceFile[] }) {
  const { answer, error } = useAnswer(() => api.preview(files), [version.value]);
  const ready = answer !== undefined && (answer.reload.changed || files.length > 0);
  return (
    <Dialog title="Apply to the running controller" wide action="Apply" ready={ready} run={() => apply(files)}>
      {answer ? <Outcome {...answer} files={files} /> : error ? <Obstacle error={error} /> : <p class="muted">Checking…</p>}
    </Dialog>
  );
}

function Outcome({ diff, reload, files }: Preview & { files: SourceFile[] }) {
  if (!reload.changed) return <p>Nothing that runs would change. Any edits are only saved.</p>;
  return (
    <>
      <Diff text={diff} />
      {reload.warnings && <div onClick={closeDialog}><Problems problems={asWarnings(reload.warnings)} /></div>}
      <StateReport {...reload} />
      <Rehearsal files={files} />
    </>
  );
}

function Obstacle({ error }: { error: unknown }) {
  if (!(error instanceof Refusal) || error.problems.length === 0) return <p class="failure">{messageOf(error)}</p>;
  return (
    <>
      <p>The project fails the check, so nothing can be applied.</p>
      <div onClick={closeDialog}><Problems problems={error.problems} /></div>
    </>
  );
}

const apply = (files: SourceFile[]) => offeringReset((reset) => applyResetting(files, reset));

async function applyResetting(files: SourceFile[], reset: string[]) {
  try {
    const { changed, programs } = await api.apply(files, reset);
    const lost = programs?.flatMap((report) => report.lost ?? []) ?? [];
    const notes = programs?.flatMap((report) => report.notes ?? []) ?? [];
    const restarted = programs?.filter((report) => report.fault === "ended").map((report) => report.program) ?? [];
    await markSaved(files);
    if (lost.length > 0) notify(["Applied, but this state was not carried:", ...lost, ...notes].join("\n"), true);
    else if (notes.length > 0) notify(["Applied and saved. Please note:", ...notes].join("\n"), true);
    else if (restarted.length > 0) notify(`Applied and saved. That ended the fault of ${restarted.join(", ")}.`);
    else notify(changed ? "Applied and saved." : "Saved.");
  } catch (error) {
    const conflicts = isRefusal(error, 412) ? await findConflicts(files) : [];
    if (conflicts.length === 0) throw error;
    openDialog(<ConflictDialog key={conflicts} reason={messageOf(error)} files={files} conflicts={conflicts} apply={apply} />);
  }
}
