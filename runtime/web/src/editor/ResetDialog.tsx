import { Refusal } from "../api/request";
import type { Problem } from "../api/types";
import { Dialog, openDialog } from "../ui/Dialog";

type Reload = (reset: string[]) => Promise<unknown>;

/** Runs a reload. If that is refused because state cannot be carried, it offers to reset those variables. */
export async function offeringReset(reload: Reload, reset: string[] = []) {
  try {
    await reload(reset);
  } catch (error) {
    const problems = error instanceof Refusal ? error.problems.filter((p) => p.reset) : [];
    if (problems.length === 0) throw error;
    const names = [...reset, ...problems.flatMap((p) => p.reset ?? [])];
    openDialog(<ResetDialog key={names} problems={problems} names={names} run={() => offeringReset(reload, names)} />);
  }
}

function ResetDialog({ problems, names, run }: { problems: Problem[]; names: string[]; run: () => Promise<unknown> }) {
  return (
    <Dialog title="State cannot be carried" wide action="Reset and apply" danger run={run}>
      <p>Nothing was changed, and the old version runs on.</p>
      {problems.map(({ message }) => <p class="warn">{message}</p>)}
      <p>If you go on, these variables start from their initial values: <b class="code">{names.join(", ")}</b></p>
    </Dialog>
  );
}
