#!/bin/sh
# Usage: generate.sh RETECS FOLDER   Writes the synthetic samples; `make datasets` calls it.
set -eu
sample() {
    "$retecs" generate --scenario "$1" --tests "$2" --cycles "$3" --seed "$4" > "$folder/$1.tmp"
    mv "$folder/$1.tmp" "$folder/synthetic-$1.csv"
}
retecs=$1
folder=$2
sample mixed 36 120 1
sample persistent 24 100 1
sample flaky 24 150 1
sample shift 24 120 1
sample churn 40 100 1
sample rare 60 100 1
sample changes 36 120 1
sample commits 36 120 1

# Nothing in the tiny sample is random, so that a class can follow it by hand.
awk 'BEGIN {
    print "cycle,test,duration,verdict"
    split("login search cart pay mail", tests)
    for (cycle = 1; cycle <= 20; cycle++) {
        fails["pay"] = cycle <= 8 || cycle >= 17
        fails["search"] = cycle >= 9 && cycle <= 14
        fails["cart"] = cycle == 5 || cycle == 12 || cycle == 18
        for (i = 1; i <= 5; i++) printf "%d,%s,2,%d\n", cycle, tests[i], fails[tests[i]]
    }
}' > "$folder/synthetic-tiny.csv"
