// The page around the terminal: the address, files in and out, and a few buttons.

/** @typedef {{name: string, bytes: Uint8Array}} PageFile */

const FILE_PARTS = ["data", "lesson", "workspace", "changes"];
const LEAST_COLUMNS = 80;

/** xterm.js defines these. @type {any} */
const bundled = globalThis;
const terminal = new bundled.Terminal({ screenReaderMode: true, scrollback: 0, fontFamily: "'DejaVu Sans Mono', Menlo, Consolas, monospace" });
const fitter = new bundled.FitAddon.FitAddon();
let wantedSize = 16;
let unsaved = false;
let lessonName = "";
/** Those that were dropped, which no link can name. @type {Set<string>} */
const dropped = new Set();
/** @type {Worker | null} */
let worker = null;

/** @param {string} id @returns {HTMLInputElement} */
function element(id) {
    return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

function newWorker() {
    return new Worker(URL.createObjectURL(new Blob([element("program").textContent ?? ""], { type: "text/javascript" })));
}

// It loads the program while the terminal is laid out and files are fetched.
const firstWorker = newWorker();

/** @param {string} text */
function say(text) {
    element("status").textContent = text;
}

/** @param {Blob} blob @returns {Promise<Uint8Array>} */
async function unpacked(blob) {
    const bytes = new Uint8Array(await blob.arrayBuffer());
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
    return unpacked(await new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).blob());
}

/** Empty unless it is JSON. @param {Uint8Array} bytes @returns {Record<string, any>} */
function parsed(bytes) {
    try {
        return bytes.length < 1 << 26 ? (JSON.parse(new TextDecoder().decode(bytes)) ?? {}) : {};
    } catch {
        return {};
    }
}

/** A file in the page's folder or below it, and the history that it names. @param {string} name @returns {Promise<PageFile[]>} */
async function fetchBeside(name, follows = true) {
    if (name.startsWith("sample:") || !name.includes(".")) return [];
    if (/^\s|(^|\/)[./]|[:\\%?#\p{Cc}]/u.test(name))
        throw new Error(`'${name}' must be a file in the page's folder`);
    const answer = await fetch(name, { credentials: "same-origin" }).catch(() => null);
    if (!answer?.ok) throw new Error(`'${name}' could not be fetched. From a disk, drop it on the page instead`);
    const bytes = await unpacked(await answer.blob());
    const { history, data } = parsed(bytes);
    const named = history ?? data?.path?.replace(/^\/.*\//, "");
    const folder = name.slice(0, name.lastIndexOf("/") + 1);
    const more = follows && typeof named === "string" && !named.startsWith("sample:");
    return [{ name, bytes }, ...(more ? await fetchBeside(folder + named, false) : [])];
}

/** @param {PageFile} file */
function download({ name, bytes }) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes]));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** @param {{in_lesson: boolean, is_whole: boolean, parts: Record<string, string>}} place */
async function copyLink(place) {
    const inLesson = place.in_lesson && lessonName;
    const link = new URL(location.href);
    link.search = new URLSearchParams(inLesson ? { lesson: lessonName } : place.parts).toString();
    const lacks = dropped.has(inLesson || place.parts.data) ? " It works once your file lies beside the page."
        : inLesson || place.is_whole ? "" : " It holds one run from cycle 1; w writes a workspace with everything.";
    const copied = await navigator.clipboard?.writeText(link.href).then(() => "Copied: ", () => "");
    say(`${copied ?? ""}${link.href}${lacks}`);
}

/** @param {MessageEvent} event */
function takeReport({ data }) {
    if (data.screen) terminal.write(data.screen);
    unsaved = data.unsaved ?? unsaved;
    data.written?.forEach(download);
    if (data.place) copyLink(JSON.parse(data.place));
    if (data.ended === undefined) return;
    if (data.ended) say(`That did not work: ${data.ended}`);
    // Whatever went wrong or was quit, the page stays of use, unless even the sample fails.
    if (!data.ended || started.length) start([], []);
}

/** @type {string[][]} */
let started = [];

