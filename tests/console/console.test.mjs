import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";

import { launchBrowser, Server } from "./rig.mjs";

// The engine is at the fire from 25 to 85. It could be at the flood at 50, but the deadline there is 10.
// The fire is in the middle of the other two, and so of the map.
const CITY = {
  config: { model: "MODEL_DEADLINE" },
  agents: [{ id: "engine", location: { x: 0, y: 0 }, speed: 2 }],
  tasks: [
    { id: "fire", location: { x: 30, y: 40 }, workload: 60, deadline: 100 },
    { id: "flood", location: { x: 60, y: 80 }, workload: 1, deadline: 10 },
  ],
};
const LEAK = { addTask: { task: { id: "leak", location: { x: 30, y: 42 }, workload: 5, deadline: 500 } } };

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

/** A test with its own server and page. It fails if the page throws, breaks its policy or calls another origin. */
function consoleTest(name, body) {
  test(name, async (t) => {
    const server = new Server();
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    t.after(() => page.close().then(() => server.discard()));
    const [urls, errors] = [[], []];
    page.on("request", (request) => urls.push(request.url()));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "console",
      (message) => /Content.Security.Policy|Trusted/.test(message.text()) && errors.push(message.text()),
    );
    const open = () => page.goto(`http://${server.http}/`);
    const sees = (selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();
    await body({ server, page, open, sees, urls });
    assert.deepEqual(errors, []);
    assert.ok(urls.some((url) => url.includes("/api/watch")));
    assert.deepEqual(
      urls.filter((url) => new URL(url).host !== server.http),
      [],
    );
  });
}

function mapPicture(page) {
  return page.locator("#map").evaluate((canvas) => canvas.toDataURL());
}

