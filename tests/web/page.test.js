import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { BUILD, PAGE, launch, native, screen, settled, tidy } from "./browser.js";

const browser = await launch();
const folder = mkdtempSync(`${tmpdir()}/retecs-`);
const tiny = readFileSync("datasets/synthetic-tiny.csv");
const lesson = JSON.stringify({ format: "retecs-lesson", version: 1, title: "Mine", history: "h.csv", steps: [{ text: "<b>Hello</b>" }] });
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

async function open(t, query = "", address = PAGE) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
    t.after(() => page.close());
    page.requests = [];
    page.on("request", (request) => request.url().startsWith("blob:") || page.requests.push(request.url()));
    await page.goto(address + query);
    await shows(page, "cycle ");
    return page;
}

async function shows(page, text) {
    const shown = await settled(page, (now) => now.includes(text));
    assert.ok(shown.includes(text), shown + (await page.textContent("#status")));
}

async function isNative(page, ...words) {
    const size = await page.evaluate(() => `${terminal.cols}x${terminal.rows}`);
    const wanted = tidy(native(...words, "--size", size, "--screenshot", "-"));
    assert.equal(await settled(page, (now) => now === wanted), wanted);
}

async function drop(page, files) {
    await page.evaluate((files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, Object.entries(files).map(([name, bytes]) => [name, [...Buffer.from(bytes)]]));
}

async function written(page, keys) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.type(keys)]);
    return readFileSync(await download.path(), "utf8");
}

test("every view is the native one, and nothing is fetched", async (t) => {
    const page = await open(t);
    await isNative(page);
    let keys = "";
    for (const key of ["G", "2", "3", "4", "5", "6", "8", "1", "?"]) {
        await page.keyboard.type(key);
        await isNative(page, "--keys", (keys += key));
    }
    assert.deepEqual(page.requests, [PAGE]);
});

test("the diagnosis, a sweep and the game are the native ones", async (t) => {
    await isNative(await open(t, "?data=sample:tiny&view=diagnosis"), "sample:tiny", "--view", "diagnosis");
    const sweep = await open(t, "?data=sample:tiny");
    await sweep.keyboard.type(":sweep history=2,4 hidden=4,8\n");
    await isNative(sweep, "sample:tiny", "--keys", ":sweep history=2,4 hidden=4,8<Enter>");
    const game = await open(t, "?data=sample:tiny&play");
    await game.keyboard.type("j \n");
    await isNative(game, "sample:tiny", "--play", "--keys", "j <Enter>");
});

test("the mouse, buttons, pasting, Esc and resizing work", async (t) => {
    const page = await open(t, "?data=sample:tiny");
    const box = await page.locator(".xterm-screen").boundingBox();
    const [columns, rows] = await page.evaluate(() => [terminal.cols, terminal.rows]);
    await page.click("[aria-label='Step on']");
    await page.mouse.click(box.x + (box.width * 13) / columns, box.y + (box.height * 1.5) / rows);
    await page.keyboard.type("?");
    await page.keyboard.press("Escape");
    await page.keyboard.type("r");
    await page.evaluate(() => terminal.paste("* 2\n"));
    await page.click("[aria-label='Larger text']");
    assert.ok((await page.evaluate(() => terminal.cols)) < columns);
    await shows(page, "* 2");
    await page.keyboard.press("Escape");
    await page.keyboard.type("2");
    await isNative(page, "sample:tiny", "--keys", "l2?<Esc>r<Paste>* 2</Paste><Esc>2");
});

test("a lesson comes from the address or the list", async (t) => {
    const page = await open(t, "?lesson=basics");
    await page.keyboard.type("\n\n");
    await isNative(page, "--lesson", "basics", "--keys", "<Enter><Enter>");
    await page.selectOption("#lessons", "shift");
    await isNative(page, "--lesson", "shift");
});

