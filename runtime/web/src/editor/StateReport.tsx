import type { Reloaded, Report } from "../api/types";

const FATES = [
  ["lost", "Cannot be carried", "bad"],
  ["dropped", "Dropped", "warn"],
  ["changed", "Changed", "warn"],
  ["moved", "Moved", ""],
  ["added", "Added", ""],
  ["kept", "Kept", "good"],
] as const;

/** What a reload does to the programs' state. */
export function StateReport({ programs, project, panel }: Reloaded) {
  return (
    <table aria-label="State">
      {programs?.map((report) => <Program {...report} />)}
      {project?.map((change) => <tr><th>takt.yaml</th><td class="fill">{change}</td></tr>)}
      {panel && <tr><th>panel.yaml</th><td class="fill">The panel or one of its drawings will be reloaded.</td></tr>}
    </table>
  );
}

function Program(report: Report) {
  return (
    <>
      <tr>
        <th>{report.program}</th>
        <td class="fill">
          will be {report.action}.{" "}
          {report.fault === "ended" && <b class="warn">That ends its fault, and the machine may move.</b>}
          {report.fault === "stays" && "It stays faulted, since its code has not changed."}
        </td>
      </tr>
      {FATES.filter(([fate]) => report[fate]?.length).map(([fate, label, tone]) => (
        <tr><td class={tone}>{label}</td><td class="fill code">{report[fate]?.join(", ")}</td></tr>
      ))}
    </>
  );
}
