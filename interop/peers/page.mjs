// Uses the web page as an engineer would. Run it in a copy of examples/press, with the controller's command as arguments.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { startController } from "./page_controller.mjs";

const PATIENCE = 60_000;
const MARKUP = "<img src=x onerror=alert(1)>";
const FIRST_PAUSE = Number(readFileSync("press.lua", "utf8").match(/local PAUSE = ([\d.]+)/)[1]);

let controller = await startController(process.argv.slice(2));
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
const page = await browser.newPage({ viewport: { width: 1280, height: 1600 } }); // the editor draws only the lines in sight
page.setDefaultTimeout(PATIENCE);

const mishaps = [];
page.on("pageerror", (error) => mishaps.push(error.stack));
page.on("dialog", (dialog) => (mishaps.push(`${dialog.type()}: ${dialog.message()}`), dialog.dismiss()));
page.on("console", (message) => message.text().includes("Content Security Policy") && mishaps.push(message.text()));
page.on("request", (request) => new URL(request.url()).origin === controller.link.origin || mishaps.push(request.url()));

const dialog = page.getByRole("dialog");
const button = (name, within = page) => within.getByRole("button", { name, exact: true });
const see = (text, within = page) => within.getByText(text).first().waitFor();
const go = (view) => page.getByRole("link", { name: view }).click();
const chip = (label) => page.locator(".chip", { hasText: new RegExp(`^${label} `) }).first().locator(".value");
const strokes = async () => parseInt(await chip("strokes").textContent());
const onDisk = () => readFileSync("press.lua", "utf8");

async function until(condition) {
  for (const deadline = Date.now() + PATIENCE; !(await condition()); await sleep(50)) {
    assert.ok(Date.now() < deadline, `never true: ${condition}`);
  }
}

const countsBeyond = (count) => until(async () => (await strokes()) > count);

async function confirm(action) {
  await button(action, dialog).click();
  await dialog.waitFor({ state: "detached" });
}

// By keyboard, since a line that is scrolled sideways begins under the gutter.
async function retypePause(text) {
  await page.locator(".cm-line:first-child", { hasText: "local PAUSE =" }).waitFor();
  await page.locator(".cm-content").press("Control+Home");
  await page.keyboard.press("Shift+End");
  await page.keyboard.insertText(`local PAUSE = ${text}`);
}

async function findTag(name) {
  await go("Watch");
  await page.getByRole("searchbox", { name: "Search" }).fill(name);
  return page.getByRole("row", { name, exact: true });
}

async function force(name, value) {
  await button("Force", await findTag(name)).click();
  await dialog.getByLabel("Value").fill(value);
  await confirm("Force");
}

async function exportCSV() {
  const [download] = await Promise.all([page.waitForEvent("download"), button("Export CSV").click()]);
  return readFileSync(await download.path(), "utf8");
}

async function logsInByTheLink() {
  await page.goto(controller.link.origin);
  await page.getByLabel("Token").fill("wrong");
  await button("Log in").click();
  await see("does not accept that token");
  await page.goto(controller.link.href);
  await see(/^Connected$/);
  assert.doesNotMatch(page.url(), /token/);
}

async function seesAnErrorAndMendsIt() {
  await go("Editor");
  await page.getByRole("navigation", { name: "Files" }).getByText("press.lua").click();
  await countsBeyond(1);
  await retypePause("= 0.251");
  await see(/press\.lua:\d+/, page.getByRole("list", { name: "Problems" }));
  await page.locator(".cm-lintRange-error").first().waitFor();
  await retypePause("0.251");
  await page.getByRole("list", { name: "Problems" }).waitFor({ state: "detached" });
}

async function appliesAndTheCounterCarriesOn() {
  const before = await strokes();
  await page.keyboard.press("Control+s");
  await see("+local PAUSE = 0.251", dialog);
  await see("strokes", dialog.getByRole("row", { name: "Kept" }));
  await button("Try on the last minutes", dialog).click();
  await see("meter.setpoint1.output", dialog.getByRole("region", { name: "Replay" }));
  assert.doesNotMatch(onDisk(), /PAUSE = 0\.251/);
  await confirm("Apply");
  await see(/^0\.251$/, chip("PAUSE"));
  assert.ok((await strokes()) >= before);
  await countsBeyond(before);
  assert.match(onDisk(), /PAUSE = 0\.251/);
}

async function forcesAnInputAndSeesItOnTheTrend() {
  await force("meter.b.value", "50");
  await button("Trend", await findTag("meter.b.value")).click();
  await go("Trend");
  await page.getByLabel("Level").fill("60");
  await page.getByLabel("After").fill("0.1");
  await see("50 °C", page.getByRole("list", { name: "Series" }));
  await button("Arm").click();

  await force("meter.b.value", "66.5");
  await go("Trend");
  await see("Triggered at");
  await see("66.5 °C", page.getByRole("list", { name: "Series" }));
  assert.match(await exportCSV(), /^\ufeff"time \(s\)","meter\.b\.value \(°C\)"\r\n[^]*,66\.5\r\n$/);

  await button("1 force").click();
  await button("Release", dialog).click();
  await see("Release meter.b.value?", dialog);
  await confirm("Release");
  await button("1 force").waitFor({ state: "detached" });
}

