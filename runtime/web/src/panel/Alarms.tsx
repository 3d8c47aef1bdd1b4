import { computed } from "@preact/signals";
import { useState } from "preact/hooks";
import type { LogEvent, Severity } from "../api/types";
import { count } from "../ui/format";
import { useElapsed } from "../ui/hooks";
import { openDialog } from "../ui/Modal";
import { notifyFailure } from "../ui/notice";
import { moment, secondsOf } from "./clock";
import { live, mayOperate, status } from "./link";
import { panel } from "./pages";
import { usePolled } from "./polled";
import { foremost, PRIORITY, ranked, type Listed } from "./ranking";
import { Flags } from "./Readouts";
import { routes } from "./routes";
import { BOUNCE, Sheet } from "./Sheet";
import type { Tile } from "./types";

const alarms = computed(() => (status.value ? ranked(status.value) : []));

const SHAPES: Record<Severity, string> = { high: "M14 1 27 25H1Z", medium: "M14 1 27 14 14 27 1 14Z", low: "M1 4H27L14 27Z" };
const BASELINES: Record<Severity, number> = { high: 22, medium: 19, low: 17 };

/** Each severity has its own colour, shape and number. */
function Sign({ severity, hollow }: { severity: Severity; hollow?: boolean }) {
  return (
    <svg class={`sign ${hollow ? "hollow" : severity}`} viewBox="0 0 28 28" role="img" aria-label={severity}>
      <path d={SHAPES[severity]} />
      <text x="14" y={BASELINES[severity]}>{PRIORITY[severity]}</text>
    </svg>
  );
}

function Acknowledge({ id }: { id?: number }) {
  const ready = useElapsed(BOUNCE); // or a double tap would also take the next alarm, unseen
  if (!panel.value?.acknowledge || !mayOperate.value) return null;
  return (
    <button type="button" class="acknowledge" disabled={!live.value || !ready} onClick={() => routes.acknowledge(id).catch(notifyFailure)}>
      {id === undefined ? "Acknowledge all" : "Acknowledge"}
    </button>
  );
}

const titled = (message: string, id?: string) => (id ? `${id}: ${message}` : message);

const stateOf = ({ active, acknowledged }: Listed) => `${active ? "" : "cleared, "}${acknowledged ? "" : "not "}acknowledged`;

function Summary({ alarm }: { alarm: Listed }) {
  return (
    <>
      <Sign severity={alarm.severity} hollow={!alarm.active} />
      <span class="words">
        <span class="message">{titled(alarm.message, alarm.alarm_id)}</span>
        <small>{moment(secondsOf(alarm.since))} · {alarm.source} · {alarm.severity} · {stateOf(alarm)}</small>
      </span>
    </>
  );
}

const classOf = (alarm: Listed) => `${alarm.active ? alarm.severity : "cleared"} ${alarm.acknowledged ? "known" : "news"}`;

/** On every page. A tap opens the whole list. */
export function Banner() {
  const all = alarms.value;
  const first = foremost(all);
  const open = () => openDialog(<Sheet title="Alarms" wide><AlarmList history /></Sheet>);
  return (
    <section class={first ? `banner ${classOf(first)}` : "banner"} aria-label="Alarm banner">
      <button class="summary" onClick={open}>
        {first ? <Summary alarm={first} /> : <span class="calm">No alarms</span>}
        {all.length > 1 && <span class="more" title={count(all.length, "alarm")}>+{all.length - 1}</span>}
      </button>
      {first && !first.acknowledged && <Acknowledge key={first.id} id={first.id} />}
    </section>
  );
}

export function Alarms({ tile }: { tile: Tile<"alarms"> }) {
  return <div class="card list"><AlarmList label={tile.label} history={tile.history} /></div>;
}

function AlarmList({ label, history }: { label?: string; history?: boolean }) {
  const [past, showPast] = useState(false);
  const all = alarms.value;
  return (
    <>
      <div class="tools">
        <h2>{label}</h2>
        {!live.value && <Flags flags={["old"]} />}
        {!past && all.some((alarm) => !alarm.acknowledged) && <Acknowledge />}
        {history && (
          <div class="switch">
            <button type="button" aria-pressed={!past} onClick={() => showPast(false)}>Present</button>
            <button type="button" aria-pressed={past} onClick={() => showPast(true)}>History</button>
          </div>
        )}
      </div>
      {past ? <History /> : (
        <ul class="scroller alarms" aria-label="Present alarms">
          {all.map((alarm) => (
            <li key={alarm.id} class={classOf(alarm)}>
              <Summary alarm={alarm} />
              {!alarm.acknowledged && <Acknowledge id={alarm.id} />}
            </li>
          ))}
          {all.length === 0 && live.value && <li class="empty">No alarms</li>}
        </ul>
      )}
    </>
  );
}

const HAPPENINGS: Record<string, string> = { alarm: "raised", "alarm cleared": "cleared", acknowledged: "acknowledged" };
const PAGE = 50;
const KEPT = 10_000;

async function readHistory(stopped: AbortSignal, last = { id: 0, events: [] as LogEvent[] }) {
  const fresh = await routes.events(last.id, stopped);
  const events = [...fresh.filter((event) => event.kind in HAPPENINGS).reverse(), ...last.events].slice(0, KEPT);
  return { id: fresh.at(-1)?.id ?? last.id, events };
}

function History() {
  const { answer, failure } = usePolled(1000, readHistory, []);
  const [shown, setShown] = useState(PAGE);
  return (
    <ul class="scroller alarms" aria-label="Alarm history">
      {failure && <li class="failure" role="alert">{failure}</li>}
      {answer?.events.slice(0, shown).map(({ id, time, kind, source, message, who, severity = "medium", alarm_id }) => (
        <li key={id}>
          <Sign severity={severity} hollow />
          <span class="words">
            <span class="message">{titled(message, alarm_id)}</span>
            <small>{moment(secondsOf(time))} · {source} · {severity} · <b>{HAPPENINGS[kind]}</b>{who && ` by ${who}`}</small>
          </span>
        </li>
      ))}
      {answer?.events.length === 0 && <li class="empty">No alarm has been raised</li>}
      {answer && answer.events.length > shown && <li><button type="button" onClick={() => setShown(shown + PAGE)}>Show earlier ones</button></li>}
    </ul>
  );
}
