import { messageOf } from "../api/request";
import { api } from "../api/routes";
import type { Reason, Seen } from "../api/types";
import { Place } from "../editor/Place";
import { closeDialog, Dialog, openDialog } from "../ui/Dialog";
import { formatInstant, formatValue } from "../ui/format";
import { useAnswer } from "../ui/hooks";
import { label } from "./search";

export const askWhy = (tag: string) => openDialog(<WhyDialog key={tag} tag={tag} />);

function WhyDialog({ tag }: { tag: string }) {
  const { answer, error } = useAnswer(() => api.why(tag), [tag]);
  return (
    <Dialog title={`Why ${answer ? label(answer.tag, answer.signal) : tag}?`} wide>
      {answer ? <Explanation {...answer} /> : error ? <p class="failure">{messageOf(error)}</p> : <p class="muted">Replaying…</p>}
    </Dialog>
  );
}

function Explanation({ value, quality, cycle, time, text, file, line, program, source, reads, variables }: Reason) {
  return (
    <>
      <p>
        It is <b>{formatValue(value)}</b>{quality !== "good" && ` (${quality})`}
        {cycle > 0 && ` since cycle ${cycle}`}{time && `, at ${formatInstant(time)}`}: {text}.
      </p>
      {file && <p><span onClick={closeDialog}><Place file={file} line={line} program={program} /></span> <span class="code">{source}</span></p>}
      <Values title="Read on the way there" values={reads} />
      <Values title="Variables after that scan" values={variables} />
    </>
  );
}

function Values({ title, values }: { title: string; values?: Seen[] }) {
  if (!values) return null;
  return (
    <table aria-label={title}>
      <thead><tr><th>{title}</th><th>Value</th><th /></tr></thead>
      <tbody>
        {values.map(({ name, signal, value, file, line }) => (
          <tr key={name}>
            <td>{file ? <button type="button" class="link code" title="Why?" onClick={() => askWhy(name)}>{label(name, signal)}</button> : <span class="code">{name}</span>}</td>
            <td>{formatValue(value)}</td>
            <td onClick={closeDialog}><Place file={file} line={line} /></td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
