// The page in a real Chromium, and the native program to hold it against.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

export const BUILD = resolve(process.env.RETECS_BUILD ?? "build");
export const PAGE = pathToFileURL(`${BUILD}/retecs.html`).href;
const { chromium } = createRequire(`${BUILD}/web/npm/`)("playwright-core");

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });

// WebAssembly has no fused multiply-add, so glibc's exp must do without for the last digits to agree.
const env = { LANG: "C.UTF-8", GLIBC_TUNABLES: "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2" };

export const native = (...words) =>
    execFileSync(`${BUILD}/retecs`, words, { encoding: "utf8", env, maxBuffer: 1 << 28, stdio: "pipe" });

export const tidy = (text) => text.split("\n").map((line) => line.trimEnd()).join("\n").trimEnd();

/** As a screenshot in text has it: there, a rising block in reverse video is a bar that hangs from the top. */
export const screen = (page) =>
    page
        .evaluate(() => {
            const textOf = (cell) => {
                const text = cell.getChars() || " ".repeat(cell.getWidth());
                if (!cell.isInverse() || !/[▁-▇]/.test(text)) return text;
                return text >= "▆" ? "▔" : "▀";
            };
            const lineAt = (row) => Array.from({ length: terminal.cols }, (_, column) => textOf(terminal.buffer.active.getLine(row).getCell(column))).join("");
            return Array.from({ length: terminal.rows }, (_, row) => lineAt(row)).join("\n");
        })
        .then(tidy);

/** Waits until the screen is right, and returns it either way. */
export async function settled(page, isRight) {
    for (const end = Date.now() + 60000; Date.now() < end && !isRight(await screen(page)); ) await page.waitForTimeout(20);
    return screen(page);
}
