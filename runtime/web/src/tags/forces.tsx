import { api } from "../api/routes";
import { canChange, status, tags } from "../state/controller";
import { Dialog, openDialog } from "../ui/Dialog";
import { withUnit } from "../ui/format";
import { label } from "./search";

/** Ending a force can move the machine as much as making one, so it asks too. Without a name, it ends all. */
export function askToRelease(name?: string) {
  openDialog(
    <Dialog key="release" title={`Release ${name ?? "all forces"}?`} action="Release" danger run={() => (name ? api.release(name) : api.releaseAll())}>
      <p>The real value takes over at once, and the machine may move.</p>
    </Dialog>,
  );
}

export function ForceList() {
  const forces = Object.entries(status.value?.forces ?? {});
  if (forces.length === 0) return <p class="empty live">Nothing is forced.</p>;
  const button = (text: string, name?: string) => (
    <button type="button" class="small" disabled={!canChange.value} onClick={() => askToRelease(name)}>{text}</button>
  );
  return (
    <table>
      {forces.map(([name, value]) => (
        <tr key={name}>
          <th class="code">{label(name, status.value?.forced_signals?.[name])}</th>
          <td class="fill"><span class="value forced live">{withUnit(value, tags.value.get(name)?.unit)}</span></td>
          <td class="right">{button("Release", name)}</td>
        </tr>
      ))}
      {forces.length > 1 && <tr><td colSpan={3} class="right">{button("Release all")}</td></tr>}
    </table>
  );
}