// They mostly wait for the page's timers.
describe("the console", { concurrency: 3, timeout: 180_000 }, () => {
  consoleTest("shows an instance from its creation to its deletion", async ({ server, page, open, sees }) => {
    await server.start();
    await open();
    await sees("#instances-note", "No instances");
    server.create("city", CITY);
    await sees("#about", "deadline model");
    await sees("#count-unassigned", /^1$/);
    const picture = await mapPicture(page);

    server.apply("city", LEAK);
    await sees("#feed li", "leak gets engine");
    await sees("#count-tasks", /^3$/);
    await sees("figure", /^Objective2/);
    await sees("figure", /^Solver latency[\d.]+ m?s/);
    server.apply("city", { advanceClock: { to: 99 } });
    await sees("#feed li", "00:00:10flood expired");
    await sees("#feed li", "fire completed");
    await page.waitForFunction((old) => document.querySelector("#map").toDataURL() !== old, picture);

    server.muster(["delete", "city"]);
    await sees("#status", "No such instance");
    await sees("#count-tasks", "–");
  });

  consoleTest("explains what is clicked", async ({ server, page, open, sees }) => {
    (await server.start()).create("city", CITY);
    await open();
    await sees("#about", "deadline model");
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await page.locator("#map").click();
    await sees("#subject", /^fire$/);
    await sees("#summary", server.muster(["explain", "task", "city", "fire"]).split("\n")[0]);
    await page.locator("#pairings button", { hasText: "arrival 00:00:25" }).click();
    await sees("#subject", /^engine$/);
    await sees("#pairings button", "flood41 s too late");
    server.apply("city", { removeAgent: { id: "engine" } });
    await sees("#summary", "was removed");
  });

  consoleTest("shows a dispatch day with a drop-off and a break", async ({ server, page, open, sees }) => {
    // The van is at the parcel at 10, starts at 20, rests from 30 to 50 and drops it off at 90. The kiosk is at a place
    // without coordinates, to which it has no way.
    (await server.start()).create("day", {
      config: { model: "MODEL_DISPATCH" },
      travelMatrices: [{ places: ["kiosk", "yard"], seconds: [0, 5, 5, 0] }],
      agents: [{ id: "van", location: { x: 0 }, breaks: [{ earliest: 30, latest: 30, duration: 20 }] }],
      tasks: [
        {
          id: "parcel",
          location: { x: 10 },
          windows: [{ earliest: 20, latest: 25 }],
          dropOff: { location: { x: 60 } },
        },
        { id: "papers", location: { place: "kiosk" } },
      ],
    });
    await open();
    await sees("#about", "dispatch model");
    await page.locator("#find").fill("pa");
    await sees("#rows tr", /^parcelAssignedvan00:00:25$/);
    await sees("#rows tr", /^papersUnassigned.*any time$/);
    await page.locator("#find").fill("van");
    await sees("#rows tr", /^vanOn its way.*parcel \(drop-off\)00:00:10$/);
    server.apply("day", { advanceClock: { to: 15 } });
    await sees("#rows tr", "vanWaiting to start");
    server.apply("day", { advanceClock: { to: 35 } });
    await sees("#rows tr", /^vanOn a breakparcel \(drop-off\)00:01:30$/);
    server.apply("day", { advanceClock: { to: 95 } });
    await sees("#feed li", "parcel completed");
    await sees("#rows tr", "vanIdle");
  });

  consoleTest("works by keyboard alone", async ({ server, page, open, sees }) => {
    (await server.start()).create("city", CITY);
    await open();
    await sees("#about", "deadline model");
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    for (let i = 0; i < 12 && (await page.evaluate(() => document.activeElement.id)) !== "map"; ++i) await press("Tab");
    await press("n", "n");
    await sees("#subject", /^flood$/);
    await sees("#pairings button", "too late");
    const picture = await mapPicture(page);
    await press("+", "ArrowLeft");
    await page.waitForFunction((old) => document.querySelector("#map").toDataURL() !== old, picture);
    await press("Escape");
    await sees("#summary", "Choose a task");

    // The unassigned flood is listed first. An update does not take the focus away.
    await press("/", "f", "ArrowDown", "ArrowDown");
    server.apply("city", { addTask: { task: { id: "fallen-tree", workload: 9, deadline: 1 } } });
    await sees("#rows tr", "fallen-tree");
    await press("Enter");
    await sees("#subject", /^fire$/);
    await press("/", "e", "n", "g", "Enter");
    await sees("#subject", /^engine$/);
  });

  consoleTest("shows ids as text", async ({ server, page, open, sees }) => {
    const [agent, task] = ["<script>document.title=1</script>", `<img src=x onerror="document.title=1">&task=+%20#'`];
    (await server.start()).create("city", { config: CITY.config, agents: [{ ...CITY.agents[0], id: agent }] });
    await open();
    await sees("#status", "Live");
    server.apply("city", { addTask: { task: { ...CITY.tasks[0], id: task } } });
    await page.locator("#feed button", { hasText: `${task} gets ${agent}` }).click();
    await sees("#subject", task);
    await sees("#pairings button", agent);
    await page.locator("#view-task").click();
    await sees("#rows tr", `${task}Assigned${agent}`);
    assert.equal(await page.locator("main img, aside img, body script").count(), 0);
    assert.equal(await page.title(), "city · Muster");
  });

  consoleTest("reconnects after a restart, with the same data or with new", async ({ server, page, open, sees }) => {
    (await server.start()).create("city", CITY);
    await open();
    await sees("#status", "Live");
    await server.stop();
    await sees("#status", "Reconnecting");
    (await server.start()).apply("city", LEAK);
    await sees("#feed li", "leak gets engine");
    await sees("#status", "Live");
    assert.equal(await page.locator("#feed li", { hasText: "Snapshot" }).count(), 1);

    await server.stop();
    (await server.start("--in-memory")).create("city", { ...CITY, tasks: [] });
    await sees("#count-tasks", /^0$/);
    assert.equal(await page.locator("#feed li", { hasText: "leak" }).count(), 0);
  });

  consoleTest("asks for a token, and shows only what it covers", async ({ server, page, open, sees, urls }) => {
    const [admin, north] = ["admin-0123456789abcdef", "north-0123456789abcdef"];
    writeFileSync(join(server.folder, "tokens"), `read-write ${admin}\nread-only ${north} north/\n`);
    (await server.start("--tokens", "tokens")).token = admin;
    for (const name of ["east", "north/1"]) server.create(name, CITY);
    await open();
    const enter = async (token) => {
      await page.getByLabel("Token", { exact: true }).fill(token);
      await page.keyboard.press("Enter");
    };
    await enter("wrong-0123456789abcdef");
    await sees("#login-note", "did not accept");
    await enter(north);
    await sees("#count-tasks", /^2$/);
    assert.deepEqual(await page.locator("#instances b").allTextContents(), ["north/1"]);
    await page.evaluate(() => (location.hash = "east"));
    await sees("#status", "Refused");
    await sees("#count-tasks", "–");
    await page.getByText("Forget the token").click();
    await sees("#login-note", "Only this tab");
    assert.doesNotMatch([...urls, page.url(), server.log].join(), /0123456789abcdef/);
  });

  consoleTest("lists a problem without locations", async ({ server, page, open, sees }) => {
    const tasks = Array.from({ length: 120 }, (_, i) => ({
      id: `job-${i}`,
      candidates: [{ agent: "crew", value: i }],
    }));
    (await server.start()).create("teams", { config: { model: "MODEL_COALITION" }, agents: [{ id: "crew" }], tasks });
    await open();
    await sees("#stage-note", "100 of 120");
    assert.ok(await page.locator("#map").isHidden());
    await page.getByText("Show more").click();
    await page.locator("#rows tr", { hasText: "job-119Assignedcrew" }).click();
    await sees("#pairings button", "crewvalue 119");
    await page.locator("#view-agent").click();
    await sees("#rows tr", "crewAssignedjob-119");
  });
});
