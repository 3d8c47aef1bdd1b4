import { effect } from "@preact/signals";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { closeDialog, openDialog } from "../ui/Modal";
import { pen, useChart } from "./chart";
import { dateOf, moment, now, timeOfDay } from "./clock";
import { corners, isFlawed, options, type Picture } from "./curves";
import { live, reading } from "./link";
import { flagsOf, showWithUnit, valueOf } from "./look";
import { usePolled } from "./polled";
import { Flags } from "./Readouts";
import { routes } from "./routes";
import { during, gather, pointAt, spanText } from "./samples";
import { Sheet } from "./Sheet";
import type { Pair, Point, Tile, TrendPoint } from "./types";

const DAY = 86_400;
const SPANS = [60, 600, 3600, 8 * 3600, DAY, 7 * DAY, 30 * DAY, 90 * DAY, 365 * DAY];
const POINTS = 600;

/** Without an end, the view follows the clock. */
interface View {
  span: number;
  end?: number;
}

export function Trend({ tile }: { tile: Tile<"trend"> }) {
  const [view, setView] = useState<View>({ span: tile.span_s });
  const [pointed, point] = useState<number>();
  const { picture, failure } = usePicture(tile.tags, view);
  const box = useRef<HTMLDivElement>(null);
  const latest = useRef(picture);
  latest.current = picture;
  useChart(box, () => options(tile, () => latest.current, point), useMemo(() => corners(picture, tile.tags), [picture]));

  const [from, to] = picture.period;
  const isEmpty = picture.curves.length > 0 && picture.curves.every((points) => points.every((one) => one.quality === "off"));
  const old = !live.value || failure !== undefined;
  return (
    <div class={old ? "card picture old" : "card picture"}>
      <div class="tools">
        <h2>{tile.label}</h2>
        <Travel view={view} first={tile.span_s} go={setView} />
      </div>
      {old && <Flags flags={["old"]} />}
      <div class="chart" role="img" aria-label={`Trend over ${spanText(to - from)}`} aria-busy={picture.curves.length === 0} ref={box}>
        {isEmpty && <p class="empty">No values in this period</p>}
      </div>
      {failure && live.value && <p class="failure" role="alert">{failure}</p>}
      <ul class="legend">
        {tile.tags.map((tag, i) => <Key tag={tag} place={i} then={pointed === undefined ? undefined : (pointAt(picture.curves[i] ?? [], pointed) ?? null)} />)}
        {picture.curves.some((points) => points.some(isFlawed)) && <li><svg><rect width="100%" height="100%" fill="var(--invalid)" /></svg>stale, bad or forced</li>}
        <li class="period">{pointed === undefined ? picture.curves.length > 0 && periodText(picture.period) : `At ${moment(pointed)}`}</li>
      </ul>
    </div>
  );
}

function periodText([from, to]: Pair) {
  const inFull = (time: number) => `${dateOf(time)} ${timeOfDay(time).slice(0, 5)}`;
  return dateOf(from) === dateOf(to) ? `${moment(from)} to ${timeOfDay(to)}` : `${inFull(from)} to ${inFull(to)}`;
}

function usePicture(tags: Point[], { span, end }: View) {
  const gathered = useMemo(() => tags.map((): TrendPoint[] => []), [tags]);
  useEffect(
    () => effect(() => tags.forEach((tag, i) => tag.archived || gather(gathered[i] ?? [], now.value, live.value ? reading(tag.name).value : undefined, tag))),
    [tags],
  );

  async function ask(stopped: AbortSignal): Promise<Picture> {
    const to = end ?? now.peek();
    const period: Pair = [Math.max(to - span, 0), to];
    const names = tags.filter((tag) => tag.archived).map((tag) => tag.name);
    const stored = names.length ? (await routes.archive(names, period, POINTS, stopped)).tags : [];
    const curves = tags.map((tag, i) => stored.find(({ name }) => name === tag.name)?.points ?? during(gathered[i] ?? [], period));
    return { period, curves };
  }

  const pause = 1000 * Math.min(Math.max(span / POINTS, 1), 30); // about the time of one point
  const { answer, failure } = usePolled(pause, ask, [span, end]);
  const blank = useMemo((): Picture => ({ period: [now.peek() - span, now.peek()], curves: [] }), []);
  return { picture: answer ?? blank, failure };
}

function Travel({ view, first, go }: { view: View; first: number; go: (view: View) => void }) {
  function shift(direction: number) {
    const end = (view.end ?? now.peek()) + direction * Math.ceil(view.span / 2);
    go({ ...view, end: end < now.peek() ? Math.max(end, view.span) : undefined });
  }
  const choose = () =>
    openDialog(
      <Sheet title="How much time to show">
        <div class="choices">
          {[...new Set([...SPANS, first])].sort((a, b) => a - b).map((span) => (
            <button type="button" aria-pressed={span === view.span} onClick={() => (go({ ...view, span }), closeDialog())}>{spanText(span)}</button>
          ))}
        </div>
      </Sheet>,
    );
  const [off, following] = [!live.value, view.end === undefined];
  return (
    <>
      <div class="switch">
        <button aria-label="Earlier" disabled={off} onClick={() => shift(-1)}>◀&#xfe0e;</button>
        <button class="span" title="How much time to show" disabled={off} onClick={choose}>{spanText(view.span)}</button>
        <button aria-label="Later" disabled={off || following} onClick={() => shift(1)}>▶&#xfe0e;</button>
      </div>
      <button aria-pressed={following} disabled={off} onClick={() => go({ span: view.span })}>Now</button>
    </>
  );
}

/** Has the present value, or that of the time that is pointed at, which is null if there is none. */
function Key({ tag, place, then }: { tag: Point; place: number; then?: TrendPoint | null }) {
  const { stroke, dash } = pen(place);
  const present = reading(tag.name).value;
  const flags = then === undefined ? flagsOf(present, live.value) : then?.quality === "forced" ? (["forced"] as ReturnType<typeof flagsOf>) : [];
  const value = then === undefined ? valueOf(present) : then?.quality === "good" || then?.quality === "forced" ? then.value : null;
  const spread = then && tag.type !== "bool" && then.least !== then.greatest && `(${showWithUnit(then.least)} to ${showWithUnit(then.greatest)})`;
  return (
    <li class={flags[0]}>
      <svg viewBox="0 0 24 8"><path d="M0 4H24" stroke={stroke} stroke-width="2" stroke-dasharray={dash.join(" ")} /></svg>
      {tag.label} <output aria-live="off">{showWithUnit(value, tag.unit)}</output> {spread}
      {live.value && <Flags flags={flags} />}
    </li>
  );
}
