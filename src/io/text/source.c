#include "io/text/source.h"

#include <errno.h>
#include <iconv.h>
#include <sha2.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

#include "io/text/text.h"

enum { CHUNK = 1 << 16, MOST_GIB = 16, FREE_INFLATION_MIB = 256, MOST_INFLATION = 400 };

struct source {
    source_spec spec;
    FILE *file;
    SHA2_CTX hash;
    uint64_t stored_total, plain_total;
    const unsigned char *stored; /* what is left of the last stored chunk */
    size_t stored_size;
    bool gzip, member_ended;
    z_stream zip;
    const char *encoding;
    bool converting;
    iconv_t converter;
    size_t plain_size; /* bytes waiting in `plain` */
    size_t skip;       /* of a byte-order mark */
    unsigned char raw[CHUNK];
    char plain[CHUNK], decoded[4 * CHUNK];
};

const char *source_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool fetch_stored(source *in, retecs_error *error) {
    if (in->stored_size)
        return true;
    if (in->file) {
        in->stored = in->raw;
        in->stored_size = fread(in->raw, 1, CHUNK, in->file);
        if (ferror(in->file))
            return FAIL(error, "cannot read it: %s", strerror(errno));
    } else {
        in->stored = (const unsigned char *)in->spec.bytes + in->stored_total;
        in->stored_size = MIN(CHUNK, in->spec.size - (size_t)in->stored_total);
    }
    if (in->spec.hash)
        SHA256Update(&in->hash, in->stored, in->stored_size);
    in->stored_total += in->stored_size;
    return true;
}

/* Moves stored bytes into `plain`, and says how many came out. */
static bool unpack(source *in, size_t *made, retecs_error *error) {
    size_t taken = *made = MIN(in->stored_size, CHUNK - in->plain_size);
    if (!in->gzip) {
        memcpy(in->plain + in->plain_size, in->stored, taken);
    } else if (in->member_ended &&
               !in->stored[0]) { /* tapes and some archives pad a file with zeros */
        *made = taken = 0;
        while (taken < in->stored_size && !in->stored[taken])
            taken++;
    } else {
        if (in->member_ended)
            inflateReset(&in->zip);
        in->zip.next_in = in->stored;
        in->zip.avail_in = (uInt)in->stored_size;
        in->zip.next_out = (Bytef *)in->plain + in->plain_size;
        in->zip.avail_out = (uInt)(CHUNK - in->plain_size);
        const int status = inflate(&in->zip, Z_NO_FLUSH);
        if (status == Z_MEM_ERROR)
            return FAIL_MEMORY(error);
        if (status == Z_BUF_ERROR)
            return FAIL(error, "the gzip data ends early: the file is truncated");
        if (status != Z_OK && status != Z_STREAM_END) {
            return FAIL(error, "the gzip data is damaged (%s)",
                        in->zip.msg ? in->zip.msg : "unknown cause");
        }
        in->member_ended = status == Z_STREAM_END;
        taken = in->stored_size - in->zip.avail_in;
        *made = CHUNK - in->plain_size - in->zip.avail_out;
    }
    in->stored += taken;
    in->stored_size -= taken;
    return true;
}

static bool fill_plain(source *in, retecs_error *error) {
    while (in->plain_size < CHUNK) {
        size_t made;
        if (!fetch_stored(in, error))
            return false;
        if (!in->stored_size && (!in->gzip || in->member_ended))
            break;
        if (!unpack(in, &made, error))
            return false;
        in->plain_size += made;
        in->plain_total += made;
    }
    if (in->plain_total >> 30 >= MOST_GIB)
        return FAIL(error, "it is larger than the limit of %d GiB", MOST_GIB);
    if (in->plain_total >> 20 > FREE_INFLATION_MIB &&
        in->plain_total / MOST_INFLATION > in->stored_total) {
        return FAIL(error,
                    "it is past the limit for gzip: over %d MiB and over %d times its packed size",
                    FREE_INFLATION_MIB, MOST_INFLATION);
    }
    return true;
}

static bool starts_with(const source *in, const char *mark, size_t size) {
    return in->plain_size >= size && memcmp(in->plain, mark, size) == 0;
}

static bool choose_encoding(source *in, retecs_error *error) {
    static const struct {
        const char *mark;
        size_t size;
        const char *name;
    } marks[] = {{"\xEF\xBB\xBF", 3, "UTF-8"},
                 {"\xFF\xFE\0\0", 4, "UTF-32LE"},
                 {"\0\0\xFE\xFF", 4, "UTF-32BE"},
                 {"\xFF\xFE", 2, "UTF-16LE"},
                 {"\xFE\xFF", 2, "UTF-16BE"}};
    if (starts_with(in, "PK\3\4", 4) || starts_with(in, "\xD0\xCF\x11\xE0", 4))
        return FAIL(error, "this is a spreadsheet or a zip archive; save it as CSV, or unpack it");
    in->encoding = in->spec.encoding && in->spec.encoding[0] ? in->spec.encoding : NULL;
    const char *const p = in->plain;
    if (!in->encoding && in->plain_size >= 4 && !p[0] == !p[2] && !p[1] == !p[3] && !p[0] != !p[1])
        in->encoding = p[0] ? "UTF-16LE" : "UTF-16BE";
    for (size_t i = 0; i < COUNT_OF(marks) && !in->skip; i++) {
        if (!starts_with(in, marks[i].mark, marks[i].size))
            continue;
        in->encoding = marks[i].name;
        in->skip = marks[i].size;
    }
    if (!in->encoding || strcasecmp(in->encoding, "UTF-8") == 0)
        return true;
    in->converter = iconv_open("UTF-8", in->encoding);
    in->converting = (intptr_t)in->converter != -1;
    return in->converting ||
           FAIL_USAGE(error, "unknown encoding '%.60s'; `iconv -l` lists the valid ones",
                      in->encoding);
}

