import { StreamLanguage } from "@codemirror/language";
import { lua } from "@codemirror/legacy-modes/mode/lua";
import { xml } from "@codemirror/legacy-modes/mode/xml";
import { yaml } from "@codemirror/legacy-modes/mode/yaml";

export const LUA = StreamLanguage.define(lua);
const XML = StreamLanguage.define(xml);
const YAML = StreamLanguage.define(yaml);

export const languageOf = (file: string) => (file.endsWith(".lua") ? LUA : /\.svg$/i.test(file) ? XML : YAML);
