// Applies an edit that loses the active step, on the web page. The arguments are the controller's command.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { startController } from "./page_controller.mjs";

const controller = await startController(process.argv.slice(2));
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
page.setDefaultTimeout(60_000);

const onDisk = () => readFileSync("main.lua", "utf8");
const step = () => execFileSync("takt", ["get", "main.seq.step"], { encoding: "utf8" });
const press = (name) => page.getByRole("dialog").getByRole("button", { name, exact: true }).click();

await page.goto(controller.link.href);
await page.getByRole("link", { name: "Editor" }).click();
await page.getByRole("navigation", { name: "Files" }).getByText("main.lua").click();
await page.locator(".cm-content").getByText("seq()").click();
await page.keyboard.press("Control+a");
await page.keyboard.insertText(onDisk().replace("fill", "dosing"));
await page.keyboard.press("Control+s");
await press("Apply");

const offer = page.getByRole("dialog", { name: "State cannot be carried" });
await offer.getByText('it is in the step "fill"').waitFor();
assert.match(step(), /fill/);
assert.match(onDisk(), /fill/);

await press("Reset and apply");
await page.getByText("Applied and saved").waitFor();
assert.match(step(), /dosing/);
assert.match(onDisk(), /dosing/);

await browser.close();
await controller.stop();
console.log("done");