static bool start(source *in, retecs_error *error) {
    SHA256Init(&in->hash);
    if (!in->spec.bytes) {
        in->file = strcmp(in->spec.path, "-") == 0 ? stdin : fopen(in->spec.path, "rb");
        if (!in->file)
            return FAIL(error, "cannot open it: %s", strerror(errno));
    }
    if (!fetch_stored(in, error))
        return false;
    if (in->stored_size >= 2 && in->stored[0] == 0x1F && in->stored[1] == 0x8B) {
        in->gzip = inflateInit2(&in->zip, MAX_WBITS + 16) == Z_OK;
        if (!in->gzip)
            return FAIL_MEMORY(error);
    }
    return fill_plain(in, error) && choose_encoding(in, error);
}

source *source_open(const source_spec *spec, retecs_error *error) {
    source *in = allocate(1, sizeof *in, error);
    if (!in)
        return NULL;
    in->spec = *spec;
    if (start(in, error))
        return in;
    source_close(in);
    return NULL;
}

void source_close(source *in) {
    if (!in)
        return;
    if (in->file && in->file != stdin)
        fclose(in->file);
    if (in->gzip)
        inflateEnd(&in->zip);
    if (in->converting)
        iconv_close(in->converter);
    free(in);
}

bool source_read(source *in, const char **text, size_t *size, retecs_error *error) {
    if (!fill_plain(in, error))
        return false;
    char *from = in->plain + in->skip;
    char *to = in->decoded;
    size_t left = in->plain_size - in->skip;
    size_t room = sizeof in->decoded;
    const bool last = in->plain_size < CHUNK;
    in->skip = in->plain_size = 0;
    *text = from;
    *size = left;
    if (!in->converting)
        return true;
    if (iconv(in->converter, &from, &left, &to, &room) == (size_t)-1 && errno != E2BIG &&
        (errno != EINVAL || last)) {
        return FAIL(error, "byte %llu is not valid %s",
                    (unsigned long long)(in->plain_total - left + 1), in->encoding);
    }
    /* Some encodings hold a letter back until they know that no accent follows. */
    if (last && !left)
        iconv(in->converter, NULL, NULL, &to, &room);
    memmove(in->plain, from, left);
    in->plain_size = left;
    *text = in->decoded;
    *size = (size_t)(to - in->decoded);
    return true;
}

const char *source_encoding(const source *in) {
    return in->encoding;
}

bool source_is_gzip(const source *in) {
    return in->gzip;
}

sha256_text source_hash(source *in) {
    sha256_text hash = {""};
    if (in->spec.hash)
        SHA256End(&in->hash, hash.hex);
    return hash;
}

sha256_text sha256_of(const void *bytes, size_t size) {
    sha256_text hash;
    SHA256Data(bytes, size, hash.hex);
    return hash;
}

static bool gather(source *in, size_t most_mib, whole_text *whole, retecs_error *error) {
    size_t capacity = 0;
    size_t size;
    do {
        const char *text;
        if (!source_read(in, &text, &size, error))
            return false;
        if (whole->size + size > most_mib << 20)
            return FAIL(error, "it is larger than the limit of %zu MiB", most_mib);
        if (!RESERVE(whole->text, capacity, whole->size + size + 1))
            return FAIL_MEMORY(error);
        memcpy(whole->text + whole->size, text, size);
        whole->size += size;
    } while (size);
    whole->text[whole->size] = '\0';
    whole->decoded = in->encoding != NULL;
    whole->hash = source_hash(in);
    return true;
}

bool source_read_all(const source_spec *spec, size_t most_mib, whole_text *whole,
                     retecs_error *error) {
    *whole = (whole_text){0};
    source *in = source_open(spec, error);
    const bool ok = in && gather(in, most_mib, whole, error);
    source_close(in);
    if (ok)
        return true;
    free(whole->text);
    whole->text = NULL;
    return FAIL_WITHIN(error, "%s", source_name(spec->path));
}

bool source_read_text(const source_spec *spec, size_t most_mib, whole_text *whole,
                      retecs_error *error) {
    if (!source_read_all(spec, most_mib, whole, error))
        return false;
    const bool binary = strlen(whole->text) != whole->size;
    if (!binary && utf8_valid(whole->text, whole->size))
        return true;
    const bool mixed = whole->decoded || has_utf8_letter(whole->text, whole->size);
    char *converted = binary || mixed ? NULL : text_from_windows(whole->text);
    free(whole->text);
    whole->text = converted;
    if (binary || mixed) {
        return FAIL(error, "%s: %s", source_name(spec->path),
                    binary ? "it holds a NUL byte, so it is not text"
                           : "it is only partly UTF-8; save it again as UTF-8");
    }
    if (!converted)
        return FAIL_MEMORY(error);
    whole->size = strlen(converted);
    whole->guessed = true;
    return true;
}
