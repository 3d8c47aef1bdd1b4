// Works the panel as an operator would, and judges by what the controller holds.
// Run it in a copy of testdata/panel, with the browser's name and the controller's command as arguments.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startController } from "./page_controller.mjs";
import { cableTo } from "./panel_cable.mjs";
import { openScreen, until } from "./panel_screen.mjs";

const MARKUP = "<img src=x onerror=alert(3)>";
const BANNER = ".banner";

const opening = openScreen(process.argv[2]);
let controller = await startController(process.argv.slice(3));
const { browser, page, text, see, find, tap, count } = await opening;
const cable = await cableTo(controller.link.port);

const mishaps = [];
page.on("pageerror", (error) => mishaps.push(error.stack));
page.on("dialog", (dialog) => (mishaps.push(`a script ran: ${dialog.message()}`), dialog.dismiss()));

/** Goes to the controller as its engineer, and not through the cable. */
async function api(method, path, body) {
  const headers = { Authorization: `Bearer ${controller.link.hash.replace("#token=", "")}` };
  const response = await fetch(`${controller.link.origin}/api/v1${path}`, { method, headers, body: JSON.stringify(body) });
  assert.ok(response.ok, `${path}: ${await response.clone().text()}`);
  return response.json();
}

const get = async (tag) => (await api("GET", `/values?tag=${encodeURIComponent(tag)}`))[tag].value;
const set = (tag, value) => api("PUT", `/values/${tag}`, { value });
const becomes = (tag, value) => until(async () => (await get(tag)) === value, `${tag} is ${value}`);
const tokenOf = (name, role) => JSON.parse(execFileSync("takt", ["token", "add", name, "--role", role, "--json"])).token;

const tile = (label) => `.tile[aria-label="${label}"]`;
const turnTo = (title) => tap(title, "nav").then(() => until(() => count(`main[aria-label="${title}"]`)));

async function keys(...names) {
  for (const name of names) await tap(name, "dialog");
}

async function finish(...names) {
  await keys(...names);
  await until(async () => (await count("dialog")) === 0);
}

/** Tells about an element of the mimic, in the units of the drawing. */
const drawn = (id) =>
  page.evaluate((id) => {
    const root = document.querySelector(".drawing > div").shadowRoot;
    const [element, matrix] = [root.getElementById(id), root.firstChild.getScreenCTM()];
    const { x, y, width, height } = element.getBoundingClientRect();
    const box = [x - matrix.e, y - matrix.f, width, height].map((n) => Math.round(n / matrix.a)).join(" ");
    const isAt = (part) => root.elementFromPoint(x + width / 2, y + height * part) === element;
    return { box, text: element.textContent, fill: getComputedStyle(element).fill, parts: [0.4, 0.6].map(isAt).join(" ") };
  }, id);

const draws = (id, key, wanted) => until(async () => (await drawn(id))[key] === wanted, `the ${key} of ${id} is ${wanted}`);

async function logsIn() {
  await page.goto(`${cable.origin}/panel#token=${tokenOf("anna", "operator")}`);
  await see(/anna.*operator/, ".user");
  await see("Running", ".mode");
  assert.ok(await page.$eval("h1", (title) => title.scrollWidth <= title.clientWidth), "the title is cut");
  assert.doesNotMatch(await page.evaluate(() => location.href), /token/);
}

async function entersANumber() {
  await draws("ram", "box", "80 50 20 20");
  await tap("", tile("Target"));
  await see("5 to 50 kN", "dialog");
  await keys("5", "5");
  await see("Too high", "dialog");
  await page.keyboard.press("Enter");
  assert.equal(await count("dialog .primary:disabled"), 1);
  await finish("Clear", "4", "5", ".", "5", "Set");
  assert.equal(await get("mem.target"), 45.5);
  await see(/45\.5 kN.*High/, tile("Force"));
  const writes = (await api("GET", "/events")).filter(({ kind }) => kind === "write");
  assert.deepEqual(writes.map(({ who }) => who.includes("anna")), [true]);
}

async function seesTheMimicFollow() {
  await draws("ram", "box", "80 121 20 20");
  await draws("ram", "fill", "rgb(255, 0, 0)");
  await draws("flap", "box", "125 100 10 40");
  await draws("level", "text", "50 %");
  await draws("liquid", "parts", "false true");
  await draws("warning", "parts", "false false");
}

async function entersAChoiceAndAText() {
  await tap("", tile("Grade"));
  await keys("coarse", "Set");
  await see("from fine to coarse", "dialog");
  assert.equal(await get("mem.grade"), "fine");
  await finish("Yes");
  assert.equal(await get("mem.grade"), "coarse");

  await tap("", tile("Note"));
  await finish("Shift", "O", "Shift", "k", "Set");
  assert.equal(await get("mem.note"), "Ok");
}

