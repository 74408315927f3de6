#include "engine/fingerprint.h"

#include <string.h>

#include "base/random.h"

static uint64_t hash_of(const double *values, size_t count) {
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        hash = random_mix(hash ^ bits);
    }
    return hash;
}

fingerprint fingerprint_of_record(const retecs_record *record, bool with_rewards) {
    fingerprint hashes = {.priorities = hash_of(record->priority, record->count)};
    if (with_rewards)
        hashes.rewards = hash_of(record->reward, record->count);
    return hashes;
}

unrepeatable compare_fingerprints(size_t cycle, fingerprint a, fingerprint b) {
    const bool same_priorities = a.priorities == b.priorities;
    const bool all_same = same_priorities && a.rewards == b.rewards;
    return (unrepeatable){.cycle = all_same ? 0 : cycle, .by_reward = same_priorities};
}
