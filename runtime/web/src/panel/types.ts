// The panel's schemas in runtime/api/openapi.yaml.
import type { Reading, Role, Scalar, Tag } from "../api/types";

export type Control = "start" | "stop" | "reset";

export interface Session {
  role: Role;
  name?: string;
}

export interface Panel {
  version: string;
  title?: string;
  default?: boolean;
  controls: Control[];
  acknowledge: boolean;
  pages: Page[];
}

export interface Page {
  title: string;
  tiles: Tile[];
}

export interface Point extends Pick<Tag, "name" | "type" | "unit" | "min" | "max" | "choices" | "help"> {
  label: string;
  kind?: Tag["kind"];
  editable?: boolean;
  archived?: boolean;
}

/** An open end is left out. */
export interface Span {
  low?: number;
  high?: number;
}

export interface Scaled {
  limits?: Span;
  range?: Span;
}

export interface Axis {
  label: string;
  unit?: string;
  tags: string[];
}

interface Fields {
  value: Scaled & { tag: Point; decimals?: number };
  lamp: { tag: Point; on?: string; off?: string; abnormal?: boolean };
  input: { tag: Point; decimals?: number; confirm?: string };
  button: { tag: Point; value?: Scalar; confirm?: string };
  hold: { tag: Point };
  table: { columns: Point[]; rows: { label: string; tags: string[] }[]; decimals?: number };
  trend: Scaled & { tags: Point[]; span_s: number };
  plot: Scaled & { x: Axis; y: Axis; count?: Point };
  log: { log: string; columns: Point[]; latest: number; decimals?: number };
  alarms: { history?: boolean };
  mimic: { mimic: { svg: string; bindings?: Binding[] } };
}

export type Kind = keyof Fields;
export type Tile<K extends Kind = Kind> = { [P in K]: { kind: P; label: string; width: number; height: number } & Fields[P] }[K];

export type Pair = [number, number];

export interface Binding {
  element: number;
  kind: "text" | "fill" | "stroke" | "visible" | "level" | "x" | "y" | "rotate";
  tag: Point;
  decimals?: number;
  cases?: Case[];
  from?: Pair;
  to?: Pair;
  direction?: "up" | "down" | "left" | "right";
  around?: Pair;
}

export interface Case {
  is: "=" | "!=" | "<" | "<=" | ">" | ">=";
  value: Scalar;
  then?: string;
}

export interface Press {
  id: string;
  renew_ms: number;
}

export interface Rows {
  columns: (Pick<Point, "name" | "type" | "unit"> & { removed?: boolean })[];
  rows: { id: number; time: string; values: Scalar[] }[];
  next?: number;
}

/** It lasts until the next one. */
export interface TrendPoint {
  time: number;
  least: number | null;
  greatest: number | null;
  value: Scalar;
  quality: Reading["quality"] | "forced" | "off";
  worst?: Reading["quality"] | "forced";
}

export interface Archived {
  tags: { name: string; points: TrendPoint[] }[];
}