/** @param {string[][]} address @param {PageFile[]} files */
function start(address, files) {
    worker?.terminate();
    terminal.reset();
    started = address;
    lessonName = address.find(([name]) => name === "lesson")?.[1] ?? "";
    worker = worker ? newWorker() : firstWorker;
    worker.onmessage = takeReport;
    worker.onerror = (event) => say(`The program stopped: ${event.message}`);
    worker.postMessage({ kind: "start", address, files, columns: terminal.cols, lines: terminal.rows });
}

/** A lesson or workspace may come with its history, and then it is the one to open. @param {File[]} chosen */
async function openFiles(chosen) {
    const files = await Promise.all(chosen.map(async (file) => ({ name: file.name, bytes: await unpacked(file) })));
    const main = files.find(({ bytes }) => parsed(bytes).format) ?? files[0];
    if (!main) return;
    const isLesson = parsed(main.bytes).format === "retecs-lesson";
    if (isLesson) lessonName = main.name;
    files.forEach(({ name }) => dropped.add(name));
    say("");
    worker?.postMessage({ kind: "open", files, command: `${isLesson ? "lesson" : "open"} ${main.name}` });
    terminal.focus();
}

/** @param {Error} problem */
function complain(problem) {
    say(`That did not work: ${problem.message}`);
}

/** On a narrow screen the text shrinks, rather than the views. */
function fit() {
    for (let size = wantedSize; size >= 6; size--) {
        terminal.options.fontSize = size;
        if ((fitter.proposeDimensions()?.cols ?? LEAST_COLUMNS) >= LEAST_COLUMNS) break;
    }
    fitter.fit();
}

function connectControls() {
    for (const button of document.querySelectorAll("button")) {
        button.addEventListener("click", (event) => {
            if (button.dataset.key) worker?.postMessage({ kind: "type", text: JSON.parse(`"${button.dataset.key}"`) });
            if (button.dataset.size) wantedSize = Math.max(8, terminal.options.fontSize + Number(button.dataset.size));
            if (button.dataset.size) fit();
            if (/** @type {PointerEvent} */ (event).pointerType === "mouse") terminal.focus(); // on a touch screen that would raise the keyboard
        });
    }
    element("link").onclick = () => worker?.postMessage({ kind: "place" });
    element("open").onclick = () => element("chooser").click();
    element("chooser").onchange = () => {
        openFiles([...(element("chooser").files ?? [])]).catch(complain);
        element("chooser").value = "";
    };
    element("lessons").onchange = () => {
        lessonName = element("lessons").value;
        worker?.postMessage({ kind: "open", files: [], command: `lesson ${lessonName}` });
        element("lessons").value = "";
        terminal.focus();
    };
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
        event.preventDefault();
        openFiles([...(event.dataTransfer?.files ?? [])]).catch(complain);
    });
    addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}

async function main() {
    terminal.loadAddon(fitter);
    terminal.open(element("terminal"));
    fit();
    new ResizeObserver(fit).observe(element("terminal"));
    terminal.onData((/** @type {string} */ text) => worker?.postMessage({ kind: "type", text }));
    terminal.onResize(() => worker?.postMessage({ kind: "resize", columns: terminal.cols, lines: terminal.rows }));
    // Ctrl-V is the browser's paste, and Shift-Esc leaves the terminal, where Tab is a key.
    terminal.attachCustomKeyEventHandler((/** @type {KeyboardEvent} */ event) => {
        if (event.shiftKey && event.key === "Escape") element("lessons").focus();
        if (event.altKey && event.code === "KeyN") { // browsers keep Ctrl-N for themselves
            if (event.type === "keydown") terminal.input("\x0e");
            event.preventDefault();
            return false;
        }
        return !(event.ctrlKey && event.key === "v") && !(event.shiftKey && event.key === "Escape");
    });
    connectControls();
    if (window === top) terminal.focus(); // in slides, the keys stay theirs until it is clicked
    const address = [...new URLSearchParams(location.search)];
    try {
        const named = address.filter(([name]) => FILE_PARTS.includes(name));
        start(address, (await Promise.all(named.map(([, name]) => fetchBeside(name)))).flat());
    } catch (problem) {
        complain(/** @type {Error} */ (problem));
        start([], []);
    }
}

main();
