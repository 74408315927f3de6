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

#define MIB (UINT64_C(1) << 20)
#define GIB (UINT64_C(1) << 30)

enum {
    CHUNK = 1 << 16,
    MOST_GIB = 16,
    /* Beyond FREE_INFLATION_MIB, gzip data may unpack to at most MOST_INFLATION times its size. */
    FREE_INFLATION_MIB = 256,
    MOST_INFLATION = 400,
    GZIP_WINDOW_BITS = MAX_WBITS + 16 /* adding 16 makes zlib expect gzip's header */
};

/* Bytes pass through three forms: stored as the file has them, plain once they are unzipped, and
 * decoded once they are converted to UTF-8. */
struct source {
    source_spec spec;
    FILE *file; /* NULL if the bytes are in memory */
    SHA2_CTX hash;
    uint64_t stored_total, plain_total; /* bytes so far */

    const unsigned char *stored; /* what is left of the last stored chunk */
    size_t stored_size;

    bool gzip;
    bool member_ended; /* a gzip file may hold several members, one after another */
    z_stream zip;

    const char *encoding;
    bool converting;
    iconv_t converter;

    size_t plain_size; /* bytes waiting in `plain` */
    size_t mark_size;  /* of a byte-order mark that is still at the start of `plain` */
    unsigned char file_chunk[CHUNK];
    char plain[CHUNK];
    char decoded[4 * CHUNK];
};

const char *source_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* Takes the next chunk of stored bytes, unless some of the last are left. */
static bool fetch_stored(source *in, retecs_error *error) {
    if (in->stored_size)
        return true;

    if (in->file) {
        in->stored = in->file_chunk;
        in->stored_size = fread(in->file_chunk, 1, CHUNK, in->file);
        if (ferror(in->file))
            return FAIL(error, "cannot read it: %s", strerror(errno));
    } else {
        in->stored = (const unsigned char *)in->spec.bytes + in->stored_total;
        in->stored_size = MIN(CHUNK, in->spec.size - (size_t)in->stored_total);
    }

    if (in->spec.wants_hash)
        SHA256Update(&in->hash, in->stored, in->stored_size);
    in->stored_total += in->stored_size;
    return true;
}

/* Records that `taken` stored bytes have become `produced` plain ones. */
static void advance(source *in, size_t taken, size_t produced) {
    in->stored += taken;
    in->stored_size -= taken;
    in->plain_size += produced;
    in->plain_total += produced;
}

static void copy_stored(source *in) {
    const size_t size = MIN(in->stored_size, CHUNK - in->plain_size);
    memcpy(in->plain + in->plain_size, in->stored, size);
    advance(in, size, size);
}

/* Tapes and some archives pad a gzip file with zeros. */
static void skip_padding(source *in) {
    size_t zeros = 0;
    while (zeros < in->stored_size && in->stored[zeros] == 0)
        zeros++;
    advance(in, zeros, 0);
}

static bool inflate_stored(source *in, retecs_error *error) {
    if (in->member_ended)
        inflateReset(&in->zip);
    const size_t room = CHUNK - in->plain_size;
    in->zip.next_in = in->stored;
    in->zip.avail_in = (uInt)in->stored_size;
    in->zip.next_out = (Bytef *)in->plain + in->plain_size;
    in->zip.avail_out = (uInt)room;

    const int status = inflate(&in->zip, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR)
        return FAIL_MEMORY(error);
    if (status == Z_BUF_ERROR)
        return FAIL(error, "the gzip data ends early: the file is truncated");
    if (status != Z_OK && status != Z_STREAM_END) {
        const char *const cause = in->zip.msg ? in->zip.msg : "unknown cause";
        return FAIL(error, "the gzip data is damaged (%s)", cause);
    }

    in->member_ended = status == Z_STREAM_END;
    advance(in, in->stored_size - in->zip.avail_in, room - in->zip.avail_out);
    return true;
}

/* Turns some of the stored bytes into plain ones. */
static bool unpack(source *in, retecs_error *error) {
    if (!in->gzip) {
        copy_stored(in);
        return true;
    }
    if (in->member_ended && in->stored[0] == 0) {
        skip_padding(in);
        return true;
    }
    return inflate_stored(in, error);
}

