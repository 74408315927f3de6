/* In place of zlib, which the page does without: the browser unpacks gzip before the program sees
 * it. */
#ifndef RETECS_WEB_LACKING_ZLIB_H
#define RETECS_WEB_LACKING_ZLIB_H

#include <stddef.h>

typedef unsigned char Bytef;
typedef unsigned uInt;
typedef unsigned long uLong;

typedef struct {
    const Bytef *next_in;
    Bytef *next_out;
    uInt avail_in, avail_out;
    const char *msg;
} z_stream;

enum { Z_OK, Z_STREAM_END, Z_NO_FLUSH = 0, Z_MEM_ERROR = -4, Z_BUF_ERROR = -5, MAX_WBITS = 15 };

#define inflateInit2(stream, bits) Z_MEM_ERROR
#define inflate(stream, flush) Z_MEM_ERROR
#define inflateReset(stream) (void)0
#define inflateEnd(stream) (void)0
/* Only LaTeX's labels need it, and the explorer writes none. */
#define crc32_z(sum, bytes, size) (sum)

#endif
