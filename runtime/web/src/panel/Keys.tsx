// Keys on the screen, since a panel has no others.
import { useState } from "preact/hooks";

interface Props {
  press: (key: string) => void;
}

const FACES: Record<string, string> = { Backspace: "⌫", Sign: "±", " ": "Space" };

/** A key leaves the focus in the field, so that a real keyboard goes on working. */
function Key({ name, press, ...more }: Props & { name: string; disabled?: boolean; "aria-pressed"?: boolean }) {
  const face = FACES[name] ?? name;
  return (
    <button type="button" tabIndex={-1} data-key={name} aria-label={name.trim() || face} onMouseDown={(event) => event.preventDefault()} onClick={() => press(name)} {...more}>
      {face}
    </button>
  );
}

const KEYPAD = ["7", "8", "9", "Backspace", "4", "5", "6", "1", "2", "3", "Clear", "Sign", "0", "."];

export function Keypad({ whole, signed, press }: Props & { whole: boolean; signed: boolean }) {
  return (
    <div class="keypad">
      {KEYPAD.map((name) => <Key name={name} press={press} disabled={(name === "." && whole) || (name === "Sign" && !signed)} />)}
    </div>
  );
}

const LETTERS = ["1234567890-", "qwertyuiop/", "asdfghjkl_.", "zxcvbnm"];
const SHIFTED = ["!\"#%&()=+*'", "QWERTYUIOP?", "ASDFGHJKL:,", "ZXCVBNM"];

export function Keyboard({ press }: Props) {
  const [shifted, setShifted] = useState(false);
  const rows = (shifted ? SHIFTED : LETTERS).map((row) => [...row].map((name) => <Key name={name} press={press} />));
  return (
    <div class="keyboard">
      {rows[0]}
      <Key name="Backspace" press={press} />
      {rows[1]}
      <Key name="Clear" press={press} />
      {rows[2]}
      <Key name="Shift" aria-pressed={shifted} press={() => setShifted(!shifted)} />
      {rows[3]}
      <Key name=" " press={press} />
    </div>
  );
}