test("a dropped history opens, gzip too, and its trace is the native one", async (t) => {
    const page = await open(t, "?reward=failed/(1%2Bduration)");
    const history = readFileSync("datasets/synthetic-flaky.csv");
    await drop(page, { "<i>h.csv.gz": gzipSync(history) });
    await shows(page, "<i>h.csv.gz");
    assert.equal(await written(page, "wt\n"), native("run", "sample:flaky", "--reward", "failed/(1+duration)", "--trace", "-"));
    await drop(page, { "h.csv": tiny, "mine.json": lesson });
    await shows(page, "<b>Hello</b>");
});

test("a game is handed in, and leaving before that is questioned", async (t) => {
    const page = await open(t, "?data=sample:tiny&play");
    const asks = () => page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
    assert.equal(await asks(), false);
    await page.keyboard.type("\n");
    await page.waitForFunction(() => unsaved);
    assert.equal(await asks(), true);
    writeFileSync(`${folder}/w.json`, await written(page, "ww\n"));
    assert.equal(await asks(), false);
    assert.match(native("run", "--workspace", `${folder}/w.json`), /synthetic-tiny.csv,player,tcfail,1,/);
});

test("a workspace keeps a what-if whose results need more than 32 bits", async (t) => {
    const saved = `${folder}/what-if.json`;
    const keys = `:100<Enter>2x${"a".repeat(39)}xww<C-u>${saved}<Enter>`;
    native("sample:mixed", "--history", "40", "--keys", keys, "--screenshot", "-");
    assert.ok(Number(readFileSync(saved, "utf8").match(/"results":\s*(\d+)/)[1]) > 2 ** 32);
    const page = await open(t);
    await drop(page, { "what-if.json": readFileSync(saved) });
    await shows(page, "[2 Test]");
    await page.keyboard.type("2"); // any key clears the message about the file
    await isNative(page, "--workspace", saved);
});

test("the link leads to the same screen", async (t) => {
    const page = await open(t, "?data=sample:shift&preset=practical&budget=0.3");
    await page.keyboard.type(":40\n3");
    await shows(page, "[3 Agent]");
    await page.click("#link");
    const link = (await page.locator("#status", { hasText: "file:" }).textContent()).replace("Copied: ", "");
    const wanted = await screen(page);
    const other = await open(t, "", link);
    await isNative(other, "sample:shift", "--preset", "practical", "--budget", "0.3", "--cycle", "40", "--view", "agent");
    assert.match(wanted, /cycle 40\/120/);
});

test("an address can do no more than a lesson, and says what cannot work", async (t) => {
    const refusals = {
        "keys=ww": "no setting or place",
        "screenshot=x": "no setting or place",
        "agent=mine.py": "a browser cannot run programs",
        "data=../h.csv": "in the page's folder",
        "lesson=//elsewhere.invalid/l.json": "in the page's folder",
        "agent=<img src=x>": "<img src=x>",
    };
    for (const [query, message] of Object.entries(refusals)) {
        const page = await open(t, `?${query}`);
        assert.ok((await page.textContent("#status")).includes(message), await page.textContent("#status"));
        assert.equal(page.requests.length, 1);
    }
});

test("a teacher's lesson lies beside the page, which can be embedded", async (t) => {
    const files = {
        "/retecs.html": readFileSync(`${BUILD}/retecs.html`),
        "/mine.json": lesson,
        "/h.csv": tiny,
        "/slide.html": '<iframe src="retecs.html?lesson=mine.json" width="1000" height="700"></iframe>',
    };
    const server = createServer((request, answer) => answer.end(files[request.url.split("?")[0]] ?? ""));
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    const page = await browser.newPage();
    t.after(() => page.close().then(() => server.close()));
    await page.goto(`http://127.0.0.1:${server.address().port}/slide.html`);
    await page.frameLocator("iframe").locator(".xterm-accessibility-tree", { hasText: "<b>Hello</b>" }).waitFor({ state: "attached" });
});
