/* A picture file. It is drawn as SVG, and converted by rsvg-convert if its name ends in .png or
 * .pdf. */
#ifndef RETECS_REPORT_PICTURE_H
#define RETECS_REPORT_PICTURE_H

#include "io/store/output.h"

typedef struct {
    FILE *svg; /* draw here */
    output out;
    const char *format; /* what it is converted to; NULL if it stays SVG */
} picture;

/* Returns the path's ending, with its dot, if it is that of any kind of picture. Otherwise it
 * returns the empty string at the path's end. */
const char *picture_ending(const char *path);
/* Opens a picture for drawing. `path` must outlive it. */
bool picture_open(picture *self, const char *path, retecs_error *error);
/* Closes the picture. If `ok`, it converts it and puts the file in place. Otherwise it drops the
 * picture, and fails. */
bool picture_close(picture *self, bool ok, retecs_error *error);

#endif
