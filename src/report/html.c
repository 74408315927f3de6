#include "report/html.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/text/text.h"

static const char STYLE[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#1a1a1a;background:#fff;"
    "max-width:1160px;margin:2em auto;padding:0 1em}"
    "h2{margin-top:2em;border-bottom:1px solid #ccc}"
    "p{max-width:50em}"
    "table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums;"
    "border-top:2px solid;border-bottom:2px solid}"
    "th{border-bottom:1px solid}"
    "td,th{padding:.15em .7em;text-align:right}"
    "td:first-child,th:first-child{text-align:left}"
    "pre{background:#f3f3f3;padding:.7em;white-space:pre-wrap}"
    "svg{max-width:100%;height:auto;break-inside:avoid}";

static void write_element(FILE *out, const char *tag, const char *text) {
    fprintf(out, "<%s>", tag);
    write_markup(out, text);
    fprintf(out, "</%s>", tag);
}

void html_begin(FILE *out, const char *title) {
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
            "<meta name=\"viewport\" content=\"width=device-width\"><style>%s</style>",
            STYLE);
    write_element(out, "title", title);
    fputs("</head><body>\n", out);
}

void html_end(FILE *out) {
    fputs("</body></html>\n", out);
}

void html_heading(FILE *out, int level, const char *text) {
    write_element(out, short_format("h%d", level).text, text);
    fputc('\n', out);
}

void html_paragraph(FILE *out, const char *text) {
    write_element(out, "p", text);
    fputc('\n', out);
}

static void write_row(FILE *out, const text_table *table, size_t row) {
    const char *const tag = row == 0 ? "th" : "td";
    fputs("<tr>", out);
    for (size_t column = 0; column < table->columns; column++) {
        const char *const text = table_text(table, row, column);
        const char *const bold = cell_bold_number(text);
        if (bold) {
            fprintf(out, "<td><b>%s</b></td>", bold);
        } else {
            write_element(out, tag, text);
        }
    }
    fputs("</tr>\n", out);
}

void html_table(FILE *out, const text_table *table) {
    fputs("<table>\n", out);
    for (size_t row = 0; row < table_rows(table); row++)
        write_row(out, table, row);
    fputs("</table>\n", out);
}

/* The number of threads changes no result, so --jobs is left out and does not change the page. */
static void write_command_line(FILE *out, char *const *words) {
    fputs("retecs", out);
    for (size_t i = 1; words[i]; i++) {
        if (strncmp(words[i], "--jobs", strlen("--jobs")) == 0) {
            const bool value_follows = !strchr(words[i], '=') && words[i + 1];
            if (value_follows)
                i++;
            continue;
        }
        fputc(' ', out);
        write_shell_word(out, words[i]);
    }
}

/* The caller frees the line, which is NULL if memory runs out. */
static char *command_line(char *const *words) {
    char *line = NULL;
    size_t size;
    FILE *const stream = open_memstream(&line, &size);
    if (!stream)
        return NULL;
    write_command_line(stream, words);
    if (fclose(stream) != 0) {
        free(line);
        return NULL;
    }
    return line;
}

bool html_command(FILE *out, char *const *words) {
    char *const line = command_line(words);
    const bool is_complete = line != NULL;

    fputs("<pre>", out);
    /* Quotes stay as they are, so that the command can be copied from the page's source too. */
    char *rest = line;
    while (rest) {
        const char *const before_quote = string_split(&rest, '\'');
        write_markup(out, before_quote);
        if (rest)
            fputc('\'', out);
    }
    fputs("</pre>\n", out);

    free(line);
    return is_complete;
}
