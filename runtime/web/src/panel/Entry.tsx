// The dialogs in which an operator gives a tag a new value.
import { useState } from "preact/hooks";
import type { Scalar } from "../api/types";
import { openDialog } from "../ui/Modal";
import { Keyboard, Keypad } from "./Keys";
import { reading } from "./link";
import { andUnit, show, showSetting, valueOf } from "./look";
import { routes } from "./routes";
import { ask, Sheet } from "./Sheet";
import type { Point } from "./types";
import { afterKey, rangeText, readNumber } from "./typing";

interface Request {
  title: string;
  tag: Point;
  /** A question to ask before the value is sent. */
  confirm?: string;
}

export function openEntry(request: Request) {
  const { type } = request.tag;
  const Entry = type === "enum" || type === "bool" ? ChoiceEntry : type === "text" ? TextEntry : NumberEntry;
  openDialog(<Entry {...request} />);
}

const present = (tag: Point) => valueOf(reading(tag.name).value);
const inFull = (value: Scalar, tag: Point) => andUnit(showSetting(value), value, tag.unit);

async function submit({ title, tag, confirm }: Request, value: Scalar = null) {
  const run = () => routes.write(tag, value);
  if (!confirm) return run();
  ask({ title: confirm, action: "Yes", run, children: <p>{title}: from <b>{inFull(present(tag), tag)}</b> to <b>{inFull(value, tag)}</b></p> });
}

function NumberEntry(request: Request) {
  const { title, tag } = request;
  const [text, setText] = useState("");
  const { value, problem } = readNumber(text, tag);
  const range = rangeText(tag);
  return (
    <Sheet title={title} action="Set" ready={value !== undefined} run={() => submit(request, value)}>
      <div class="number-entry">
        <label class={problem ? "typed refused" : "typed"}>
          <input class="field" aria-label="New value" inputMode="none" autocomplete="off" value={text} onInput={(event) => setText(event.currentTarget.value)} />
          <span class="unit">{tag.unit}</span>
        </label>
        <dl>
          <dt>Now</dt>
          <dd>{inFull(present(tag), tag)}</dd>
          {range && <dt>Range</dt>}
          {range && <dd>{range}</dd>}
        </dl>
        <p class={problem ? "problem" : "help"} role="status">{problem ?? tag.help}</p>
        <Keypad whole={tag.type === "int"} signed={(tag.min ?? -1) < 0} press={(key) => setText((old) => afterKey(old, key))} />
      </div>
    </Sheet>
  );
}

function TextEntry(request: Request) {
  const [text, setText] = useState(() => String(present(request.tag) ?? ""));
  const press = (key: string) => setText((old) => (key === "Backspace" ? [...old].slice(0, -1).join("") : key === "Clear" ? "" : old + key));
  return (
    <Sheet title={request.title} action="Set" wide run={() => submit(request, text)}>
      <label class="typed words">
        <input class="field" aria-label="New value" autocomplete="off" value={text} onInput={(event) => setText(event.currentTarget.value)} />
      </label>
      <Keyboard press={press} />
    </Sheet>
  );
}

function ChoiceEntry(request: Request) {
  const { title, tag } = request;
  const [chosen, choose] = useState(() => present(tag));
  const choices: Scalar[] = tag.choices ?? [false, true];
  return (
    <Sheet title={title} action="Set" ready={chosen !== null} run={() => submit(request, chosen)}>
      {tag.help && <p class="help">{tag.help}</p>}
      <div class="choices" role="radiogroup" aria-label={title}>
        {choices.map((choice) => (
          <button type="button" role="radio" aria-checked={choice === chosen} onClick={() => choose(choice)}>{show(choice)}</button>
        ))}
      </div>
    </Sheet>
  );
}
