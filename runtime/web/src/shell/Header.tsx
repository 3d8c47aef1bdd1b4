import { useEffect } from "preact/hooks";
import { logOut } from "../api/token";
import type { Status } from "../api/types";
import { edits } from "../editor/buffers";
import { isEngineer, online, status, tags } from "../state/controller";
import { show, view, VIEWS } from "../state/view";
import { ForceList } from "../tags/forces";
import { Dialog, openDialog } from "../ui/Dialog";
import { count } from "../ui/format";
import { ModeControls } from "./ModeControls";
import { showShortcuts } from "./shortcuts";

export function Header() {
  const now = status.value;
  useEffect(() => void (document.title = now ? `${now.project} · Takt` : "Takt"), [now?.project]);
  return (
    <header class="top">
      <div class="bar">
        <h1>{now?.project ?? "Takt"}</h1>
        {now && <ModeControls status={now} />}
        {now && <Warnings status={now} />}
        <span class={online.value ? "end state good" : "end badge alarm"} role="status">
          {online.value ? "Connected" : now ? "No connection: values are old" : "Connecting…"}
        </span>
      </div>
      <div class="bar">
        <Tabs />
        <span class="end muted">{tags.value.size > 0 && !isEngineer.value && "View only"}</span>
        <button class="quiet" onClick={showShortcuts}>Keys</button>
        <button class="quiet" onClick={logOut}>Log out</button>
      </div>
    </header>
  );
}

function Tabs() {
  return (
    <nav aria-label="Views">
      {VIEWS.map((name, i) => (
        <a href={`#${name}`} aria-current={name === view.value && "page"} title={`Alt+${i + 1}`}>
          {name.charAt(0).toUpperCase() + name.slice(1)}
          {name === "editor" && edits.value.length > 0 && <span class="warn" title="Edits that are not applied"> ●</span>}
        </a>
      ))}
      <a href="panel" target="_blank" title="The operator's panel, in a new tab">Panel</a>
    </nav>
  );
}

function Warnings({ status }: { status: Status }) {
  const forces = Object.keys(status.forces).length;
  const faults = Object.values(status.programs).filter((program) => program.state === "faulted").length;
  const lost = Object.values(status.devices).filter((device) => !device.online).length;
  const alarms = [...status.alarms, ...status.past_alarms].filter((alarm) => !alarm.acknowledged).length;
  const differ = status.files_differ;
  const showForces = () => openDialog(<Dialog title="Forces"><ForceList /></Dialog>);
  return (
    <div class="group live">
      {status.simulated && <span class="badge simulated">simulated</span>}
      {forces > 0 && <button class="badge force" onClick={showForces}>{count(forces, "force")}</button>}
      {faults > 0 && <button class="badge alarm" onClick={() => show("overview")}>{count(faults, "fault")}</button>}
      {alarms > 0 && <button class="badge alarm" onClick={() => show("overview")}>{count(alarms, "new alarm")}</button>}
      {lost > 0 && <button class="badge bad" onClick={() => show("devices")}>{count(lost, "device")} offline</button>}
      {differ.length > 0 && (
        <button class="badge warn" title={differ.join(", ")} onClick={() => show("editor")}>
          {differ.length === 1 ? `${differ[0]} differs` : `${differ.length} files differ`} from what runs
        </button>
      )}
    </div>
  );
}
