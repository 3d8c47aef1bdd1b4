import type { Spread, Status } from "../api/types";
import { showDevice } from "../devices/Devices";
import { Place } from "../editor/Place";
import { asWarnings, Problems } from "../editor/Problems";
import { status } from "../state/controller";
import { ForceList } from "../tags/forces";
import { formatMicros } from "../ui/format";
import { CounterList, Panel, State } from "../ui/parts";
import { Alarms } from "./Alarms";
import { Events } from "./Events";

export function Overview() {
  const now = status.value;
  if (!now) return <main />;
  return (
    <main class="overview">
      <Timing status={now} />
      <div class="column">
        <Programs status={now} />
        <DeviceList status={now} />
        <Buses status={now} />
        <Panel title="Forces"><ForceList /></Panel>
      </div>
      <div class="column">
        <Alarms status={now} />
        {now.warnings && <Panel title="Warnings"><Problems problems={asWarnings(now.warnings)} /></Panel>}
        <Events />
      </div>
    </main>
  );
}

function Timing({ status }: { status: Status }) {
  const spread = ({ p50, p99, max }: Spread) => [formatMicros(p50), `p99 ${formatMicros(p99)}, max ${formatMicros(max)}`];
  const figures = [
    ["Mode", status.mode, `version ${status.version}`],
    ["Cycle", formatMicros(status.cycle_us), `${status.cycles.toLocaleString("en")} so far`],
    ["Scan time, median", ...spread(status.scan_us)],
    ["Lateness, median", ...spread(status.lateness_us)],
    ["Missed cycles", status.missed.toLocaleString("en"), "since the controller started"],
  ];
  return (
    <dl class="figures">
      {figures.map(([name, figure, detail]) => (
        <div class="panel"><dt>{name}</dt><dd class="figure live">{figure}</dd><dd class="muted live">{detail}</dd></div>
      ))}
    </dl>
  );
}

function Programs({ status }: { status: Status }) {
  const programs = Object.entries(status.programs).sort(([, a], [, b]) => a.order - b.order);
  return (
    <Panel title="Programs">
      <table>
        {programs.map(([name, { state, file, fault, waiting_for, scan_us, budget }]) => (
          <tr key={name}>
            <th>{name}</th>
            <td><State word={state} /></td>
            <td class="fill">
              <Place file={fault?.file ?? file} line={fault?.line} program={name} /> <span class="bad live">{fault?.message}</span>
              {waiting_for && <span class="warn live">waits for {waiting_for.join(", ")}</span>}
              {budget.max > 0 && (
                <div class="muted live" title={`Up to ${budget.max} of ${budget.limit} instructions in a scan`}>
                  scan {scan_us.p50.toFixed(1)} µs, max {scan_us.max.toFixed(1)} µs, {(Math.ceil(budget.max_percent * 10) / 10).toFixed(1)}% of its budget
                </div>
              )}
            </td>
          </tr>
        ))}
      </table>
    </Panel>
  );
}

function DeviceList({ status }: { status: Status }) {
  return (
    <Panel title="Devices">
      <table>
        {Object.entries(status.devices).map(([name, { online, model, bus, address, problem }]) => (
          <tr key={name}>
            <th><button class="link" onClick={() => showDevice(name)}>{name}</button></th>
            <td><State word={online ? "online" : "offline"} /></td>
            <td class="fill">{model} on {bus}, address {address}<div class="bad live">{problem}</div></td>
          </tr>
        ))}
      </table>
    </Panel>
  );
}

function Buses({ status }: { status: Status }) {
  return (
    <Panel title="Buses">
      <table>
        {Object.entries(status.buses).map(([name, { kind, target, counters }]) => (
          <tr key={name}>
            <th>{name}</th>
            <td class="fill">{kind} {target}<CounterList counters={counters} /></td>
          </tr>
        ))}
      </table>
    </Panel>
  );
}