async function asksWhy() {
  await button("Why", await findTag("mem.parts")).click();
  await see("mem.parts + 1", dialog);
  await see("ram_is.seated (ram.cam3.active)", dialog);
  await confirm("Close");
}

async function rollsBack() {
  await go("History");
  await page.getByRole("button", { name: "Version 1" }).click();
  await button("Roll back").click();
  await confirm("Roll back");
  await button("press.lua differs from what runs").click();
  await see(new RegExp(`^${FIRST_PAUSE}$`), chip("PAUSE"));
  assert.match(onDisk(), /PAUSE = 0\.251/);
}

async function neverOverwritesTheDiskUnasked() {
  for (const choice of ["Load from disk", "Overwrite"]) {
    await retypePause("0.35");
    appendFileSync("press.lua", `-- written elsewhere, before ${choice}\n`);
    const theirs = onDisk();
    await page.keyboard.press("Control+s");
    await button("Apply", dialog).click();
    await see(`before ${choice}`, page.getByRole("dialog", { name: "Changed on disk" }));
    assert.equal(onDisk(), theirs);
    await confirm(choice);
  }
  assert.match(onDisk(), /PAUSE = 0\.35[^]*before Load from disk\n$/);
}

async function greysOutAndResumes() {
  await retypePause("0.45");
  const outages = [
    [() => controller.signal("SIGSTOP"), () => controller.signal("SIGCONT")],
    [() => controller.stop(), async () => (controller = await controller.restart())],
  ];
  for (const [begin, end] of outages) {
    await begin();
    await see("No connection");
    await until(async () => (await page.locator(".value:not(.old)").count()) === 0);
    await see("(old)", chip("strokes"));
    assert.ok(await button("Apply…").isDisabled());
    await end();
    await see(/^\d+$/, chip("strokes"));
    await countsBeyond(await strokes());
  }
  await go("Overview");
  await go("Editor");
  await see("local PAUSE = 0.45");
}

async function keepsMarkupAsTextAndLinksAFault() {
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText(`local note, inner = "${MARKUP}", scan\nfunction scan(dt) assert(mem.parts >= 0, note) inner(dt) end\n`);
  await page.keyboard.press("Control+s");
  await confirm("Apply");
  await see(MARKUP, chip("note"));
  await see(MARKUP, await findTag("press.note"));

  await button("Set", await findTag("mem.parts")).click();
  await dialog.getByLabel("Value").fill("-1000");
  await confirm("Set");
  await button("1 fault").click();
  await see(MARKUP, page.getByRole("region", { name: "Programs" }));
  await see(MARKUP, page.getByRole("region", { name: "Events" }));
  assert.equal(await page.locator("img").count(), 0);
  await page.getByRole("button", { name: /^press\.lua:\d+$/ }).click();
  await see("assert", page.locator(".cm-activeLine"));
}

async function showsADevicesSettingsAndFrames() {
  await go("Devices");
  await page.getByRole("button", { name: "meter" }).click();
  await button("Settings").click();
  await page.getByRole("searchbox").fill("a.range");
  await see(/^current$/, page.getByRole("row", { name: "meter.a.range" }));
  await button("Frames").click();
  await see(/^rx$/, page.getByRole("log"));
}

async function letsAViewerChangeNothing() {
  await button("Log out").click();
  await page.getByLabel("Token").fill(JSON.parse(execFileSync("takt", ["token", "--json"])).viewer);
  await button("Log in").click();
  const row = await findTag("meter.b.value");
  await see("View only");
  await see("good", row);
  for (const control of [button("Stop"), button("Reset"), button("Force", row)]) assert.ok(await control.isDisabled());
}

try {
  for (const step of [
    logsInByTheLink,
    seesAnErrorAndMendsIt,
    appliesAndTheCounterCarriesOn,
    forcesAnInputAndSeesItOnTheTrend, asksWhy,
    rollsBack,
    neverOverwritesTheDiskUnasked,
    greysOutAndResumes,
    keepsMarkupAsTextAndLinksAFault,
    showsADevicesSettingsAndFrames,
    letsAViewerChangeNothing,
  ]) {
    console.log(step.name);
    await step();
    assert.deepEqual(mishaps, []);
  }
  console.log("done");
} catch (error) {
  console.log("The page showed:", await page.locator("body").innerText(), mishaps);
  throw error;
} finally {
  await browser.close();
  controller.signal("SIGKILL");
}
