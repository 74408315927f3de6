// Runs the program, off the page's thread so that the page never waits for it. `createRetecs` stands before this.

/**
 * @typedef {{name: string, bytes: Uint8Array}} GivenFile
 * @typedef {{kind: "start", address: string[][], files: GivenFile[], columns: number, lines: number}
 *     | {kind: "type", text: string} | {kind: "resize", columns: number, lines: number}
 *     | {kind: "open", files: GivenFile[], command: string} | {kind: "place"}} FromPage
 * @typedef {{screen?: Uint8Array, unsaved?: boolean, written?: GivenFile[], ended?: string, place?: string}} ToPage
 */

const FOLDER = "/files";
// Beside the settings. None of these writes a file or plays keys, so an address can do no more than a lesson.
const PLACE_FLAGS = ["lesson", "workspace", "cycle", "phase", "view", "theme", "changes", "column"];

/** @type {any} */
let program;
/** @type {number[]} */
let printed = [];
let complaints = "";
let timer = 0;
/** The files that the page gave, with the time of each. @type {Map<string, number>} */
const given = new Map();
// A timer would wait 4 ms between slices of work.
const soon = new MessageChannel();
let ticking = false;
// @ts-expect-error: Emscripten's output defines it.
const loading = createRetecs({ printErr: (/** @type {string} */ line) => (complaints += line + "\n") });

/** @param {ToPage} what */
function report(what) {
    self.postMessage(what);
}

/** @param {GivenFile[]} files */
function store(files) {
    for (const { name, bytes } of files) {
        program.FS.createPath(FOLDER, name.split("/").slice(0, -1).join("/"), true, true);
        program.FS.writeFile(name, bytes);
        program.FS.utime(name, 1, 1);
        given.set(name, program.FS.stat(name).mtime.getTime());
    }
}

/** What the program has written leaves as a download. @returns {GivenFile[]} */
function takeWritten() {
    const written = [];
    for (const name of program.FS.readdir(".")) {
        const status = program.FS.stat(name);
        // A name with a dot before it is still being written.
        if (name.startsWith(".") || !program.FS.isFile(status.mode) || given.get(name) === status.mtime.getTime()) continue;
        if (program.FS.streams.some((/** @type {any} */ stream) => stream?.path === `${FOLDER}/${name}`)) continue;
        written.push({ name, bytes: program.FS.readFile(name) });
        program.FS.unlink(name);
    }
    return written;
}

function show() {
    clearTimeout(timer);
    const pause = program._page_is_over() ? -1 : program._page_show();
    if (program._page_is_over()) {
        report({ ended: "", unsaved: false });
        return;
    }
    const written = takeWritten();
    if (printed.length || written.length)
        report({ screen: Uint8Array.from(printed), unsaved: Boolean(program._page_has_unsaved_work()), written });
    printed = [];
    if (pause > 0) timer = setTimeout(tick, 1000 * pause);
    if (pause === 0 && !ticking) soon.port2.postMessage(null);
    ticking ||= pause === 0;
}

function tick() {
    if (!program._page_is_over()) program._page_tick();
    show();
}

soon.port1.onmessage = () => {
    ticking = false;
    tick();
};

/** @param {string} name @param {string} text @returns {number} */
function callWithText(name, text) {
    const address = program.allocateUTF8(text);
    const result = program[name](address);
    program._free(address);
    return result;
}

/** @param {string[][]} address @returns {string[]} */
function wordsOf(address) {
    const flags = [];
    for (const [name, value] of address) {
        if (name === "play") flags.push("--play");
        else if (PLACE_FLAGS.includes(name) || callWithText("_page_knows_setting", name)) flags.push(`--${name}=${value}`);
        else if (name !== "data") throw new Error(`the address has '${name}', which is no setting or place`);
    }
    const data = address.filter(([name]) => name === "data").map(([, value]) => value);
    return ["explore", ...flags, "--", ...data];
}

/** @param {FromPage & {kind: "start"}} request */
async function start(request) {
    program = await loading;
    const terminal = program.FS.getStream(1).tty;
    terminal.ops = { ...terminal.ops, put_char: (/** @type {unknown} */ _, /** @type {number} */ byte) => printed.push(byte) };
    program.FS.mkdir(FOLDER);
    program.FS.chdir(FOLDER);
    store(request.files);
    program._page_resize(request.columns, request.lines);
    program.callMain(wordsOf(request.address));
    if (!program._page_is_open()) throw new Error(complaints.replace(/^retecs: /gm, "").trim());
}

/** @param {FromPage} request */
async function take(request) {
    if (request.kind === "start") await start(request);
    if (!program._page_is_open() || program._page_is_over()) return;
    if (request.kind === "type") callWithText("_page_type", request.text);
    if (request.kind === "place") report({ place: program.UTF8ToString(program._page_place()) });
    if (request.kind === "resize") {
        program._page_resize(request.columns, request.lines);
        program._page_redraw();
    }
    if (request.kind === "open") {
        store(request.files);
        callWithText("_page_command", request.command);
    }
    show();
}

let queue = Promise.resolve();
self.onmessage = (event) => {
    queue = queue.then(() => take(event.data)).catch((problem) => report({ ended: String(problem.message || problem) }));
};
