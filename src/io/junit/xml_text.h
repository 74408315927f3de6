/* A report's text, made fit for an XML parser. */
#ifndef RETECS_IO_JUNIT_XML_TEXT_H
#define RETECS_IO_JUNIT_XML_TEXT_H

#include "io/text/source.h"

/* Reads a file and converts it to UTF-8, whatever encoding it declares. What XML forbids but
 * runners write anyway (escape bytes, references to them, broken UTF-8) is spelled out as \x1b. The
 * blank lines before the first tag are dropped, and counted in `*lines_dropped`. */
bool xml_text_read(const source_spec *spec, whole_text *whole, size_t *lines_dropped,
                   retecs_error *error);

#endif
