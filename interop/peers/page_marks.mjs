// Looks for warnings and for an unconfirmed output on the web page. The arguments are the controller's command.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { startController } from "./page_controller.mjs";

const controller = await startController(process.argv.slice(2));
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
page.setDefaultTimeout(60_000);

function power(on) {
  writeFileSync("plant.lua", `function scan() meter.powered = ${on} end`);
  execFileSync("takt", ["reload"]);
}

await page.goto(controller.link.href);
const warnings = page.getByRole("region", { name: "Warnings" });
await warnings.getByText("Warning: meter.setpoint1.action cannot be inside_band").waitFor();
await warnings.getByRole("button", { name: "takt.yaml:4" }).click();
await page.locator(".cm-lintRange-warning").first().waitFor();
await page.getByRole("list", { name: "Problems" }).getByText("Warning: meter.setpoint1.action").waitFor();

await page.getByRole("link", { name: "Watch" }).click();
await page.getByRole("searchbox").fill("meter.setpoint2.manual");
const quality = page.getByRole("row", { name: "meter.setpoint2.manual" }).locator(".quality");
await quality.getByText("good").waitFor();
power(false);
await quality.getByText("stale unconfirmed").waitFor();
power(true);
await quality.getByText("good").waitFor();

await browser.close();
await controller.stop();
console.log("done");
