// Looks at signals and at two instances of one file on the web page. Its arguments are the controller's command.
import { chromium } from "playwright-core";
import { startController } from "./page_controller.mjs";

const controller = await startController(process.argv.slice(2));
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
const page = await browser.newPage();
page.setDefaultTimeout(60_000);

const see = (text, within = page) => within.getByText(text).first().waitFor();
const chip = (text) => page.locator(".chip", { hasText: text }).first().waitFor();

await page.goto(controller.link.href);
await page.getByRole("link", { name: "Watch" }).click();
await page.getByRole("searchbox", { name: "Search" }).fill("mem.levels[2]");
const row = page.getByRole("row", { name: "tank2.level", exact: true });
await see("mem.levels[2]", row);
await see(/^8$/, row);
await row.getByRole("button", { name: "Why" }).click();
await see("Why tank2.level (mem.levels[2])?");

// The link leads to the instance that wrote the tag.
await page.getByRole("dialog").getByRole("button", { name: "tank.lua:2" }).click();
await chip("tank.level 8");
await chip("LEVEL 8");
await page.getByLabel("Values of").selectOption("fill1");
await chip("tank.level 5");

await page.locator(".cm-content").press("Control+End");
await page.keyboard.type("tank.");
await see("mem.levels[1]", page.getByRole("option", { name: /^tank\.level/ }));

await browser.close();
await controller.stop();
console.log("done");
