// Opens the page in headless Chromium for each test: from `coursec serve`, or with SITE=folder from the static site.
// With SCREENSHOTS=folder, the tests leave pictures there.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { after, afterEach, before, beforeEach } from "node:test";
import { chromium } from "playwright-core";

export let page, serverAddress;
let server, host, address, browser, complaints;

/** The plainest of hosts, which has the site in a folder and knows only the types that a browser insists on. */
async function hostSite(folder) {
  const types = { html: "text/html", js: "text/javascript", css: "text/css" };
  const files = new Map(readdirSync(folder).map((name) => [`/course/${name}`, readFileSync(`${folder}/${name}`)]));
  host = createServer(({ url }, response) => {
    const path = url.endsWith("/") ? `${url}index.html` : url;
    const type = types[path.split(".").pop()] ?? "application/octet-stream";
    response.writeHead(files.has(path) ? 200 : 404, { "Content-Type": type }).end(files.get(path));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${host.address().port}/course/`;
}

before(async () => {
  const binary = process.env.COURSEC ?? "target/debug/coursec";
  server = spawn(binary, ["serve", "testdata/pl0/primes.pl0", "--port", "0", "--no-open"]);
  serverAddress = String(await once(server.stdout, "data")).split(" ")[1];
  address = process.env.SITE ? await hostSite(process.env.SITE) : serverAddress;
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
});

after(async () => {
  server.kill();
  await browser.close();
  host?.close();
});

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1440, height: 760 } });
  complaints = [];
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("console", (entry) => entry.type() === "error" && complaints.push(entry.text()));
  page.on("dialog", (dialog) => dialog.accept());
  await page.goto(address);
  await page.getByText("No errors.").waitFor();
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(complaints, []);
});

/** For a test in which the page has reason to complain. */
export const takeComplaints = () => complaints.splice(0);

export const labelled = (label) => page.getByLabel(label, { exact: true });
export const press = (name) => page.getByRole("button", { name, exact: true }).first().click();
export const shows = (text, pane = "First stage") =>
  labelled(`${pane} pane`).locator(".body").getByText(text).first().waitFor();

/** In one piece. `fill` makes an event for each line, which for a long text takes the browser half a minute. */
export async function paste(text) {
  await labelled("Source").evaluate((area, text) => {
    const { Event } = area.ownerDocument.defaultView;
    area.select();
    area.dispatchEvent(new Event("beforeinput"));
    area.value = text;
    area.dispatchEvent(new Event("input"));
  }, text);
}

export async function choose(stage, pane = "First stage") {
  await labelled(pane).selectOption(stage);
  await labelled(`${pane} pane`).and(page.locator("[aria-busy=false]")).waitFor();
}

export async function photograph(name) {
  if (!process.env.SCREENSHOTS) return;
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    for (const [size, width] of Object.entries({ narrow: 420, wide: 1440 })) {
      await page.setViewportSize({ width, height: 760 });
      await page.waitForTimeout(100);
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${size}-${colorScheme}-${name}.png`, fullPage: true });
    }
  }
}