static bool check_size(const source *in, retecs_error *error) {
    if (in->plain_total / GIB >= MOST_GIB)
        return FAIL(error, "it is larger than the limit of %d GiB", MOST_GIB);
    if (in->plain_total / MIB > FREE_INFLATION_MIB &&
        in->plain_total / MOST_INFLATION > in->stored_total) {
        return FAIL(error,
                    "it is past the limit for gzip: over %d MiB and over %d times its packed size",
                    FREE_INFLATION_MIB, MOST_INFLATION);
    }
    return true;
}

/* Fills `plain`. It is left less than full only at the end of the source. */
static bool fill_plain(source *in, retecs_error *error) {
    while (in->plain_size < CHUNK) {
        if (!fetch_stored(in, error))
            return false;
        const bool inside_member = in->gzip && !in->member_ended;
        if (!in->stored_size && !inside_member)
            break;
        if (!unpack(in, error))
            return false;
    }
    return check_size(in, error);
}

/* Bytes at the start of a file that tell what it holds. */
typedef struct {
    const char *bytes;
    size_t size;
} signature;

typedef struct {
    signature start;
    const char *encoding;
} byte_order_mark;

static bool starts_with(const source *in, signature start) {
    return in->plain_size >= start.size && memcmp(in->plain, start.bytes, start.size) == 0;
}

static bool is_spreadsheet_or_zip(const source *in) {
    static const signature zip = {"PK\3\4", 4};
    static const signature old_office_file = {"\xD0\xCF\x11\xE0", 4};
    return starts_with(in, zip) || starts_with(in, old_office_file);
}

static const byte_order_mark *find_byte_order_mark(const source *in) {
    /* UTF-32LE is tried before UTF-16LE, whose mark is the start of its own. */
    static const byte_order_mark marks[] = {
        {{"\xEF\xBB\xBF", 3}, "UTF-8"},    {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
        {{"\0\0\xFE\xFF", 4}, "UTF-32BE"}, {{"\xFF\xFE", 2}, "UTF-16LE"},
        {{"\xFE\xFF", 2}, "UTF-16BE"},
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (starts_with(in, marks[i].start))
            return &marks[i];
    }
    return NULL;
}

/* In UTF-16, every other byte of ASCII text is 0. Returns NULL if the text does not start so. */
static const char *unmarked_utf16(const source *in) {
    if (in->plain_size < 4)
        return NULL;
    const char *const bytes = in->plain;
    if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return "UTF-16LE";
    if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3])
        return "UTF-16BE";
    return NULL;
}

static void choose_encoding(source *in) {
    const byte_order_mark *const mark = find_byte_order_mark(in);
    if (mark) {
        in->encoding = mark->encoding;
        in->mark_size = mark->start.size;
    } else if (in->spec.encoding && in->spec.encoding[0]) {
        in->encoding = in->spec.encoding;
    } else {
        in->encoding = unmarked_utf16(in);
    }
}

static bool start_converting(source *in, retecs_error *error) {
    if (!in->encoding || strcasecmp(in->encoding, "UTF-8") == 0)
        return true;
    in->converter = iconv_open("UTF-8", in->encoding);
    if ((intptr_t)in->converter == -1) {
        return FAIL_USAGE(error, "unknown encoding '%.60s'; `iconv -l` lists the valid ones",
                          in->encoding);
    }
    in->converting = true;
    return true;
}

static bool open_file(source *in, retecs_error *error) {
    in->file = strcmp(in->spec.path, "-") == 0 ? stdin : fopen(in->spec.path, "rb");
    if (!in->file)
        return FAIL(error, "cannot open it: %s", strerror(errno));
    return true;
}

static bool start_unzipping(source *in, retecs_error *error) {
    const bool has_gzip_signature =
        in->stored_size >= 2 && in->stored[0] == 0x1F && in->stored[1] == 0x8B;
    if (!has_gzip_signature)
        return true;
    if (inflateInit2(&in->zip, GZIP_WINDOW_BITS) != Z_OK)
        return FAIL_MEMORY(error);
    in->gzip = true;
    return true;
}

