// The schemas of runtime/api/openapi.yaml, as far as the page uses them.

export type Role = "viewer" | "operator" | "engineer";
export type Scalar = boolean | number | string | null;
export type Counters = Record<string, number>;

export interface Problem {
  file?: string;
  line?: number;
  message: string;
  reset?: string;
}

export interface Checked {
  problems: Problem[];
  warnings?: Problem[];
}

export interface Status {
  project: string;
  mode: "run" | "stop";
  simulated: boolean;
  version: number;
  files_differ: string[];
  cycle_us: number;
  cycles: number;
  missed: number;
  lateness_us: Spread;
  scan_us: Spread;
  programs: Record<string, ProgramStatus>;
  devices: Record<string, DeviceStatus>;
  buses: Record<string, BusStatus>;
  forces: Record<string, Scalar>;
  forced_signals?: Record<string, string>;
  alarms: Alarm[];
  past_alarms: Alarm[];
  warnings?: Problem[];
}

export interface Spread {
  p50: number;
  p99: number;
  max: number;
}

export interface ProgramStatus {
  state: "waiting" | "running" | "faulted" | "stopped";
  order: number;
  file: string;
  waiting_for?: string[];
  fault?: Problem;
  scan_us: Spread;
  budget: Budget;
}

/** The instructions of a program's scans. */
export interface Budget {
  last: number;
  max: number;
  limit: number;
  max_percent: number;
}

export interface DeviceStatus {
  online: boolean;
  problem?: string;
  model: string;
  bus: string;
  address: number;
  counters: Counters | null;
}

export interface BusStatus {
  kind: string;
  target: string;
  counters: Counters | null;
}

export type Severity = "low" | "medium" | "high";

export interface Alarm {
  id: number;
  source: string;
  message: string;
  since: string;
  acknowledged: boolean;
  severity: Severity;
  alarm_id?: string;
}

export interface LogEvent {
  id: number;
  time: string;
  kind: string;
  source: string;
  message: string;
  who?: string;
  severity?: Severity;
  alarm_id?: string;
  simulated?: boolean;
}

export interface Tag {
  name: string;
  /** The page lists a program's variables among the tags, as a kind of their own. */
  kind: "input" | "output" | "setting" | "command" | "memory" | "variable";
  type: "" | "bool" | "int" | "real" | "text" | "enum";
  unit?: string;
  min?: number;
  max?: number;
  choices?: string[];
  origin?: string;
  help?: string;
  locked?: boolean;
  /** For a signal, the tag behind it. */
  tag?: string;
  signals?: string[];
}

export interface Language {
  variables: string[];
  blocks: Block[];
  instances?: Record<string, Record<string, string>>;
  logs?: Record<string, string[]>;
}

export interface Block {
  name: string;
  help: string;
  pins: Pin[];
}

export interface Pin {
  name: string;
  role: "parameter" | "input" | "result" | "field";
  type: string;
  optional: boolean;
  help: string;
}

export interface Reading {
  value: Scalar;
  quality: "good" | "stale" | "bad" | "none";
  unit: string;
  forced: boolean;
  unconfirmed?: boolean;
}

export type Readings = Record<string, Reading>;

/** A cycle's time, and then its values. */
export type Row = [number, ...(number | null)[]];

export interface SourceFile {
  name: string;
  text: string;
  digest: string;
}

export interface Preview {
  diff: string;
  reload: Reloaded;
}

export interface Reloaded {
  changed: boolean;
  programs?: Report[];
  project?: string[];
  panel?: boolean;
  warnings?: Problem[];
}

export interface Report {
  program: string;
  action: string;
  kept?: string[];
  changed?: string[];
  added?: string[];
  dropped?: string[];
  moved?: string[];
  lost?: string[];
  notes?: string[];
  fault?: "ended" | "stays";
}

export interface Version {
  version: number;
  time: string;
  who?: string;
  summary?: string;
  diff?: string;
}

export interface Frame {
  time: string;
  device?: string;
  direction: "tx" | "rx" | "!";
  data?: string;
  meaning?: string;
  skipped?: number;
}

export interface Seen {
  name: string;
  signal?: string;
  value: Scalar;
  file?: string;
  line?: number;
}

export interface Reason {
  tag: string;
  signal?: string;
  program?: string;
  value: Scalar;
  quality: Reading["quality"];
  cycle: number;
  time?: string;
  text: string;
  file?: string;
  line?: number;
  source?: string;
  reads?: Seen[];
  variables?: Seen[];
}

export interface Replayed {
  cycles: number;
  seconds: number;
  notes: string[];
  differences: { name: string; signal?: string; time: string; recorded: string; edited: string }[];
}
