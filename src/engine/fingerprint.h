/* Hashes of a cycle, by which a replay shows whether outside programs did the same again. */
#ifndef RETECS_ENGINE_FINGERPRINT_H
#define RETECS_ENGINE_FINGERPRINT_H

#include <retecs/record.h>

typedef struct {
    uint64_t priorities, rewards;
} fingerprint;

/* A cycle that came out differently when it was replayed. */
typedef struct {
    size_t cycle;   /* 0 if all was the same */
    bool by_reward; /* the priorities were the same, so only the rewards can have differed */
} unrepeatable;

/* Hashes the record's priorities, and its rewards too if `with_rewards` is set. */
fingerprint fingerprint_of_record(const retecs_record *record, bool with_rewards);
/* Compares two fingerprints of the given cycle. */
unrepeatable compare_fingerprints(size_t cycle, fingerprint a, fingerprint b);

#endif
