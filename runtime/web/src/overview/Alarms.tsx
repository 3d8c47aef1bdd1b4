import { api } from "../api/routes";
import type { Alarm, Severity, Status } from "../api/types";
import { canChange } from "../state/controller";
import { formatTime } from "../ui/format";
import { notifyFailure } from "../ui/notice";
import { Panel } from "../ui/parts";

// Each severity has its word and its own shape, for those who cannot tell the colours apart.
const SEVERITIES: Record<Severity, { rank: number; mark: string; tone: string }> = {
  high: { rank: 0, mark: "▲", tone: "bad" },
  medium: { rank: 1, mark: "◆", tone: "warn" },
  low: { rank: 2, mark: "▽", tone: "muted" },
};

const bySeverity = (alarms: Alarm[]) => alarms.toSorted((a, b) => SEVERITIES[a.severity].rank - SEVERITIES[b.severity].rank);

export function Alarms({ status: { alarms, past_alarms } }: { status: Status }) {
  const all = [...bySeverity(alarms), ...bySeverity(past_alarms)];
  return (
    <Panel title="Alarms" tools={all.some((alarm) => !alarm.acknowledged) && <Acknowledge />}>
      {all.length === 0 && <p class="empty live">No alarms.</p>}
      <table>{all.map((alarm) => <Row key={alarm.id} alarm={alarm} active={alarms.includes(alarm)} />)}</table>
    </Panel>
  );
}

function Row({ alarm, active }: { alarm: Alarm; active: boolean }) {
  const { mark, tone } = SEVERITIES[alarm.severity];
  return (
    <tr>
      <td class="muted">{formatTime(alarm.since)}</td>
      <td class={tone}><span aria-hidden="true">{mark}</span>&nbsp;{alarm.severity}</td>
      <td class={active ? "state live bad" : "state live muted"}>{active ? "active" : "cleared"}</td>
      <th>{alarm.source}</th>
      <td class="fill">{alarm.alarm_id && <b>{alarm.alarm_id} </b>}{alarm.message}</td>
      <td class="muted">{alarm.acknowledged ? "acknowledged" : <Acknowledge id={alarm.id} />}</td>
    </tr>
  );
}

function Acknowledge({ id }: { id?: number }) {
  return (
    <button class="small" disabled={!canChange.value} onClick={() => api.acknowledge(id).catch(notifyFailure)}>
      {id === undefined ? "Acknowledge all" : "Acknowledge"}
    </button>
  );
}
