import type { FunctionComponent } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { Alarms } from "./Alarms";
import { Button, Hold } from "./Buttons";
import { Log } from "./Log";
import { Mimic } from "./Mimic";
import { Plot } from "./Plot";
import { Input, Lamp, Value } from "./Readouts";
import { Table } from "./Table";
import { Trend } from "./Trend";
import type { Kind, Page, Tile } from "./types";

const KINDS: { [K in Kind]: FunctionComponent<{ tile: Tile<K> }> } = {
  value: Value,
  lamp: Lamp,
  input: Input,
  button: Button,
  hold: Hold,
  table: Table,
  trend: Trend,
  plot: Plot,
  log: Log,
  alarms: Alarms,
  mimic: Mimic,
};

export function Tiles({ page }: { page: Page }) {
  return (
    <main aria-label={page.title}>
      {page.tiles.map((tile) => (
        <section class={`tile ${tile.kind}-tile`} aria-label={tile.label} style={{ "--width": tile.width, "--height": tile.height }} data-narrow={tile.width <= 4 && tile.height === 1}>
          <Content tile={tile} />
        </section>
      ))}
    </main>
  );
}

/** A tile that fails says so. It neither stands still with its last values, nor takes the others with it. */
function Content<K extends Kind>({ tile }: { tile: Tile<K> }) {
  const [error] = useErrorBoundary(reportError);
  const Shown: FunctionComponent<{ tile: Tile<K> }> | undefined = KINDS[tile.kind];
  if (error || !Shown) return <div class="card"><h2>{tile.label}</h2><p class="failure">This tile cannot be shown. Load the page again.</p></div>;
  return <Shown tile={tile} />;
}
