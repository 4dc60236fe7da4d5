// Drives the calculator page in Chromium: node page.mjs CHROMIUM URL [PICTURE]. It prints what it saw.
import { chromium } from "playwright-core";

const [executablePath, url, picture] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 940, height: 720 }, timezoneId: "Asia/Tokyo" });
const seen = { faults: [], requests: [] };
page.on("pageerror", (error) => seen.faults.push(String(error)));
page.on("request", (request) => seen.requests.push(request.url()));

const read = () => page.evaluate(() => ({
  rows: Object.fromEntries([...document.querySelectorAll("dt")].map((dt) => [dt.textContent, dt.nextSibling.textContent])),
  kind: document.getElementById("kind").textContent,
  errors: [...document.querySelectorAll(".error")].filter((span) => span.textContent).map((span) => span.id),
  hidden: document.getElementById("results").hidden,
  overflow: document.documentElement.scrollWidth - innerWidth,
  images: document.images.length,
}));

async function visit(query) {
  await page.goto(`${url}?${query}`);
  await page.waitForSelector("#status", { state: "detached" });
  return read();
}

seen.denver = await visit("lat=39.74&lon=105.18+W&zone=America/Denver&date=2025-09-22&time=09:30");
if (picture) await page.screenshot({ path: picture });
while (await page.evaluate(() => document.activeElement.id) !== "time") await page.keyboard.press("Tab");
await page.keyboard.press("ArrowRight");
await page.waitForURL(/time=09%3A31/);
seen.later = await visit(new URL(page.url()).searchParams);
await page.setViewportSize({ width: 320, height: 640 });
seen.polar = await visit("lat=69.65&lon=18.96&zone=Europe/Oslo&date=2025-12-21&time=12:00");
if (picture) await page.screenshot({ path: `${picture}.phone.png`, fullPage: true });
seen.skipped = await visit("lat=60&lon=10&zone=Europe/Oslo&date=2025-03-30&time=02:30");
seen.bad = await visit(new URLSearchParams({ lat: "91", lon: "<img src=x>", zone: "<img src=x>", date: "2025-02-30" }));
await browser.close();
console.log(JSON.stringify(seen));
