import { effect } from "@preact/signals";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useSize } from "../ui/hooks";
import { bind, type Bound } from "./bindings";
import { now } from "./clock";
import { live, reading } from "./link";
import { flagsOf } from "./look";
import { Flags } from "./Readouts";
import type { Tile } from "./types";

export function Mimic({ tile: { label, mimic } }: { tile: Tile<"mimic"> }) {
  const host = useRef<HTMLDivElement>(null);
  const [{ bound, shape }, setDrawn] = useState({ bound: [] as Bound[], shape: 1 });

  useLayoutEffect(() => {
    const drawing = document.importNode(new DOMParser().parseFromString(mimic.svg, "image/svg+xml").documentElement, true);
    if (!(drawing instanceof SVGSVGElement) || !host.current) throw new Error("The mimic is no SVG.");
    Object.assign(drawing.style, { display: "block", width: "100%", height: "100%" });
    (host.current.shadowRoot ?? host.current.attachShadow({ mode: "open" })).replaceChildren(drawing); // which keeps its ids and styles to itself
    const all = bind(drawing, mimic.bindings ?? []);
    const stops = all.map(({ tag, update }) => effect(() => void update(reading(tag).value)));
    setDrawn({ bound: all, shape: drawing.viewBox.baseVal.width / drawing.viewBox.baseVal.height || 1 });
    return () => stops.forEach((stop) => stop());
  }, [mimic]);

  return (
    <div class={live.value ? "card picture" : "card picture old"}>
      {label && <h2>{label}</h2>}
      {!live.value && <Flags flags={["old"]} />}
      <div class="drawing" style={{ "--shape": shape }}>
        <div ref={host} />
        {live.value && <Marks bound={bound} />}
      </div>
    </div>
  );
}

/** Frames each element whose tag is not simply good, whatever the drawing itself does about it. */
function Marks({ bound }: { bound: Bound[] }) {
  const layer = useRef<HTMLDivElement>(null);
  useSize(layer);
  const marks = marksOf(bound);
  if (marks.length > 0) void now.value; // an element may have glided on since its last reading
  const origin = marks.length > 0 ? layer.current?.getBoundingClientRect() : undefined;
  return (
    <div class="marks" ref={layer}>
      {origin && marks.map(({ flags, box: { x, y, width, height } }) => (
        <div class={flags[0]} style={{ left: `${x - origin.x}px`, top: `${y - origin.y}px`, width: `${width}px`, height: `${height}px` }}>
          <Flags flags={flags} />
        </div>
      ))}
    </div>
  );
}

interface Mark {
  tag: string;
  flags: string[];
  box: DOMRect;
}

const encloses = (a: DOMRect, b: DOMRect) => a.left <= b.left && a.right >= b.right && a.top <= b.top && a.bottom >= b.bottom;

/** Leaves out a mark that lies within another for the same tag, as a tank's text does within the tank. */
function marksOf(bound: Bound[]): Mark[] {
  const all = bound.flatMap(({ element, tag }) => {
    const flags = flagsOf(reading(tag).value, true);
    return flags.length > 0 ? { tag, flags, box: element.getBoundingClientRect() } : [];
  });
  const kept: Mark[] = [];
  for (const mark of all.sort((a, b) => b.box.width - a.box.width)) {
    const isInHiddenGroup = mark.box.width + mark.box.height === 0;
    if (!isInHiddenGroup && !kept.some(({ tag, box }) => tag === mark.tag && encloses(box, mark.box))) kept.push(mark);
  }
  return kept;
}