/* Reads the first chunk, and finds out from it how the text is packed and encoded. */
static bool start_reading(source *in, retecs_error *error) {
    SHA256Init(&in->hash);
    if (!in->spec.bytes && !open_file(in, error))
        return false;
    if (!fetch_stored(in, error))
        return false;
    if (!start_unzipping(in, error))
        return false;
    if (!fill_plain(in, error))
        return false;

    if (is_spreadsheet_or_zip(in))
        return FAIL(error, "this is a spreadsheet or a zip archive; save it as CSV, or unpack it");
    choose_encoding(in);
    return start_converting(in, error);
}

source *source_open(const source_spec *spec, retecs_error *error) {
    source *in = allocate(1, sizeof *in, error);
    if (!in)
        return NULL;
    in->spec = *spec;
    if (!start_reading(in, error)) {
        source_close(in);
        return NULL;
    }
    return in;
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

/* Converts the plain bytes in `*text` and `*size` to UTF-8, and points those at the result. What
 * cannot be converted yet goes back to `plain`, for the next call. */
static bool decode(source *in, bool is_last, const char **text, size_t *size, retecs_error *error) {
    char *from = (char *)*text;
    size_t left = *size;
    char *to = in->decoded;
    size_t room = sizeof in->decoded;
    if (iconv(in->converter, &from, &left, &to, &room) == (size_t)-1) {
        const bool out_of_room = errno == E2BIG;
        const bool character_continues = errno == EINVAL && !is_last;
        if (!out_of_room && !character_continues) {
            const unsigned long long position = in->plain_total - left + 1;
            return FAIL(error, "byte %llu is not valid %s", position, in->encoding);
        }
    }
    /* Some encodings hold a letter back until they know that no accent follows. */
    if (is_last && !left)
        iconv(in->converter, NULL, NULL, &to, &room);

    memmove(in->plain, from, left);
    in->plain_size = left;
    *text = in->decoded;
    *size = (size_t)(to - in->decoded);
    return true;
}

bool source_read(source *in, const char **text, size_t *size, retecs_error *error) {
    if (!fill_plain(in, error))
        return false;

    const bool is_last = in->plain_size < CHUNK;
    *text = in->plain + in->mark_size;
    *size = in->plain_size - in->mark_size;
    in->mark_size = 0;
    in->plain_size = 0;
    if (!in->converting)
        return true;
    return decode(in, is_last, text, size, error);
}

const char *source_encoding(const source *in) {
    return in->encoding;
}

bool source_is_gzip(const source *in) {
    return in->gzip;
}

sha256_text source_hash(source *in) {
    sha256_text hash = {""};
    if (in->spec.wants_hash)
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
        if (whole->size + size > most_mib * MIB)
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

static bool open_and_gather(const source_spec *spec, size_t most_mib, whole_text *whole,
                            retecs_error *error) {
    source *const in = source_open(spec, error);
    if (!in)
        return false;
    const bool ok = gather(in, most_mib, whole, error);
    source_close(in);
    return ok;
}

static void drop_text(whole_text *whole) {
    free(whole->text);
    whole->text = NULL;
}

bool source_read_all(const source_spec *spec, size_t most_mib, whole_text *whole,
                     retecs_error *error) {
    *whole = (whole_text){0};
    if (!open_and_gather(spec, most_mib, whole, error)) {
        drop_text(whole);
        return FAIL_WITHIN(error, "%s", source_name(spec->path));
    }
    return true;
}

/* Makes sure that the text is UTF-8, by converting it from Windows-1252 if it is not. */
static bool ensure_utf8(whole_text *whole, const char *name, retecs_error *error) {
    if (strlen(whole->text) != whole->size)
        return FAIL(error, "%s: it holds a NUL byte, so it is not text", name);
    if (utf8_valid(whole->text, whole->size))
        return true;
    if (whole->decoded || has_utf8_character(whole->text, whole->size))
        return FAIL(error, "%s: it is only partly UTF-8; save it again as UTF-8", name);

    char *const converted = text_from_windows(whole->text);
    if (!converted)
        return FAIL_MEMORY(error);
    free(whole->text);
    whole->text = converted;
    whole->size = strlen(converted);
    whole->guessed = true;
    return true;
}

bool source_read_text(const source_spec *spec, size_t most_mib, whole_text *whole,
                      retecs_error *error) {
    if (!source_read_all(spec, most_mib, whole, error))
        return false;
    if (!ensure_utf8(whole, source_name(spec->path), error)) {
        drop_text(whole);
        return false;
    }
    return true;
}
