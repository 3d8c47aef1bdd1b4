import { useState } from "preact/hooks";
import { moment, secondsOf } from "./clock";
import { Grid } from "./Grid";
import { live } from "./link";
import { show } from "./look";
import { usePolled } from "./polled";
import { Flags } from "./Readouts";
import { routes } from "./routes";
import type { Rows, Tile } from "./types";

const MOST = 1000;

export function Log({ tile }: { tile: Tile<"log"> }) {
  const [limit, setLimit] = useState(tile.latest);
  const { answer, failure } = usePolled(1000, (stopped) => routes.log(tile.log, limit, stopped), [limit]);
  return (
    <div class="card list">
      <h2>{tile.label}</h2>
      {(failure || !live.value) && <Flags flags={["old"]} />}
      {failure && live.value && <p class="failure" role="alert">{failure}</p>}
      {answer && (
        <Grid corner="Time" headWidth={5} {...arrange(answer, tile)}>
          {answer.rows.length === 0 && <p class="empty">No rows yet</p>}
          {answer.next !== undefined && limit < MOST && <button onClick={() => setLimit(Math.min(2 * limit + 10, MOST))}>Show earlier ones</button>}
        </Grid>
      )}
    </div>
  );
}

/** Goes by name, since the stored log also has the columns that the project has dropped. */
function arrange(stored: Rows, { columns, decimals }: Tile<"log">) {
  const texts = columns.map(({ name, type }) => {
    const place = stored.columns.findIndex((column) => column.name === name);
    return stored.rows.map(({ values }) => show(values[place] ?? "", type === "real" ? decimals : undefined, true));
  });
  const widthOf = (label: string, cells: string[] = []) => 1 + Math.min(Math.max(0.45 * label.length, ...cells.map((text) => 0.6 * text.length)), 12);
  return {
    columns: columns.map((column, i) => ({ ...column, width: widthOf(column.label, texts[i]) })),
    rows: stored.rows.map(({ id, time }, i) => ({ key: id, head: moment(secondsOf(time)), cells: texts.map((cells) => <div class="cell">{cells[i]}</div>) })),
  };
}