async function keepsMarkupAsText() {
  await set("mem.note", MARKUP);
  await see(MARKUP, tile("Note"));
  await draws("note", "text", MARKUP);
  await see("<img src=x onerror=alert(1)>", "h1");
  await see("<img src=x onerror=alert(2)>", "main");
}

/** A starved controller has alarms of its own, which would take the banner. */
async function bannerShows(message) {
  await until(async () => {
    const { alarms } = await api("GET", "/status");
    const others = alarms.filter(({ source, acknowledged }) => source !== "main" && !acknowledged);
    for (const { id } of others) await api("POST", "/acknowledge", { id });
    return others.length === 0 && (await text(BANNER)).includes(message);
  }, `the banner shows ${message}`);
}

async function acknowledgesAlarms() {
  await tap("Make trouble");
  await draws("warning", "parts", "true true");
  await bannerShows("A major trouble");
  await tap("Acknowledge", BANNER);
  await bannerShows(MARKUP);
  const { alarms } = await api("GET", "/status");
  assert.deepEqual(alarms.filter((alarm) => alarm.source === "main" && alarm.acknowledged).map((alarm) => alarm.alarm_id), ["major"]);

  await turnTo("Records");
  await see(/A major trouble.*<img.*not acknowledged/, tile("Alarms"));
  await tap("Acknowledge all");
  await becomes("sys.alarms.unacknowledged", 0);
  await set("mem.trouble", false);
  await until(async () => !/major|minor/.test(await text(BANNER)));
  await tap("History");
  await see(/cleared.*acknowledged by anna.*raised/, tile("Alarms"));
}

async function readsTheRecords() {
  await see(/<img src=x onerror=alert\(3\)>45\.5.*Ok45\.5/, tile("Notes"));
  await tap("How much time to show");
  await finish("30 d");
  await until(() => count('.chart[aria-label="Trend over 30 d"]'));
  await tap("How much time to show");
  await finish("10 min");
  await until(() => count('.chart[aria-label="Trend over 10 min"]'));
  await until(() => page.$eval(".chart canvas", (canvas) => { // the curve is the only ink in the right half, above the axis
    const { data } = canvas.getContext("2d").getImageData(canvas.width / 2, 0, canvas.width / 2, canvas.height * 0.7);
    return data.some((red, i) => i % 4 === 0 && red < 60 && data[i + 3] > 100);
  }));
}

async function editsARecipeOnAPhone() {
  await page.setViewport({ width: 360, height: 640 });
  for (const title of ["Work", "Records", "Recipes"]) {
    await turnTo(title);
    await until(async () => (await page.evaluate(misfits)).length === 0, `all of ${title} fits a phone and a finger`);
  }
  await tap("Recipe 3: kg[4]");
  await see("0 to 250 kg", "dialog");
  await page.keyboard.type("12,5");
  assert.deepEqual(await page.evaluate(misfits), []);
  await find("Stop", "dialog");
  await finish("Set");
  assert.equal(await get("mem.recipes[3].kg[4]"), 12.5);
  await page.setViewport({ width: 800, height: 480 });
  await turnTo("Work");
}

/** Runs in the page. Lists what reaches past the side of the screen, and the buttons that are too small. */
function misfits() {
  return [...document.querySelectorAll("button, .card, table, dialog, canvas")].filter((element) => {
    const { left, right, width, height } = element.getBoundingClientRect();
    return left < 0 || right > innerWidth + 0.5 || (element.matches("button") && Math.min(width, height) < 43.5);
  }).map((element) => element.outerHTML);
}

const mouse = { down: async () => (await page.mouse.move(...(await find("Jog"))), page.mouse.down()), up: () => page.mouse.up() };
const finger = { down: async () => page.touchscreen.touchStart(...(await find("Jog"))), up: () => page.touchscreen.touchEnd() };
const key = { down: async () => (await find("Jog"), await page.focus(".hold"), page.keyboard.down(" ")), up: () => page.keyboard.up(" ") };

/**
 * Jogs for longer than one renewal lasts, and then ends the jog in some way. The controller's program measures how long it goes on.
 * On a starved machine a jog rightly ends by itself, which proves nothing, so it is tried again.
 */
async function jogUntil(hand, end, mend = async () => {}) {
  await until(async () => {
    await set("mem.mark", false);
    const jogs = (await get("mem.jogs")) + 1;
    await hand.down();
    let lasted = false;
    await until(async () => (lasted = (await get("mem.jogged")) > 0.6) || !(await count('.hold[aria-pressed="true"]')));
    if (lasted) {
      await end();
      await set("mem.mark", true);
      await becomes("mem.jog", false);
      assert.ok((await get("mem.overrun")) <= 0.5);
      await mend();
      await sleep(300);
      assert.deepEqual([await get("mem.jog"), await get("mem.jogs")], [false, jogs], "the jog has begun again");
    }
    if (!lasted || end !== hand.up) await hand.up();
    await becomes("mem.jog", false);
    return lasted;
  }, "a jog lasts");
}

