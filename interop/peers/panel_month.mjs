// Prints how many milliseconds Chromium takes from the tap on "30 d" to the drawn trend: panel_month.mjs LINK
import { openScreen } from "./panel_screen.mjs";

const { browser, page, find, tap } = await openScreen("chromium");
try {
  await page.goto(process.argv[2]);
  await tap("How much time to show");
  await find("30 d", "dialog");
  const took = await page.evaluate(async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const began = performance.now();
    [...document.querySelectorAll("dialog button")].find((button) => button.textContent === "30 d").click();
    while (!document.querySelector('.chart[aria-label="Trend over 30 d"]')) await frame();
    await frame();
    await frame();
    if (document.querySelector(".chart .empty")) throw new Error("the trend has no values");
    return performance.now() - began;
  });
  console.log(Math.round(took));
} finally {
  await browser.close();
}
