// Draws a trend. uPlot gives the axes, but its lines know neither bands that last nor qualities.
import type uPlot from "uplot";
import { axis, drawLimits, lineWidth, pen, scale, valueAxis, type Options } from "./chart";
import { timeOfDay, wallClock } from "./clock";
import { rem } from "./Grid";
import { show } from "./look";
import { heightOf } from "./samples";
import type { Pair, Point, Tile, TrendPoint } from "./types";

export interface Picture {
  period: Pair;
  /** For each tag of the tile. */
  curves: TrendPoint[][];
}

const wordsOf = (tag: Point) => (tag.type === "bool" ? [show(false), show(true)] : tag.choices);

/** Tags of one unit share a scale. */
const scaleName = (tag: Point) => `y:${wordsOf(tag)?.join() ?? tag.unit ?? ""}`;

export const isFlawed = ({ quality, worst }: TrendPoint) => [quality, worst].some((one) => one === "stale" || one === "bad" || one === "forced");

/** uPlot gets only the corners of each curve, from which it finds the scales. */
export function corners({ period, curves }: Picture, tags: Point[]): uPlot.AlignedData {
  const ends = tags.map((tag, i) => {
    const heights = (curves[i] ?? []).flatMap((point) => [point.least, point.greatest, heightOf(point.value, tag)]).filter((n) => n !== null);
    return heights.length ? [Math.min(...heights), Math.max(...heights)] : [null, null];
  });
  return [period, ...ends];
}

function timeLabel(seconds: number, step: number) {
  const time = timeOfDay(seconds);
  if (step >= 86_400 || (step >= 60 && time === "00:00:00")) return wallClock(seconds).toLocaleDateString("en-GB", { day: "numeric", month: "short" });
  return step < 60 ? time : time.slice(0, 5);
}

/** The tile's limits and range are for its first tag, and for those with the same unit. */
export function options(tile: Tile<"trend">, picture: () => Picture, point: (time?: number) => void): Options {
  const owners = tile.tags.filter((tag, i) => tile.tags.findIndex((other) => scaleName(other) === scaleName(tag)) === i);
  const scales = owners.map((tag, i) => {
    const words = wordsOf(tag);
    return [scaleName(tag), scale(words ? { range: { low: -0.2, high: words.length - 0.8 } } : i === 0 ? tile : {})];
  });
  const axes = owners.map((tag, i) => {
    const words = wordsOf(tag);
    const named: uPlot.Axis = words ? { incrs: [1, 2, 5, 10], values: (_, ticks) => ticks.map((n) => words[n]?.slice(0, 12) ?? "") } : {};
    return valueAxis({ scale: scaleName(tag), side: i % 2 ? 1 : 3, label: tag.unit, stroke: pen(tile.tags.indexOf(tag)).stroke, ...named, ...(i > 0 && { grid: { show: false } }) });
  });
  return {
    tzDate: wallClock,
    padding: [rem() / 2, owners.length > 1 ? 0 : 1.5 * rem(), 0, 0],
    cursor: { y: false, points: { show: false }, drag: { x: false }, bind: { dblclick: () => null } },
    scales: Object.fromEntries(scales),
    axes: [axis({ size: 1.25 * rem(), space: 4.5 * rem(), values: (_, ticks, _axis, _space, step) => ticks.map((tick) => timeLabel(tick, step)) }), ...axes],
    series: [{}, ...tile.tags.map((tag) => ({ scale: scaleName(tag), paths: () => null, points: { show: false } }))],
    hooks: {
      drawAxes: [(plot) => owners[0] && drawLimits(plot, scaleName(owners[0]), tile.limits)],
      draw: [(plot) => tile.tags.forEach((tag, i) => draw(plot, tag, i, picture()))],
      setCursor: [(plot) => point((plot.cursor.left ?? -1) < 0 ? undefined : plot.posToVal(plot.cursor.left ?? 0, "x"))],
    },
  };
}

function draw(plot: uPlot, tag: Point, place: number, { period, curves }: Picture) {
  const { ctx, bbox } = plot;
  const [points, width] = [curves[place] ?? [], lineWidth() * devicePixelRatio];
  const x = (time: number) => plot.valToPos(Math.max(time, period[0]), "x", true);
  const y = (value: number) => plot.valToPos(value, scaleName(tag), true);
  const [band, line, flaws] = [new Path2D(), new Path2D(), new Path2D()];
  let joined = false;
  points.forEach((point, i) => {
    const [left, right] = [x(point.time), x(points[i + 1]?.time ?? period[1])];
    const lasting = Math.max(right - left, width); // or a short peak in a long period would vanish
    if (point.least !== null && point.greatest !== null) band.rect(left, y(point.greatest), lasting, y(point.least) - y(point.greatest));
    if (isFlawed(point)) flaws.rect(left, bbox.top + bbox.height - 3 * width, lasting, 3 * width);
    const height = point.quality === "good" ? heightOf(point.value, tag) : null;
    if (height !== null) {
      if (!joined) line.moveTo(left, y(height));
      else if (tag.type !== "real") line.lineTo(left, y(height)); // a count or a state jumps
      line.lineTo(joined ? right : left + lasting, y(height)); // the value is the last of its step
    }
    joined = height !== null;
  });

  const { stroke, dash } = pen(place);
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.fillStyle = `${stroke}48`;
  ctx.fill(band);
  ctx.fillStyle = getComputedStyle(plot.root).getPropertyValue("--invalid");
  ctx.fill(flaws);
  Object.assign(ctx, { strokeStyle: stroke, lineWidth: width, lineJoin: "round" });
  ctx.setLineDash(dash.map((length) => (length * width) / 2));
  ctx.stroke(line);
  ctx.restore();
}
