// Prints what a frame of the console costs with 150 agents and 3,000 tasks. It is a measurement, and no test.
// An argument names a file for a screenshot.

import { setTimeout as pause } from "node:timers/promises";

import { launchBrowser, Server } from "./rig.mjs";

const SECONDS = 10;

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const somewhere = () => ({ x: 30_000 * random(), y: 18_000 * random() });
const agents = Array.from({ length: 150 }, (_, i) => ({ id: `agent-${i}`, location: somewhere(), speed: 10 }));
const tasks = Array.from({ length: 3000 }, (_, i) => {
  return { id: `task-${i}`, location: somewhere(), workload: 600, deadline: 1000 + 9000 * random() };
});

/** In the page: presses the keys in turn, one in every frame, and gives the times between frames. */
async function pressFor([seconds, keys]) {
  const gaps = [];
  const start = await new Promise(requestAnimationFrame);
  for (let last = start; last < start + 1000 * seconds;) {
    const key = keys[gaps.length % keys.length];
    document.querySelector("#map").dispatchEvent(new KeyboardEvent("keydown", { key }));
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps.sort((a, b) => a - b);
}

const server = await new Server().start("--in-memory");
const browser = await launchBrowser();
try {
  server.create("city", { config: { model: "MODEL_DEADLINE", solver: "nearest" }, agents, tasks });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(`http://${server.http}/`);
  await page.getByText("deadline model").waitFor();
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busySeconds = async () =>
    (await devTools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;

  for (const [name, keys] of Object.entries({ panning: ["ArrowLeft", "ArrowRight"], zooming: ["-", "+"] })) {
    const before = await busySeconds();
    const pressing = page.evaluate(pressFor, [SECONDS, keys]);
    while (!(await Promise.race([pressing, pause(500)]))) server.apply("city", { advanceClock: { by: 5 } });
    const gaps = await pressing;
    const cost = (1000 * ((await busySeconds()) - before)) / gaps.length;
    const quantile = (share) => gaps[Math.floor(share * gaps.length)].toFixed(1);
    console.log(`${name}: ${cost.toFixed(1)} ms of the page's thread for each of ${gaps.length} frames`);
    console.log(`  between frames: median ${quantile(0.5)} ms, 95th percentile ${quantile(0.95)} ms`);
  }
  if (process.argv[2]) await page.screenshot({ path: process.argv[2] });
} finally {
  await browser.close();
  await server.discard();
}
