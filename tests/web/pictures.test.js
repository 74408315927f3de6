// Screenshots as Chromium lays them out: every letter must stand in its own cell.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, native } from "./browser.js";

const CELL = { width: 8.43, height: 16, margin: 8 };
const browser = await launch();
const folder = mkdtempSync(`${tmpdir()}/retecs-`);
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

/** Each letter that the browser draws, with the cell in which its middle lies and how far off centre that is. */
async function letters(path) {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(resolve(path)).href);
    const drawn = await page.evaluate(() =>
        [...document.querySelectorAll("text")].flatMap((text) =>
            Array.from({ length: text.getNumberOfChars() }, (_, index) => {
                const box = text.getExtentOfChar(index);
                return { letter: text.textContent[index], x: box.x + box.width / 2, y: box.y + box.height / 2 };
            }),
        ),
    );
    await page.close();
    return drawn.map(({ letter, x, y }) => {
        const across = (x - CELL.margin) / CELL.width;
        return { letter, column: Math.floor(across), line: Math.floor((y - CELL.margin) / CELL.height), off: Math.abs((across % 1) - 0.5) };
    });
}

const strays = (drawn) => drawn.filter(({ off }) => off > 0.25);

for (const view of ["cycle", "test", "agent", "reward", "compare", "history"]) {
    test(`the ${view} view's picture has every letter where the terminal has it`, async () => {
        const words = ["sample:mixed", "--cycle", "60", "--view", view, "--size", "100x30", "--screenshot"];
        native(...words, `${folder}/screen.svg`);
        const lines = native(...words, "-").split("\n");
        const drawn = (await letters(`${folder}/screen.svg`)).filter(({ letter }) => /\w/.test(letter));
        assert.equal(drawn.length, lines.join("").match(/\w/g).length);
        assert.deepEqual(drawn.filter(({ letter, column, line }) => lines[line][column] !== letter), []);
        assert.deepEqual(strays(drawn), []);
    });
}

test("the manual's screenshots keep their letters in their cells", async () => {
    const screens = readdirSync("docs/screens").map((name) => `docs/screens/${name}`);
    const terminals = screens.filter((path) => path.endsWith(".svg") && readFileSync(path, "utf8").includes("monospace"));
    assert.ok(terminals.length > 0);
    for (const path of terminals) assert.deepEqual(strays(await letters(path)), [], path);
});

test("a picture that counts on its spaces is found out", async () => {
    const text = `<text x="${CELL.margin}" y="20" textLength="${16 * CELL.width}">  rank      test</text>`;
    writeFileSync(`${folder}/spaced.svg`, `<svg xmlns="http://www.w3.org/2000/svg" font-family="monospace">${text}</svg>`);
    assert.notDeepEqual(strays(await letters(`${folder}/spaced.svg`)), []);
});
