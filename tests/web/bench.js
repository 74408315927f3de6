// The page's speed on Paint Control, from RETECS_DATA. docs/performance.md has the method.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { BUILD, launch } from "./browser.js";

const history = `${process.env.RETECS_DATA ?? "datasets/public"}/paintcontrol.csv`;
const files = { "/": readFileSync(`${BUILD}/retecs.html`), "/h.csv": readFileSync(existsSync(history) ? history : `${history}.gz`) };
const server = createServer((request, answer) => answer.end(files[request.url.split("?")[0]]));
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
const browser = await launch();
const openings = [];
let page;
for (let turn = 0; turn < 5; turn++) {
    await page?.close();
    page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
    await page.goto(`http://127.0.0.1:${server.address().port}/?data=h.csv`, { waitUntil: "commit" });
    const shown = await page.waitForFunction(() => document.querySelector(".xterm-rows")?.textContent.includes("1/352") && performance.now());
    openings.push(await shown.jsonValue());
}
const steps = await page.evaluate(async () => {
    const times = [];
    for (let cycle = 2; cycle <= 201; cycle++) {
        const start = performance.now();
        terminal.input("l");
        while (!terminal.buffer.active.getLine(0).translateToString().includes(`cycle ${cycle}/`))
            await new Promise((drawn) => { const listener = terminal.onRender(() => drawn(listener.dispose())); });
        times.push(performance.now() - start);
    }
    return times;
});
for (const [measure, times, share, target] of [["first screen", openings, 0.5, 1000], ["step", steps, 0.99, 50]]) {
    const time = times.sort((a, b) => a - b)[Math.floor(share * (times.length - 1))];
    console.log(`| The page on Paint Control: ${measure} | ${time.toFixed(0)} ms | ${target} ms${time < target ? "" : ": MISSED"} |`);
}
await browser.close();
server.close();
