// An operator's eyes and finger. Puppeteer drives both of Debian's browsers; Playwright needs a Firefox of its own.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";

const PATIENCE = 60_000;

const BROWSERS = {
  chromium: { executablePath: "/usr/bin/chromium", args: ["--no-sandbox"] },
  firefox: { browser: "firefox", executablePath: "/usr/bin/firefox-esr" },
};

/** Returns the first answer that is true. */
export async function until(condition, what = condition) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(30)) {
    const answer = await condition();
    if (answer) return answer;
    assert.ok(Date.now() < deadline, `never true: ${what}`);
  }
}

export async function openScreen(name) {
  const browser = await puppeteer.launch({ ...BROWSERS[name], timeout: 2 * PATIENCE, defaultViewport: { width: 800, height: 480 } });
  const [page] = await browser.pages();
  page.setDefaultTimeout(PATIENCE);

  const text = (selector = "body") => page.evaluate((selector) => document.querySelector(selector)?.textContent ?? "", selector);

  async function see(wanted, selector) {
    const has = (shown) => (wanted instanceof RegExp ? wanted.test(shown) : shown.includes(wanted));
    await until(async () => has(await text(selector)), `${selector ?? "the page"} shows ${wanted}`);
  }

  /** Waits for an enabled button that nothing covers, and returns its middle. An empty name stands for any. */
  const find = (name, within = "body") =>
    until(
      () => page.evaluate((name, within) => {
        const isIt = (button) => !name || [button.ariaLabel, button.title, button.textContent].includes(name);
        const button = [...document.querySelectorAll(`${within} button:enabled`)].find(isIt);
        if (!button) return null;
        button.scrollIntoView({ block: "nearest" });
        const { x, y, width, height } = button.getBoundingClientRect();
        const middle = [Math.round(x + width / 2), Math.round(y + height / 2)];
        return button.contains(document.elementFromPoint(...middle)) && middle;
      }, name, within),
      `${within} has the button ${name}`,
    );

  /** A tap that misses, because the page has changed under the finger, is made again. */
  async function tap(name, within) {
    await until(async () => {
      const place = await find(name, within);
      await page.evaluate(() => {
        window.tapped = false;
        addEventListener("click", (event) => (window.tapped ||= event.target.closest("button:enabled") !== null), { capture: true, once: true });
      });
      await page.mouse.click(...place);
      return page.evaluate(() => window.tapped);
    }, `a tap on ${name}`);
  }

  const count = (selector) => page.evaluate((selector) => document.querySelectorAll(selector).length, selector);
  return { browser, page, text, see, find, tap, count };
}
