#!/bin/sh
# Usage: libraries.sh FOLDER   Builds the page's libraries for WebAssembly, from the sources that Debian 12 ships.
# On another system, first put the files that libraries.sha256 names in FOLDER/sources.
set -eu
sums=$(cd "$(dirname "$0")" && pwd)/libraries.sha256
mkdir -p "$1/sources/parts" "$1/sources/lists/partial" "$1/include/cjson" "$1/objects" "$1/licences"
cd "$1"
top=$PWD

cd sources
if ! sha256sum --status -c "$sums" 2>/dev/null; then
    # A private list, so that the system's own stays as it is.
    sed 's/^Types: deb$/Types: deb-src/' /etc/apt/sources.list.d/debian.sources >parts/all.sources 2>/dev/null || true
    sed -n 's/^deb /deb-src /p' /etc/apt/sources.list >list 2>/dev/null || true
    set -- -qq -o "Dir::Etc::SourceList=$PWD/list" -o "Dir::Etc::SourceParts=$PWD/parts" -o "Dir::State::Lists=$PWD/lists" \
        -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)"
    apt-get "$@" update
    # shellcheck disable=SC2046
    apt-get "$@" source --download-only --tar-only $(sed 's/.* //; s/_.*//' "$sums")
    sha256sum --quiet -c "$sums"
fi
for archive in *.orig.tar.gz *.orig.tar.xz; do
    mkdir -p "${archive%%_*}"
    tar -xf "$archive" --strip-components=1 -C "${archive%%_*}"
done

cp cjson/cJSON.h "$top/include/cjson"
cp libcsv/csv.h libmd/include/sha2.h muparser/include/muParserDLL.h muparser/include/muParserFixes.h "$top/include"
for licence in cjson/LICENSE libcsv/COPYING.LESSER libmd/COPYING muparser/LICENSE ncurses/COPYING; do
    cp "$licence" "$top/licences/${licence%%/*}"
done

small_ones() {
    cd "$top/objects"
    from=$top/sources
    emcc -O2 -w -c "$from/cjson/cJSON.c" "$from/libcsv/libcsv.c"
    mkdir -p "$from/libmd/configured"
    printf '#include <endian.h>\n#define SHA2_SMALL\n' >"$from/libmd/configured/config.h"
    emcc -O2 -w -I"$from/libmd/configured" -I"$from/libmd/include" -I"$from/libmd/src" -c "$from/libmd/src/sha2.c"
    sed 's/hashinc/sha2.h/g; s/HASH_\{0,1\}CTX/SHA2_CTX/g; s/HASH/SHA256/g' "$from/libmd/src/helper.c" >sha256hl.c
    emcc -O2 -w -I"$from/libmd/configured" -I"$from/libmd/include" -include unistd.h -c sha256hl.c
    for part in muParser muParserBase muParserBytecode muParserCallback muParserDLL muParserError muParserInt muParserTokenReader; do
        em++ -O2 -w -fwasm-exceptions -ffp-contract=off -DMUPARSER_DLL -I"$from/muparser/include" -c "$from/muparser/src/$part.cpp"
    done
}

curses() {
    cd "$top/sources/ncurses"
    emconfigure ./configure --host=wasm32-unknown-emscripten --with-build-cc=gcc --enable-widec --disable-database \
        --with-fallbacks=xterm-256color --without-cxx --without-cxx-binding --without-ada --without-progs --without-tests \
        --without-manpages --without-debug --disable-sigwinch CFLAGS=-O1
    make -C include
    make -j2 -C ncurses libs
    cp include/curses.h include/ncurses_dll.h include/unctrl.h "$top/include"
    cp lib/libncursesw.a "$top/objects"
}

curses >"$top/ncurses.log" 2>&1 &
small_ones
wait $! || { tail -20 "$top/ncurses.log"; exit 1; }
