import type { Problem } from "../api/types";
import { Place } from "./Place";

/** An error, or a warning, which lets the project run. */
export interface Finding extends Problem {
  warning?: boolean;
}

export const asWarnings = (warnings: Problem[] = []): Finding[] => warnings.map((problem) => ({ ...problem, warning: true }));

export function Problems({ problems }: { problems: Finding[] }) {
  return (
    <ul class="problems" aria-label="Problems">
      {problems.map(({ file, line, message, warning }) => (
        <li class={warning ? "warn" : ""}><Place file={file} line={line} /> {warning && "Warning: "}{message}</li>
      ))}
    </ul>
  );
}
