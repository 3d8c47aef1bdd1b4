// What a tag does to an element of a mimic.
import type { Reading, Scalar } from "../api/types";
import { fraction, numberOf, showWithUnit, valueOf } from "./look";
import type { Binding, Case } from "./types";

export function holds({ is, value: other }: Case, value: Scalar): boolean {
  if (value === null || other === null) return false;
  return { "=": value === other, "!=": value !== other, "<": value < other, "<=": value <= other, ">": value > other, ">=": value >= other }[is];
}

const caseOf = ({ cases }: Binding, reading?: Reading) => cases?.find((one) => holds(one, valueOf(reading)));

/** How far a tag is through the binding's range. */
const progress = ({ from = [0, 1] }: Binding, reading?: Reading) => fraction(numberOf(reading) ?? from[0], from);

function mapped(binding: Binding, reading?: Reading) {
  const [first, last] = binding.to ?? [0, 1];
  return first + progress(binding, reading) * (last - first);
}

type Effect = (element: SVGElement, binding: Binding) => (reading?: Reading) => void;

const text: Effect = (element, binding) => {
  const [line = element, ...others] = element.querySelectorAll("tspan"); // a drawing program puts the place and the font there
  for (const other of others) other.remove();
  return (reading) => {
    line.textContent = caseOf(binding, reading)?.then ?? showWithUnit(valueOf(reading), binding.tag.unit, binding.decimals);
  };
};

const paint: Effect = ({ style }, binding) => {
  const drawn = style.getPropertyValue(binding.kind);
  return (reading) => style.setProperty(binding.kind, caseOf(binding, reading)?.then ?? drawn);
};

/** Without a good value, nobody can say that the element should be hidden. So it shows faintly, and gets its mark. */
const visible: Effect = ({ style }, binding) => {
  const drawn = style.opacity;
  return (reading) => {
    const shown = binding.cases?.length ? caseOf(binding, reading) !== undefined : Boolean(valueOf(reading));
    const doubtful = reading !== undefined && (reading.quality !== "good" || reading.forced || reading.unconfirmed);
    style.display = shown || doubtful ? "inline" : "none";
    style.opacity = shown ? drawn : "0.2";
  };
};

const CUT_SIDES = ["up", "right", "down", "left"];

const level: Effect = (element, binding) => {
  const { style } = wrap(element);
  return (reading) => {
    const cut = `${100 * (1 - progress(binding, reading))}%`;
    style.clipPath = `inset(${CUT_SIDES.map((side) => (side === (binding.direction ?? "up") ? cut : "-2px")).join(" ")}) fill-box`;
  };
};

const move: Effect = (element, binding) => {
  const { style } = wrap(element);
  style.transition = "transform 0.1s linear"; // the time between two readings
  return (reading) => (style.transform = `translate${binding.kind.toUpperCase()}(${mapped(binding, reading)}px)`);
};

const rotate: Effect = (element, binding) => {
  const { style } = wrap(element);
  style.transformBox = binding.around ? "view-box" : "fill-box";
  style.transformOrigin = binding.around?.map((n) => `${n}px`).join(" ") ?? "center";
  return (reading) => (style.transform = `rotate(${mapped(binding, reading)}deg)`);
};

/** Puts a group around an element, so that its own transform and clip path stay as drawn. */
function wrap(element: SVGElement): SVGElement {
  if (!element.parentElement?.matches("svg, g, a, symbol")) return element;
  const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
  element.replaceWith(group);
  group.append(element);
  return group;
}

/** In this order, an element is first cut, then turned, and then moved. */
const EFFECTS: Record<Binding["kind"], Effect> = { x: move, y: move, rotate, level, visible, text, fill: paint, stroke: paint };

export interface Bound {
  element: SVGElement;
  tag: string;
  update: (reading?: Reading) => void;
}

export function bind(drawing: Element, bindings: Binding[]): Bound[] {
  return Object.entries(EFFECTS).flatMap(([kind, effect]) =>
    bindings.filter((binding) => binding.kind === kind).flatMap((binding) => {
      const selector = `[data-bind="${binding.element}"]`;
      const element = drawing.matches(selector) ? drawing : drawing.querySelector(selector);
      return element instanceof SVGElement ? { element, tag: binding.tag.name, update: effect(element, binding) } : [];
    }),
  );
}