async function jogs() {
  await jogUntil(finger, finger.up);
  await jogUntil(key, key.up);
  await jogUntil(mouse, () => page.mouse.move(100, 300));
}

async function jogsWhileThePageGoes() {
  const other = await browser.newPage();
  await page.bringToFront();
  await jogUntil(mouse, () => other.bringToFront().then(() => until(() => page.evaluate(() => document.hidden))), () => page.bringToFront());
  await other.close();
}

async function jogsWhileTheCableIsCut() {
  await jogUntil(mouse, cable.cut, async () => {
    await until(async () => !(await text(tile("Jog"))).includes("Active"));
    assert.equal(await count(".offline"), 0, "the tile was active until the connection counted as lost");
    await see("No connection", BANNER);
    await see("old", tile("Force"));
    assert.equal(await count("main button:enabled, .mode button:enabled:not(.stop)"), 0);
    cable.mend();
    await find("Jog");
  });
}

async function tapsWhileTheCableIsCut() {
  await find("Make trouble");
  cable.cut();
  await tap("Make trouble");
  await see("No answer", tile("Make trouble"));
  await sleep(2000);
  await tap("Stop");
  cable.mend();
  await see("Not done", tile("Make trouble"));
  await see("Stopped", ".mode");
  assert.equal(await get("mem.trouble"), false);
  await tap("Dismiss");
  await api("POST", "/start");
}

async function stopsAndStarts() {
  await see("Running", ".mode");
  await tap("", tile("Target"));
  await tap("Stop", "dialog");
  await see("Not while stopped", tile("Jog"));
  assert.equal((await api("GET", "/status")).mode, "stop");
  await tap("Start");
  await finish("Start");
  assert.equal((await api("GET", "/status")).mode, "run");
}

async function seesWhatIsWrongWithAValue() {
  const shows = (word) => Promise.all([see(word, tile("Level")), see(word, ".marks")]);
  await api("PUT", "/forces/rio.level", { value: 80 });
  await shows("forced");
  await see("1 forced", ".mode");
  await api("DELETE", "/forces");
  await api("PUT", "/forces/rio.break_sensor", { value: true });
  await shows("bad");
  await draws("level", "text", "– – –");
  await api("PUT", "/forces/rio.break_sensor", { value: false });
  await draws("level", "text", "50 %");
  await api("PUT", "/forces/rio.unplug", { value: true });
  await shows("stale");
  await api("PUT", "/forces/rio.valve", { value: true });
  await see("unconfirmed", ".lamp-tile");
}

async function getsAChangedPanel() {
  appendFileSync("panel.yaml", "  - {title: Added, tiles: [{value: mem.jogs}]}\n");
  await api("POST", "/reload");
  await find("Added", "nav");
}

async function onlyLooksAsAViewer() {
  await tap("Who is logged in");
  await tap("Log out");
  await page.locator("[aria-label=Token]").fill(tokenOf("ben", "viewer"));
  await tap("Log in");
  await see(/ben.*view only/, ".user");
  await until(async () => /45\.5 kN/.test(await text(tile("Target"))) && !(await count(".offline")));
  assert.equal(await count("main button:enabled, .mode button, .acknowledge"), 0);
}

async function getsThePanelOfAProjectWithNone() {
  rmSync("panel.yaml");
  await api("POST", "/reload");
  await turnTo("Memory");
  await see(/45\.5 kN.*12\.5/, "main");
}

async function outlivesARestart() {
  await controller.stop();
  await see("No connection", BANNER);
  controller = await controller.restart();
  await see(/^target10 kN$/, tile("target"));
}

try {
  for (const step of [
    logsIn, entersANumber, seesTheMimicFollow, entersAChoiceAndAText, keepsMarkupAsText, acknowledgesAlarms, readsTheRecords,
    editsARecipeOnAPhone, jogs, jogsWhileThePageGoes, jogsWhileTheCableIsCut, tapsWhileTheCableIsCut, stopsAndStarts,
    seesWhatIsWrongWithAValue, getsAChangedPanel, onlyLooksAsAViewer, getsThePanelOfAProjectWithNone, outlivesARestart,
  ]) {
    console.log(`${process.uptime().toFixed(1)} s: ${step.name}`);
    await step();
    assert.deepEqual([mishaps, await count("img")], [[], 0]);
  }
  console.log("done");
} catch (error) {
  console.log("The panel showed:", await text(), mishaps);
  throw error;
} finally {
  await browser.close();
  await controller.stop();
}
