// What an operator types for a number, and whether the tag takes it.
import { withUnit } from "../ui/format";
import type { Point } from "./types";

type Limits = Pick<Point, "type" | "unit" | "min" | "max">;

/** The text after one more key of the keypad. */
export function afterKey(text: string, key: string): string {
  switch (key) {
    case "Backspace":
      return text.slice(0, -1);
    case "Clear":
      return "";
    case "Sign":
      return text.startsWith("-") ? text.slice(1) : `-${text}`;
    case ".":
      return /[.,]/.test(text) ? text : `${text}${/\d/.test(text) ? "" : "0"}.`;
    default:
      return text + key;
  }
}

/** Returns the number, or what is wrong with it, or neither while it is unfinished. A comma is a decimal point, unless it could separate thousands. */
export function readNumber(typed: string, { type, unit, min, max }: Limits): { value?: number; problem?: string } {
  const text = typed.trim().replace(",", ".");
  if (/^-?\.?$/.test(text)) return {};
  if (!/^-?\d*\.?\d*$/.test(text)) return { problem: "That is not a number." };
  const value = Number(text);
  if (type === "int" && text.includes(".")) return { problem: "It must be a whole number, with no point or comma." };
  if (/[1-9]\d*,\d{3}$/.test(typed.trim())) return { problem: `The comma is unclear. Type ${text.replace(".", "")} or ${text}.` };
  if (min !== undefined && value < min) return { problem: `Too low. The minimum is ${withUnit(min, unit)}.` };
  if (max !== undefined && value > max) return { problem: `Too high. The maximum is ${withUnit(max, unit)}.` };
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return { problem: "That has too many digits." };
  return { value: value + 0 }; // which turns -0 into 0
}

export function rangeText({ unit, min, max }: Limits): string {
  if (min === undefined) return max === undefined ? "" : `${withUnit(max, unit)} or less`;
  return max === undefined ? `${withUnit(min, unit)} or more` : `${withUnit(min)} to ${withUnit(max, unit)}`;
}
