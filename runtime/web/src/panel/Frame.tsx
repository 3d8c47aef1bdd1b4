// What is on every page.
import type { FunctionComponent } from "preact";
import { useEffect } from "preact/hooks";
import { SILENCE } from "../api/pulse";
import { logOut, token } from "../api/token";
import { Login } from "../shell/Login";
import { useElapsed } from "../ui/hooks";
import { closeDialog, dialog, openDialog } from "../ui/Modal";
import { Notice } from "../ui/notice";
import { Banner } from "./Alarms";
import { dateOf, moment, now, timeOfDay } from "./clock";
import { canOperate, live, mayOperate, refusal, running, session, status } from "./link";
import { page, pageIndex, panel, turnTo } from "./pages";
import { routes } from "./routes";
import { ask, Sheet } from "./Sheet";
import { Stop } from "./Stop";
import { Tiles } from "./Tiles";
import type { Control } from "./types";

export function Frame() {
  if (!token.value) return <Login />;
  return (
    <div class={live.value ? "frame" : "frame offline"}>
      <header>
        <div class="masthead">
          <Title />
          <Tabs />
          <User />
        </div>
        <Mode />
        {live.value ? <Banner /> : <Lost />}
      </header>
      {page.value && <Tiles key={`${panel.value?.version} ${pageIndex.value}`} page={page.value} />}
      <Notice />
      {dialog.value}
    </div>
  );
}

function Title() {
  const title = panel.value?.title || status.value?.project.split("/").at(-1) || "Takt";
  useEffect(() => void (document.title = title), [title]);
  return (
    <div class="title">
      <h1>{title}</h1>
      {now.value > 0 && <time>{dateOf(now.value)} {timeOfDay(now.value)}</time>}
    </div>
  );
}

const MOST_TABS = 6;

function Tabs() {
  const tabs = (panel.value?.pages ?? []).map(({ title }, i) => (
    <button type="button" aria-current={i === pageIndex.value && "page"} onClick={() => (turnTo(i), closeDialog())}>{title}</button>
  ));
  if (tabs.length <= MOST_TABS) return <nav aria-label="Pages">{tabs}</nav>;
  const fixed = 2;
  return (
    <nav aria-label="Pages">
      {tabs.slice(0, fixed)}
      {tabs[Math.max(pageIndex.value, fixed)]}
      <button class="others" onClick={() => openDialog(<Sheet title="Pages" wide><div class="choices">{tabs}</div></Sheet>)}>More…</button>
    </nav>
  );
}

function User() {
  if (!session.value) return null;
  const { name, role } = session.value;
  const open = () =>
    openDialog(
      <Sheet title={name ? `${name}, ${role}` : `Logged in as ${role}`} buttons={<button type="button" onClick={logOut}>Log out</button>}>
        <p>{role === "viewer" ? "You can look, but not change anything." : "You can change what this panel offers."}</p>
      </Sheet>,
    );
  return (
    <button class="user" title="Who is logged in" onClick={open}>
      <svg viewBox="0 0 20 20" aria-hidden="true"><circle cx="10" cy="6" r="4" /><path d="M2 19a8 7.5 0 0 1 16 0Z" /></svg>
      <span class="words">
        <b>{name ?? role}</b>
        {role === "viewer" ? <small>view only</small> : name && <small>{role}</small>}
      </span>
    </button>
  );
}

const askToStart = () =>
  ask({ title: "Start the programs?", action: "Start", run: routes.start, children: <p>The outputs leave their safe state, and the machine may move.</p> });

const askToReset = () =>
  ask({ title: "Reset the faults?", action: "Reset", run: routes.reset, children: <p>Faulted programs run again, and the machine may move.</p> });

const CONTROLS: Record<Control, FunctionComponent> = {
  start: () => <button disabled={!canOperate.value || running.value} onClick={askToStart}>Start</button>,
  stop: Stop,
  reset: () => <button disabled={!canOperate.value} onClick={askToReset}>Reset</button>,
};

function Mode() {
  if (!status.value) return null;
  const { programs, forces, simulated } = status.value;
  const states = Object.values(programs).map((program) => program.state);
  const state = !live.value ? "Unknown" : !running.value ? "Stopped" : states.includes("faulted") ? "Fault" : states.includes("waiting") ? "Waiting" : "Running";
  const forced = Object.keys(forces).length;
  const offered = mayOperate.value ? (panel.value?.controls ?? []) : [];
  return (
    <section class="mode" aria-label="Controller">
      <div class={`state ${state.toLowerCase()}`}>
        <b>{state}</b>
        {simulated && <small>simulated</small>}
      </div>
      {offered.map((name) => CONTROLS[name]).map((Button) => <Button />)}
      {forced > 0 && <div class="state forces"><b>{forced}</b> <small>forced</small></div>}
    </section>
  );
}

/** Takes the place of the alarm banner, which could only show old alarms. */
function Lost() {
  const overdue = useElapsed(SILENCE);
  const heard = now.peek();
  if (!heard && !overdue) return <section class="banner"><span class="calm">Connecting…</span></section>;
  return (
    <section class="banner lost" role="alert">
      <span class="cross" aria-hidden="true">✕</span>
      <span class="words">
        <span class="message">No connection{heard > 0 && ` since ${moment(heard)}`}</span>
        <small>{refusal.value || "Values are old and controls are off. Trying again…"}</small>
      </span>
    </section>
  );
}
