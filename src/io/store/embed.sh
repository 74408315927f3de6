#!/bin/sh
# Usage: embed.sh TABLE FILE...   Prints C that defines TABLE (see bundled.h) from the files.
set -eu
table=$1
shift
echo '#include "io/store/bundled.h"'
n=0
for file; do
    echo "static const unsigned char ${table}_$n[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g; s/ //g'
    echo '};'
    n=$((n + 1))
done
echo "const bundled_file $table[] = {"
n=0
for file; do
    name=$(basename "$file" | sed 's/^synthetic-//; s/\.[a-z]*$//')
    echo "{\"$name\", ${table}_$n, sizeof ${table}_$n},"
    n=$((n + 1))
done
echo '{0, 0, 0}};'
