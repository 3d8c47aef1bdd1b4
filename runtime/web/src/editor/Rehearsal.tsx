import { useState } from "preact/hooks";
import { messageOf } from "../api/request";
import { api } from "../api/routes";
import type { Replayed, SourceFile } from "../api/types";
import { label } from "../tags/search";
import { count, formatInstant } from "../ui/format";
import { useAnswer } from "../ui/hooks";

/** Offers to run the edits against the recorded inputs. */
export function Rehearsal({ files }: { files: SourceFile[] }) {
  const [asked, setAsked] = useState(false);
  return (
    <section aria-label="Replay">
      {asked ? <Answer files={files} /> : <p><button type="button" onClick={() => setAsked(true)}>Try on the last minutes</button></p>}
      <p class="muted">The replay uses the recorded inputs. How the machine would have reacted to other outputs is not modelled.</p>
    </section>
  );
}

function Answer({ files }: { files: SourceFile[] }) {
  const { answer, error } = useAnswer(() => api.rehearse(files), [files]);
  if (answer) return <Differences {...answer} />;
  return error ? <p class="failure">{messageOf(error)}</p> : <p class="muted">Replaying…</p>;
}

function Differences({ cycles, seconds, notes, differences }: Replayed) {
  const stretch = `In the last ${Math.round(seconds)} s (${count(cycles, "cycle")})`;
  return (
    <>
      <p>{stretch}, {differences.length > 0 ? "these would have differed:" : "nothing would have differed."}</p>
      {differences.length > 0 && (
        <table>
          <thead><tr><th>Differs</th><th>First at</th><th>Recorded</th><th>Edited</th></tr></thead>
          <tbody>
            {differences.map((d) => (
              <tr key={d.name}><td class="code">{label(d.name, d.signal)}</td><td>{formatInstant(d.time)}</td><td>{d.recorded}</td><td>{d.edited}</td></tr>
            ))}
          </tbody>
        </table>
      )}
      {notes.map((note) => <p key={note} class="muted">{note}</p>)}
    </>
  );
}
