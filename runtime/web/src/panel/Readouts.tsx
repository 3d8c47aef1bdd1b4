// The tiles that show one tag.
import type { ComponentChildren } from "preact";
import type { Reading } from "../api/types";
import { formatValue } from "../ui/format";
import { openEntry } from "./Entry";
import { canOperate, live, mayOperate, reading } from "./link";
import { beyond, flagsOf, flagText, fraction, NO_VALUE, numberOf, scaleOf, show, showSetting, valueOf } from "./look";
import type { Pair, Span, Tile } from "./types";

export function Flags({ flags }: { flags: string[] }) {
  return flags.length ? <span class={`flag ${flags[0]}`}>{flagText(flags)}</span> : null;
}

interface Card {
  label: string;
  flags: string[];
  abnormal?: boolean;
  children: ComponentChildren;
}

function Card({ label, flags, abnormal, children }: Card) {
  return (
    <div class={["card", flags[0], abnormal && "abnormal"].filter(Boolean).join(" ")}>
      <h2>{label}</h2>
      <Flags flags={flags} />
      {children}
    </div>
  );
}

/** The style sheet makes long figures smaller, since a number that is cut off is a wrong number. */
function Figure({ text, unit = "", words }: { text: string; unit?: string; words?: boolean }) {
  return (
    <span class={words ? "figure words" : "figure"} style={{ "--length": text.length + unit.length * 0.6 + 1 }}>
      <output aria-live="off">{text}</output>
      {unit && <span class="unit"> {unit}</span>}
    </span>
  );
}

function figureOf(now: Reading | undefined, { tag, decimals }: Tile<"value" | "input">, format: typeof showSetting) {
  const value = valueOf(now);
  return <Figure text={format(value, decimals)} unit={tag.unit} words={typeof value === "string"} />;
}

export function Value({ tile }: { tile: Tile<"value"> }) {
  const now = reading(tile.tag.name).value;
  const [number, scale] = [numberOf(now), scaleOf(tile, tile.tag)];
  const side = beyond(number, tile.limits);
  return (
    <Card label={tile.label} flags={flagsOf(now, live.value)} abnormal={side !== undefined}>
      <div class="line">
        {figureOf(now, tile, show)}
        {side && <span class="beyond">{side === "high" ? "▲" : "▼"} <span>{side === "high" ? "High" : "Low"}</span></span>}
      </div>
      {scale && <Bar value={number} scale={scale} limits={tile.limits} />}
    </Card>
  );
}

/** A pointer on a scale, on which the normal range is the light part. */
function Bar({ value, scale, limits }: { value: number | null; scale: Pair; limits?: Span }) {
  const at = (n: number) => `${100 * fraction(n, scale)}%`;
  const [low, high] = [limits?.low ?? scale[0], limits?.high ?? scale[1]];
  const marks = limits ? [limits.low, limits.high] : scale;
  return (
    <div class="bar" role="meter" aria-valuemin={scale[0]} aria-valuemax={scale[1]} aria-valuenow={value ?? undefined}>
      <div class="normal" style={{ left: at(low), right: `calc(100% - ${at(high)})` }} />
      {marks.map((mark) => mark !== undefined && <span class="mark" style={{ left: at(mark), translate: `-${at(mark)}` }}>{formatValue(mark)}</span>)}
      {value !== null && <div class="pointer" style={{ left: at(value) }} />}
    </div>
  );
}

export function Lamp({ tile }: { tile: Tile<"lamp"> }) {
  const now = reading(tile.tag.name).value;
  const value = valueOf(now);
  const abnormal = value === tile.abnormal;
  const text = value === null ? NO_VALUE : (value ? tile.on : tile.off) || show(Boolean(value));
  return (
    <Card label={tile.label} flags={flagsOf(now, live.value)} abnormal={abnormal}>
      <div class="line lamp-line">
        <span class={`lamp ${value === null ? "unknown" : abnormal ? "alert" : value ? "on" : "off"}`} aria-hidden="true">{value === null ? "?" : abnormal && "!"}</span>
        <Figure text={text} words />
      </div>
    </Card>
  );
}

export function Input({ tile }: { tile: Tile<"input"> }) {
  const { label, tag, confirm } = tile;
  const now = reading(tag.name).value;
  const figure = figureOf(now, tile, showSetting);
  return (
    <Card label={label} flags={flagsOf(now, live.value)}>
      {mayOperate.value ? (
        <button class="line entry" disabled={!canOperate.value} onClick={() => openEntry({ title: label, tag, confirm })}>{figure}</button>
      ) : (
        <div class="line">{figure}</div>
      )}
    </Card>
  );
}
