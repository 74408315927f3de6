/* A picture file. It is drawn as SVG, and converted by rsvg-convert if its name ends in .png or
 * .pdf. */
#ifndef RETECS_REPORT_PICTURE_H
#define RETECS_REPORT_PICTURE_H

#include "io/store/output.h"

typedef struct {
    FILE *svg; /* draw here */
    output out;
    const char *format; /* NULL for SVG itself */
} picture;

/* The ending, with its dot, if it is that of any kind of picture; else empty. */
const char *picture_ending(const char *path);
/* `path` must outlive the picture. */
bool picture_open(picture *self, const char *path, retecs_error *error);
/* Puts the file in place if `ok`. */
bool picture_close(picture *self, bool ok, retecs_error *error);

#endif
