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
        <Grid corner="Time" headWidth={6} {...arrange(answer, tile)}>
          {answer.rows.length === 0 && <p class="empty">No rows yet</p>}
          {answer.next !== undefined && limit < MOST && <button onClick={() => setLimit(Math.min(2 * limit + 10, MOST))}>Show earlier ones</button>}
        </Grid>
      )}
    </div>
  );
}

/** Goes by name, since the stored log also has the columns that the project has dropped. */
function arrange(stored: Rows, { columns }: Tile<"log">) {
  const places = columns.map(({ name }) => stored.columns.findIndex((column) => column.name === name));
  const rows = stored.rows.map(({ id, time, values }) => ({
    key: id,
    head: moment(secondsOf(time)),
    cells: places.map((place) => <div class="cell">{show(values[place] ?? "", undefined, true)}</div>),
  }));
  return { columns, rows };
}
