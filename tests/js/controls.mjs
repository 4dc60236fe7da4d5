// Works the page's controls in Chromium: node controls.mjs CHROMIUM URL [FOLDER FOR PICTURES].
// It prints what it saw.
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";

const [executablePath, url, pictures] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath });
const context = await browser.newContext({
  viewport: { width: 940, height: 900 },
  timezoneId: "Asia/Tokyo",
  geolocation: { latitude: 35.6812, longitude: 139.7671 },
});
const page = await context.newPage(), seen = { faults: [], requests: [] };
page.on("pageerror", (error) => seen.faults.push(String(error)));
page.on("request", (request) => seen.requests.push(request.url()));

const read = () => page.evaluate(() => ({
  fields: Object.fromEntries([...document.querySelectorAll("input, textarea")].map((field) => [field.id, field.value])),
  rows: [...document.querySelectorAll("dt")].filter((dt) => dt.offsetParent).map((dt) => [dt.textContent, dt.nextSibling.textContent]),
  said: Object.fromEntries([...document.querySelectorAll(".error, .warning")].filter((span) => span.textContent).map((span) => [span.id, span.textContent])),
  hills: document.querySelectorAll("svg .skyline").length,
  overflow: document.documentElement.scrollWidth - innerWidth,
  images: document.images.length,
}));

/** WCAG's ratio between the page and the text that stands out least from it. */
const leastContrast = () => page.evaluate(() => {
  const luminance = (colour) => colour.match(/[\d.]+/g).slice(0, 3)
    .map((part) => (part / 255 <= 0.04045 ? part / 255 / 12.92 : ((part / 255 + 0.055) / 1.055) ** 2.4))
    .reduce((sum, part, index) => sum + part * [0.2126, 0.7152, 0.0722][index], 0.05);
  const paper = luminance(getComputedStyle(document.documentElement).backgroundColor);
  const inks = [...document.querySelectorAll("main *:not(svg *)")].map((element) => getComputedStyle(element).color);
  inks.push(...[...document.querySelectorAll("svg text")].map((element) => getComputedStyle(element).fill));
  inks.push(getComputedStyle(document.getElementById("delta_t"), "::placeholder").color);
  return Math.min(...inks.map(luminance).map((ink) => Math.max(ink / paper, paper / ink)));
});

async function visit(query) {
  await page.goto(`${url}?${new URLSearchParams(query)}`);
  await page.waitForSelector("#status", { state: "detached" });
}

async function press(id) {
  await page.focus(id);
  await page.keyboard.press("Enter");
}

const shoot = (name) => pictures && page.screenshot({ path: `${pictures}/${name}.png`, fullPage: true });

await visit({ lat: "51.5", lon: "0", zone: "Europe/London", date: "2025-06-21", time: "12:00" });
await page.fill("#lat", "35.6812, 139.7671");
seen.pasted = await read();
await page.fill("#lat", "");
await page.keyboard.type(`48°51'30"N 2°17'40"E`);
await page.keyboard.press("Tab");
seen.typed = await read();

await page.fill("#typed-time", "4:15 pm");
await page.fill("#picker", "2024-02-29");
seen.picked = await read();

await press("#locate");
await page.waitForSelector("#locate-error:not(:empty)");
await context.grantPermissions(["geolocation"]);
await press("#locate");
await page.waitForURL(/lon=139.7671/);
await page.clock.setFixedTime(new Date("2025-03-01T23:30Z"));
await press("#now");
seen.located = await read();

await visit({ lat: "46.6", lon: "7.9", zone: "Europe/Zurich", date: "2025-12-21", time: "12:00" });
await press("summary");
const heights = "9 16 27 33 30 21 12 22 29 31 24 14".replaceAll(" ", "\r\n");
await page.setInputFiles("#skyline-file", { name: "ridge.txt", mimeType: "text/plain", buffer: Buffer.from(heights) });
await page.waitForURL(/skyline=/);
await visit(new URL(page.url()).searchParams);
seen.valley = await read();
await shoot("valley");
const [file] = await Promise.all([page.waitForEvent("download"), press("#download")]);
seen.csv = readFileSync(await file.path(), "utf8");

seen.contrast = [await leastContrast()];
await page.emulateMedia({ colorScheme: "dark" });
await page.setViewportSize({ width: 320, height: 640 });
await page.fill("#zone", "Asia/Tokyo");
await page.fill("#typed-time", "25");
seen.contrast.push(await leastContrast());
seen.phone = await read();
await shoot("phone");

await visit({ lat: "37.8", lon: "-122.4", zone: "PST", date: "2025-06-21", time: "12:00" });
seen.abbreviated = await read();

await visit({ skyline: "0,1\n<img src=x>\n9,2", delta_t: "<img src=x>", azimuth_from: "constructor" });
await page.fill("#zone", "BST");
seen.bad = await read();
await browser.close();
console.log(JSON.stringify(seen));
