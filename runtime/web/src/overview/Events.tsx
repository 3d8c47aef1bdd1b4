import { useEffect, useMemo, useState } from "preact/hooks";
import { repeat } from "../api/repeat";
import { api } from "../api/routes";
import type { LogEvent } from "../api/types";
import { online } from "../state/controller";
import { formatTime } from "../ui/format";
import { Panel } from "../ui/parts";

const TONES: Record<string, string> = { error: "bad", fault: "bad", alarm: "bad", lost: "bad", warning: "warn", force: "warn" };

export function Events() {
  const [events, setEvents] = useState<LogEvent[]>([]);
  useEffect(() => (online.value ? repeat(1000, () => api.events().then(setEvents)) : undefined), [online.value]);
  const rows = useMemo(() => events.toReversed().map((event) => <Row key={event.id} {...event} />), [events]);
  return (
    <Panel title="Events">
      <div class="scroll" tabIndex={0}><table>{rows}</table></div>
    </Panel>
  );
}

function Row({ time, kind, source, message, who, severity, alarm_id, simulated }: LogEvent) {
  return (
    <tr>
      <td class="muted">{formatTime(time)}</td>
      <td class={TONES[kind]}>{kind}{severity && severity !== "medium" && ` (${severity})`}</td>
      <td class="fill"><b>{source}</b> {alarm_id && `${alarm_id}: `}{message} {who && <span class="muted">· {who}</span>} {simulated && <span class="muted">· simulated</span>}</td>
    </tr>
  );
}
